"""How large a surge might be where a control stops a flow, by hand formulas on the steady state."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pipenet.components.findings import Amount
from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.mixing_valve import MixingValve
from pipenet.components.nodes.tee_junction import TeeJunction
from pipenet.components.pumps.pump import Pump
from pipenet.errors import InputError, SolveError, shown
from pipenet.model.closures import Closure, closures_of
from pipenet.model.concerns import Concern
from pipenet.model.model import Model
from pipenet.model.slips import is_from_inp
from pipenet.model.waves import Waves
from pipenet.physics.waves import joukowsky, michaud
from pipenet.solver.recording.record import Record
from pipenet.solver.resolving import steady_state
from pipenet.units import duration_text

_ASSUMED_SPEED = 1000.0
"""m/s, about that of water in a steel or iron main."""
_TRIVIAL = 1e5
"""Pa. A smaller surge is not worth a word."""


class _Side(NamedTuple):
    """Where a closure sends its wave: from a node, against the flow or along it."""

    node: int
    is_upstream: bool
    flow: float
    """That is stopped."""


class _Estimate(NamedTuple):
    pipe: int
    """Of those that the wave enters, the one that carries most."""
    velocity_change: float
    sudden: float
    """Joukowsky's head."""
    gradual: float
    """Michaud's; infinite for a closure within the wave's round trip."""
    length: float
    """Of the run of pipes."""

    @property
    def likely(self) -> float:
        return min(self.sudden, self.gradual)


def surge_estimates(model: Model) -> list[Concern]:
    """At most one for each link or junction is shown. With no steady state there is none."""
    if is_from_inp(model) or (model.simulation and model.simulation.method == "surge"):
        return []
    if not (events := closures_of(model)):
        return []
    try:
        pipework = _Pipework(model, steady_state(model.copy()))
    except (InputError, SolveError):  # a run will say why
        return []
    return [
        pipework.concern(closure, estimate)
        for together in events
        for closure, estimate in pipework.estimates(together)
        if estimate.likely * model.site.specific_weight >= _TRIVIAL
    ]


class _Pipework:
    """Nodes and links go by their places in the layout."""

    def __init__(self, model: Model, steady: Record) -> None:
        self._model, self._layout, self._waves = model, model.layout, Waves(model)
        self._flow = np.nan_to_num(steady.links["flow"][0])
        self._nodes = steady.nodes
        self._speed = np.nan_to_num(self._waves.speed, nan=_ASSUMED_SPEED)
        self._meeting = defaultdict[int, list[tuple[int, int]]](list)
        """Each junction's open links, with the nodes beyond them. A wave ends at a free surface."""
        layout = self._layout
        for link, (start, end) in enumerate(zip(layout.start.tolist(), layout.end.tolist())):
            is_open = self._flow[link] or layout.links[link].status == "open"
            for node, beyond in (start, end), (end, start):
                if is_open and isinstance(layout.nodes[node], Junction | TeeJunction | MixingValve):
                    self._meeting[node].append((link, beyond))

    def estimates(self, together: list[Closure]) -> Iterator[tuple[Closure, _Estimate]]:
        """For each side of each closure. The flows of those that share their pipes add up."""
        shut = {self._outlet_part(closure) for closure in together if not closure.is_node}
        sides = [
            (closure, side, pipes)
            for closure in together
            for side, own_pipe in self._sides(closure)
            if side.flow and (pipes := own_pipe or self._nearest_pipes(side.node, shut))
        ]
        stopped = defaultdict[tuple[int, ...], float](float)
        for _, side, pipes in sides:
            stopped[pipes] += side.flow if side.is_upstream else -side.flow
        for closure, side, pipes in sides:
            yield closure, self._estimate(side._replace(flow=abs(stopped[pipes])), pipes, shut, closure.time)

    def _outlet_part(self, closure: Closure) -> int:
        """A line is taken to shut where the flow leaves it, and so is a pipe."""
        parts = self._layout.places_of(closure.name)
        return parts[-1] if self._flow[parts[0]] > 0 else parts[0]

    def _sides(self, closure: Closure) -> Iterator[tuple[_Side, tuple[int, ...]]]:
        """Each with the link itself, where that is the pipe on that side."""
        layout = self._layout
        if closure.is_node:
            node = layout.node_index[closure.name]
            flow = np.nan_to_num(self._nodes["demand"][0, node]) * _own_share(layout.nodes[node])
            yield _Side(node, flow > 0, abs(flow)), ()
            return
        link = self._outlet_part(closure)
        flow, start, end = self._flow[link], int(layout.start[link]), int(layout.end[link])
        inlet, outlet = (start, end) if flow > 0 else (end, start)
        yield _Side(inlet, True, abs(flow)), (link,) if self._waves.length[link] else ()
        yield _Side(outlet, False, abs(flow)), ()

    def _nearest_pipes(self, node: int, shut: set[int]) -> tuple[int, ...]:
        """Those at a node, or else the first beyond its fittings, valves and pumps."""
        nodes, passed = {node}, set(shut)
        while links := {(k, beyond) for n in nodes for k, beyond in self._meeting[n] if k not in passed}:
            if pipes := {link for link, _ in links if self._waves.length[link]}:
                return tuple(sorted(pipes))
            passed.update(link for link, _ in links)
            nodes = {beyond for _, beyond in links}
        return ()

    def _run(self, side: _Side, shut: set[int]) -> Iterator[int]:
        """The links along the largest flow, as far as a free surface or the end of that flow."""
        node, passed = side.node, set(shut)
        while ways := [(link, beyond) for link, beyond in self._meeting[node] if link not in passed]:
            inflows = [self._flow[k] if self._layout.end[k] == node else -self._flow[k] for k, _ in ways]
            flows = inflows if side.is_upstream else [-flow for flow in inflows]
            if max(flows) <= 0:
                return
            link, node = ways[flows.index(max(flows))]
            passed.add(link)
            yield link

    def _estimate(self, side: _Side, pipes: tuple[int, ...], shut: set[int], time: float) -> _Estimate:
        area, length, speed = self._waves.area, self._waves.length, self._speed
        gravity = self._model.site.gravity
        pipe = max(pipes, key=lambda pipe: abs(self._flow[pipe]))
        # Pipes that meet have one head, so they share a sudden change of flow in proportion to A/a.
        share = area[pipe] / speed[pipe] / sum(area[other] / speed[other] for other in pipes)
        velocity_change = share * side.flow / area[pipe]
        sudden = joukowsky(speed[pipe], velocity_change, gravity)

        run = [link for link in (*shut.intersection(pipes), *self._run(side, shut)) if length[link]]
        round_trip = 2 * sum(length[run] / speed[run])
        changes = np.minimum(np.abs(self._flow[run]), side.flow) / area[run]
        gradual = np.inf
        if run and time > round_trip:
            gradual = sum(michaud(length[link], change, time, gravity) for link, change in zip(run, changes))
        return _Estimate(pipe, velocity_change, sudden, gradual, sum(length[run]))

    def concern(self, closure: Closure, estimate: _Estimate) -> Concern:
        weight, pipe = self._model.site.specific_weight, estimate.pipe
        if closure.is_node:
            event = "cutting its demand"
        else:
            event = (
                "stopping it" if isinstance(self._model.all_links()[closure.name], Pump) else "shutting it"
            )
        speed = "an assumed wave speed" if np.isnan(self._waves.speed[pipe]) else "a wave speed"
        text = (
            f"{event} at once might set off a surge of {{head}} ({{pressure}}), by Joukowsky's a·ΔV/g "
            f"for {{velocity}} in {{pipe}} and {speed} of {{speed}}. "
        )
        amounts = {
            "head": Amount(estimate.sudden, "head_difference"),
            "pressure": Amount(estimate.sudden * weight, "pressure_difference"),
            "velocity": Amount(estimate.velocity_change, "velocity"),
            "pipe": Amount(shown(self._layout.link_names[pipe]), "text"),
            "speed": Amount(self._speed[pipe], "velocity"),
        }
        if estimate.gradual < estimate.sudden:
            text += (
                "Michaud's {gradual_head} ({gradual_pressure}) is likelier if the flow in {length} of pipe "
                "falls steadily over the {time}; to find out, run it with `method: surge`"
            )
            amounts |= {
                "gradual_head": Amount(estimate.gradual, "head_difference"),
                "gradual_pressure": Amount(estimate.gradual * weight, "pressure_difference"),
                "length": Amount(estimate.length, "length"),
                "time": Amount(duration_text(closure.time), "text"),
            }
        else:
            text += "To find out, run it with `method: surge`"
        text += ", and without `heat`" * bool(self._model.heat)
        return Concern(closure.name, text, amounts, "surge", estimate.likely)


def _own_share(junction: object) -> float:
    """Of what it draws, the share that is its `demand`, and not its further `demands`."""
    if not (isinstance(junction, Junction) and junction.demands):
        return 1.0
    whole = junction.demand + sum(draw.demand for draw in junction.demands)
    return junction.demand / whole if whole else 0.0
