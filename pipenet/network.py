"""The public face of a network. It holds a `Model`, and calls the rooms that edit, run and save that."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

from pipenet.components.base import Link, Node
from pipenet.components.options import Options
from pipenet.display.html import model_html
from pipenet.errors import InputError
from pipenet.formats.files import load_model, save_model
from pipenet.formats.graphs.reader import read_graph
from pipenet.formats.graphs.writer import GraphCache
from pipenet.model import editing
from pipenet.model.fluid import Fluid
from pipenet.model.heat import Heat
from pipenet.model.model import Model
from pipenet.model.paths import set_values, value_at
from pipenet.model.quality import Quality
from pipenet.model.schedule import Simulation
from pipenet.parameters.kinds import Measure
from pipenet.physics.arrays import Floats
from pipenet.result import Result
from pipenet.run import Run
from pipenet.solver.resolving import steady_state
from pipenet.solver.runner import Runner

if TYPE_CHECKING:
    import networkx as nx


class Network:
    """Nodes joined by links, in one fluid. Running it never changes it."""

    def __init__(
        self,
        *,
        title: str = "",
        fluid: Fluid | None = None,
        options: Options | None = None,
        simulation: Simulation | None = None,
        quality: Quality | None = None,
        heat: Heat | None = None,
    ) -> None:
        self._model = Model(title)
        self._graph = GraphCache()
        self.fluid, self.options, self.simulation = fluid or Fluid(), options or Options(), simulation
        editing.put_setting(self._model, "quality", quality)
        editing.put_setting(self._model, "heat", heat)

    @classmethod
    def from_graph(
        cls,
        graph: nx.Graph,
        *,
        title: str | None = None,
        fluid: Fluid | None = None,
        options: Options | None = None,
        simulation: Simulation | None = None,
        quality: Quality | None = None,
        heat: Heat | None = None,
        ignore: Iterable[str] = (),
    ) -> Self:
        """A network from a networkx graph.

        Each node and edge has a `component`, or else the keys of a file as its attributes. With no `type`,
        it is a junction or a pipe. `ignore` names attributes that are no parameters, such as `weight`.
        A graph that came from `Network.graph` brings that network's settings, patterns and controls.
        """
        settings = {
            "fluid": fluid,
            "options": options,
            "simulation": simulation,
            "quality": quality,
            "heat": heat,
        }
        given = {name: value for name, value in settings.items() if value is not None}
        network = cls()
        network._model = read_graph(graph, given, {ignore} if isinstance(ignore, str) else {*ignore})
        if title is not None:
            network.title = title
        return network

    # What it holds

    @property
    def title(self) -> str:
        return self._model.title

    @title.setter
    def title(self, title: str) -> None:
        self._model.title = title

    @property
    def fluid(self) -> Fluid:
        return self._model.fluid

    @fluid.setter
    def fluid(self, fluid: Fluid) -> None:
        editing.put_setting(self._model, "fluid", fluid)

    @property
    def options(self) -> Options:
        return self._model.options

    @options.setter
    def options(self, options: Options) -> None:
        editing.put_setting(self._model, "options", options)

    @property
    def simulation(self) -> Simulation | None:
        return self._model.simulation

    @simulation.setter
    def simulation(self, simulation: Simulation | None) -> None:
        editing.put_setting(self._model, "simulation", simulation)

    @property
    def quality(self) -> Quality | None:
        return self._model.quality

    @quality.setter
    def quality(self, quality: Quality | None) -> None:
        editing.put_setting(self._model, "quality", quality)

    @property
    def heat(self) -> Heat | None:
        return self._model.heat

    @heat.setter
    def heat(self, heat: Heat | None) -> None:
        editing.put_setting(self._model, "heat", heat)

    @property
    def nodes(self) -> Mapping[str, Any]:
        """The components by name. No checker can know which class each is, so they are typed as `Any`."""
        return MappingProxyType(self._model.nodes)

    @property
    def links(self) -> Mapping[str, Any]:
        """The links as they were added, so a line is one link. `graph` has its parts."""
        return MappingProxyType(self._model.links)

    @property
    def graph(self) -> nx.MultiDiGraph:
        """A frozen graph whose nodes and edges have a `component`. Each edge's key is its link's name."""
        return self._graph.of(self._model)

    # Editing

    def add_node(self, name: str | int, node: Node) -> None:
        editing.add_node(self._model, name, node)

    def add_link(self, name: str | int, start: str | int, end: str | int, link: Link) -> None:
        """Join two nodes. Flow from `start` to `end` counts as positive."""
        editing.add_link(self._model, name, start, end, link)

    def add_nodes(self, names: Iterable[object], kind: type[Node], /, **columns: Any) -> None:
        """Add many nodes of one class. Each parameter is one value for all, or an array with one for each."""
        editing.add_nodes(self._model, names, kind, columns)

    def add_links(
        self,
        names: Iterable[object],
        starts: Collection[object],
        ends: Collection[object],
        kind: type[Link],
        /,
        **columns: Any,
    ) -> None:
        """Add many links of one class, as `add_nodes` does nodes."""
        editing.add_links(self._model, names, starts, ends, kind, columns)

    def add_pattern(
        self, name: str, values: Iterable[Any], step: Measure, start: Measure | None = None
    ) -> None:
        """Multipliers, or temperatures such as "70 degC", that each hold for `step`, and then repeat."""
        editing.add_pattern(self._model, name, values, step, start)

    def add_control(self, **control: Any) -> None:
        """Add a control with the keys that a file would give it, such as `when` and `set`."""
        editing.add_control(self._model, control)

    def get(self, path: str) -> Any:
        """A parameter in SI, by the path that `set` takes, before any pattern or control acts on it.

        That may follow from others, as a sized pipe's `diameter` and a named fluid's `density` do. It is
        None where the parameter plays no part.
        """
        return value_at(self._model, path)

    def set(self, path: str | Mapping[str, Any], value: Any = None) -> None:
        """Change a parameter, such as `pump.speed` or `fluid.temperature`; or several, given as a mapping.

        A control's `at` and `over` go by its name or its number: `closure.over`, `controls.2.at`.
        """
        set_values(self._model, path if isinstance(path, Mapping) else {path: value}, self._model.reader())

    def remove(self, name: str) -> None:
        """Remove the link of this name, or else the node. Nothing may still depend on it."""
        editing.remove(self._model, name)

    def copy(self) -> Self:
        other = object.__new__(type(self))
        for key, value in vars(self).items():  # a user's own attributes too
            vars(other)[key] = value.copy() if isinstance(value, Model | GraphCache | dict | list) else value
        return other

    __copy__ = copy

    # Running and saving

    def solve(self, *, tolerance: float | None = None) -> Result[float]:
        """The steady state, with tanks at their starting levels."""
        return Result(steady_state(self._model, tolerance))

    def simulate(
        self, duration: Measure | None = None, *, progress: bool = False, **settings: Any
    ) -> Result[Floats]:
        """A run over time. The keywords are those of `start`."""
        if duration is None and not self._model.duration:
            raise InputError("a run over time needs a duration")
        return self.start(duration, **settings).result(progress=progress)

    def run(self, *, progress: bool = False, **settings: Any) -> Result:
        """Steady or over time, as `simulation` says. The keywords are those of `start`."""
        return self.start(**settings).result(progress=progress)

    def start(
        self,
        duration: Measure | None = None,
        *,
        tolerance: float | None = None,
        record: Iterable[str] | None = None,
        quality: bool = True,
        **settings: Any,
    ) -> Run:
        """Begin a run that you step yourself.

        `settings` override those of `Simulation`. `record` names the only nodes and links to keep.
        `quality=False` leaves out the network's water quality, and so saves its time.
        """
        settings = {"duration": duration, **settings}
        if not isinstance(quality, bool):
            raise InputError(
                "quality: must be True or False here; what is followed is set by `Network.quality`"
            )
        return Run(
            Runner(self._model, settings=settings, tolerance=tolerance, recorded=record, quality=quality)
        )

    def save(self, path: str | PathLike[str]) -> list[str]:
        """Write YAML, or an EPANET file if `path` ends in .inp. Returns notices of what was approximated."""
        return save_model(self._model, Path(path))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self._model == model_of(other)

    def __repr__(self) -> str:
        return f"<Network {self.title!r}: {len(self.nodes)} nodes, {len(self.links)} links>"

    def _repr_html_(self) -> str:
        return model_html(self._model)


def load(path: str | PathLike[str]) -> Network:
    """Read a network from YAML, or from an EPANET file if `path` ends in .inp."""
    return _holding(load_model(Path(path)))


def model_of(network: Network) -> Model:
    """For the studies, the plots and the commands."""
    return network._model  # noqa: SLF001 - a plain name would make the model public


def _holding(model: Model) -> Network:
    network = Network()
    network._model = model  # noqa: SLF001 - an argument for it would be public
    return network
