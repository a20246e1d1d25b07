"""A network as plain data. `editing.py` and `paths.py` change it; the solver and the formats read it."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from pipenet.components.base import Link, Node
from pipenet.components.options import Options
from pipenet.components.site import Site
from pipenet.model.addresses import Address
from pipenet.model.controls import Rule, Scope
from pipenet.model.fluid import Fluid, properties_of
from pipenet.model.heat import Heat
from pipenet.model.layout import Layout
from pipenet.model.quality import Quality, measure_of
from pipenet.model.schedule import Pattern, Simulation
from pipenet.parameters.declared import Declared
from pipenet.physics import epanet
from pipenet.units import AS_TYPED, Reader, Units, as_units
from pipenet.units.choice import units_of_file
from pipenet.units.reader import Tally


@dataclass
class Model:
    title: str = ""
    fluid: Fluid = field(default_factory=Fluid)
    options: Options = field(default_factory=Options)
    simulation: Simulation | None = None
    nodes: dict[str, Node] = field(default_factory=dict)
    links: dict[str, Link] = field(default_factory=dict)
    """As they were added, so a line is one link."""
    ends: dict[str, tuple[str, str]] = field(default_factory=dict)
    """Each link's start and end."""
    patterns: dict[str, Pattern] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)
    quality: Quality | None = None
    heat: Heat | None = None

    # What follows does not tell one network from another.
    parts: dict[str, dict[str, Link]] = field(default_factory=dict, compare=False)
    """Each line's parts, as complete links."""
    line_of: dict[str, str] = field(default_factory=dict, compare=False)
    """Each part's line."""
    notices: list[str] = field(default_factory=list, compare=False)
    """Of what was passed over in reading its file."""
    assigned: dict[Address, None] = field(default_factory=dict, compare=False)
    """What `set` has changed, so that a run can say if it does not use that as it stands."""
    bare_numbers_are_si: bool = field(default=True, compare=False)
    """In its file, and so in flags and tables of scenarios."""
    typed_units: Tally = field(default_factory=dict, compare=False)
    """Those of its file."""

    # These three only save time. They are no fields, so they are neither compared nor pickled.
    _earlier_layout = None  # type: Layout | None
    _last_site = None, None  # type: tuple[Fluid | None, Site | None]
    prepared = None  # type: Any
    """What the solver has kept from the last run, for the next."""

    @property
    def duration(self) -> float:
        """Of its run; 0 for a steady state."""
        return self.simulation.duration if self.simulation else 0.0

    @property
    def site(self) -> Site:
        fluid, site = self._last_site
        has_heat = self.heat is not None
        if not (site and fluid is self.fluid and site.options is self.options and site.has_heat is has_heat):
            liquid, options = properties_of(self.fluid), self.options
            site = Site(
                liquid.density, liquid.viscosity, liquid.vapor_pressure, options.gravity, options, has_heat
            )
            self._last_site = self.fluid, site
        return site

    @cached_property
    def layout(self) -> Layout:
        layout = Layout(self.nodes, self.links, self.ends, self.parts, self._earlier_layout)
        self._earlier_layout = None
        return layout

    def forget_layout(self, *, rewired: bool = True) -> None:
        """After any change to a node or a link. Unless `rewired`, one has only taken another's place."""
        earlier = vars(self).pop("layout", self._earlier_layout)
        self._earlier_layout = None if rewired else earlier

    def all_links(self) -> Mapping[str, Link]:
        """Lines, their parts, and every other link."""
        if not self.parts:
            return self.links
        parts = {name: link for parts in self.parts.values() for name, link in parts.items()}
        return ChainMap(self.links, parts)

    def parts_of(self, link: str) -> list[str]:
        """The names of a line's parts. Any other link is its own one part."""
        return list(self.parts.get(link, [link]))

    def reader(self) -> Reader:
        """For values from Python, where a number with no unit is SI."""
        return self._reader(bare=True)

    def file_reader(self) -> Reader:
        """For values that are typed as its file's are."""
        return self._reader(bare=self.bare_numbers_are_si)

    def _reader(self, *, bare: bool) -> Reader:
        reader = self.site.reader(bare=bare)
        reader.quality = measure_of(self.quality) or reader.quality
        return reader

    def units(self, asked: Units | str | Mapping[str, str] = AS_TYPED) -> Units:
        """To show values in. What is not `asked` for is as in its file."""
        if isinstance(asked, Units):
            return asked
        units = units_of_file(self.typed_units, self.reader())
        if name := self.simulation and self.simulation.epanet_units:
            units = replace(units, factors={epanet.FLOW_SPELLINGS[name]: epanet.FLOW_UNITS[name]})
        return as_units(asked, units)

    def scope(self, reader: Reader) -> Scope:
        return Scope(
            self.nodes,
            self.all_links(),
            reader,
            has_quality=self.quality is not None,
            has_heat=self.heat is not None,
        )

    def copy(self) -> Model:
        """Components never change, so only the containers are copied. The layout is shared until an edit."""
        other = Model.__new__(Model)
        for key, value in vars(self).items():
            vars(other)[key] = value.copy() if isinstance(value, (dict, list)) else value
        return other

    def __getstate__(self) -> dict[str, Any]:
        return {item.name: getattr(self, item.name) for item in fields(self)}


SETTINGS: dict[str, type[Declared]] = {
    "fluid": Fluid,
    "options": Options,
    "simulation": Simulation,
    "quality": Quality,
    "heat": Heat,
}
