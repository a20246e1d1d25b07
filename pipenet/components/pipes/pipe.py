from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.bore import (
    BORE,
    Bored,
    bore_of,
    bores,
    circle,
    is_unlikely_bore,
    local_resistance,
    unlikely_diameter,
)
from pipenet.components.carried import OF_PIPES, BulkRate, WallRate
from pipenet.components.findings import Amount, Doubt, no_effect
from pipenet.components.heating import by_reynolds, by_volume
from pipenet.components.law import Law
from pipenet.components.members import Members, any_gives
from pipenet.components.pipes import equivalent_lengths
from pipenet.components.pipes.equivalent_lengths import Fittings
from pipenet.components.pipes.heat_loss import (
    HEAT_CHOICES,
    NEED_A_FILM,
    check_surroundings,
    doubts_of_walls,
    sources_of_wall,
    wall_of_pipes,
)
from pipenet.components.pipes.layers import Layer
from pipenet.components.pipes.ranges import Walls
from pipenet.components.site import Site
from pipenet.components.sizes.series import series_named
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Flag, Number
from pipenet.parameters.nested import ListOf, Nested
from pipenet.physics import epanet, friction, materials, sections
from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.losses import power_loss
from pipenet.physics.sections import Section
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.physics.waves import RESTRAINTS

WALL = OneOf("roughness", "relative_roughness", "material", "friction_factor", "hazen_williams", "manning")
SECTION = OneOf(*BORE.spelt, "width height", "outer_diameter inner_diameter")
_STRENGTH = ("wave_speed", "elastic_modulus", "poisson_ratio", "restraint", "pressure_rating")
_HANDED_DOWN = tuple(OneOf(key, required=False) for key in (*_STRENGTH, *OF_PIPES))
"""Each is a choice of its own, which lets a line hand it down."""
_ROUGHNESS_SOURCE = f"Roughness from {materials.SOURCE}"
_THICKEST_WALL = 0.6
"""Inner over outer diameter. Nearly all pipe that is sold has more: SDR 6 has 0.67."""


class _Likely(NamedTuple):
    what: str
    least: float
    most: float
    usual: str


_LIKELY = {
    "hazen_williams": _Likely("Hazen-Williams C", 20, 200, "80 to 150"),
    "manning": _Likely("Manning's n", 0.005, 0.1, "0.009 to 0.03"),
    "friction_factor": _Likely("Darcy friction factor", 0.005, 100, "0.01 to 0.05, four times Fanning's"),
}


@typed
class Walled(Bored, abstract=True):
    """The parameters that a line hands down to its pipes."""

    width: Number = Number("diameter", "of a rectangular duct", above=0)
    height: Number = Number("diameter", "of a rectangular duct", above=0)
    outer_diameter: Number = Number(
        "diameter", "outside diameter; or, of an annulus, the bore round it", above=0
    )
    inner_diameter: Number = Number("diameter", "of an annulus: the outside of its core", above=0)
    annulus: Flag = Flag("it is one, though its two diameters look like those of a pipe's wall")
    roughness: Number = Number("diameter", "absolute wall roughness ε", at_least=0)
    relative_roughness: Number = Number("number", "ε/D", at_least=0, at_most=0.5)
    material: Choice = Choice(materials.ROUGHNESS, "gives the roughness, and the wall's moduli")
    friction_factor: Number = Number("number", "a fixed Darcy friction factor", at_least=0)
    hazen_williams: Number = Number("number", "Hazen-Williams C, for water", above=0)
    manning: Number = Number("number", "Manning's n", above=0)
    wave_speed: Number = Number("velocity", "of a pressure wave; else from the wall and the liquid", above=0)
    elastic_modulus: Number = Number("modulus", "Young's, of the wall; else the material's", above=0)
    poisson_ratio: Number = Number(
        "number", "of the wall; else the material's, or 0.3", at_least=0, at_most=0.5
    )
    restraint: Choice = Choice(
        RESTRAINTS, "held throughout, at one end, or with expansion joints", default="anchored"
    )
    pressure_rating: Number = Number("pressure", "the most that it may bear; more draws a warning", above=0)
    bulk_rate: BulkRate = BulkRate("of a chemical's reaction in the water; else the network's")
    wall_rate: WallRate = WallRate("of its reaction at the wall; else the network's")
    heat_loss: Number = Number(
        "conductivity", "for each metre, and each kelvin over the ambient, all in", at_least=0
    )
    layers: ListOf = ListOf(Nested(Layer, ""), "its wall and insulation, [from the bore out](pipes.md#heat)")
    outer_film: Number = Number("film", "at its outside, radiation included", above=0)
    wind: Number = Number("velocity", "of the air across it; 0 for still air", at_least=0)
    emissivity: Number = Number("fraction", "of its outside, in `wind`", default=0.9, at_least=0, at_most=1)
    depth: Number = Number("length", "of its axis under the ground", above=0)
    soil_conductivity: Number = Number("conductivity", "of that ground", above=0)
    ambient: Number = Number("temperature", "of its surroundings; else the network's", above=0)
    wave_speed.adjustable = elastic_modulus.adjustable = poisson_ratio.adjustable = False
    pressure_rating.adjustable = outer_film.adjustable = soil_conductivity.adjustable = False

    def _implied(self) -> dict[str, Any]:
        return super()._implied() | {"roughness": roughness_of(self)}


@typed
class Pipe(Walled):
    """A straight pipe or duct that runs full: h = (f·L/D + K)·v²/2g, or Hazen-Williams or Manning."""

    source = f"{_ROUGHNESS_SOURCE} For sizes and `fittings`, see [pipes as they are bought](pipes.md)."

    _holds = (
        "Flow is fully developed. A roughness holds up to 5% of the bore, and is uncertain from "
        "`laminar_below` to Re 4000. Hazen-Williams and Manning hold for water of 0.5 to 2 cSt; they, "
        "a fixed factor and `k` hold from Re 4000. Each draws a warning outside that."
    )

    length: Number = Number("length", "along the pipe; may be 0", required=True, at_least=0)
    k: Number = Number("number", "sum of its local loss coefficients", default=0.0, at_least=0)
    fittings: Fittings = Fittings("that count as more length, by NFPA 13's chart")
    equivalent_length: Number = Number("length", "of any other fittings", default=0.0, at_least=0)
    check_valve: Flag = Flag("it passes flow forward only")
    leak_area: Number = Number("area", "of all its cracks, at zero pressure", default=0.0, at_least=0)
    leak_expansion: Number = Number(
        "length", "crack area gained per unit of pressure head", default=0.0, at_least=0
    )

    _alternatives = (SECTION, WALL, OneOf("annulus", required=False), *_HANDED_DOWN, *HEAT_CHOICES)

    def check(self) -> None:
        given = self.__dict__
        if (bore := given.get("diameter")) is None:
            super().check()
            bore = bore_of(self)
        if "width" in given and "height" in given:
            bore = min(self.width, self.height)
        if "outer_diameter" in given and "inner_diameter" in given:
            bore = self.outer_diameter - self.inner_diameter
            if bore <= 0:
                raise fault("inner_diameter", "must be less than outer_diameter")
        roughness = roughness_of(self)
        if bore and roughness and roughness > bore:
            key = "material" if "material" in given else "roughness"
            raise fault(key, f"a roughness of {roughness:g} m exceeds the bore, {bore:g} m; check the units")

    def _check_complete(self) -> None:
        if "fittings" in self.__dict__:
            wall_length(self)
        if not NEED_A_FILM.isdisjoint(self.__dict__):
            check_surroundings(self)

    def _variant(self) -> Hashable:
        return wall_formula(self)

    def _sources(self) -> Iterator[str]:
        if self.material:
            yield _ROUGHNESS_SOURCE
        if self.size:
            yield f"Bores are those of {series_named(self.schedule).source}."
        if self.fittings:
            yield equivalent_lengths.SOURCE
        if not NEED_A_FILM.isdisjoint(self.__dict__):
            yield from sources_of_wall(self)

    @classmethod
    def _doubts_among(cls, members: Members) -> Iterator[tuple[int, Doubt]]:
        def where(holds: Bools) -> list[int]:
            return holds.nonzero()[0].tolist()

        for i in where(is_unlikely_bore(members.diameter)):
            yield i, unlikely_diameter(members[i].diameter)
        if (formula := wall_formula(members[0])) == "roughness":
            for i in where(
                (members.relative_roughness > 0.05) | (_roughnesses(members) > 0.05 * bores(members))
            ):
                yield (
                    i,
                    Doubt("its roughness is over 5% of its bore, beyond the friction laws; check the units"),
                )
        else:
            likely, value = _LIKELY[formula], getattr(members, formula)
            for i in where((value != 0) & ((value < likely.least) | (value > likely.most))):
                text = f"a {likely.what} of {{value}} is unlikely; most lie from {likely.usual}"
                yield i, Doubt(text, {"value": Amount(f"{value[i]:g}", "text")})
        if any_gives(members, "rise"):
            for i in where(np.abs(members.rise) > members.length * (1 + SUMMED_ROUND_OFF)):
                yield i, Doubt("it rises by more than its length")
        if any_gives(members, "annulus") or any_gives(members, "inner_diameter"):
            yield from ((i, doubt) for i, pipe in enumerate(members) for doubt in _doubts_of_annulus(pipe))
        yield from doubts_of_walls(members)

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        section, formula = section_of(members), wall_formula(members[0])
        length = _wall_lengths(members)
        law = _WALL_LAWS[formula](members, length, section, site)
        walls = Walls(
            formula, site, length, section.area, section.diameter, section.laminar_constant, members.k
        )

        def of_a_metre() -> Law:
            return _WALL_LAWS[formula](members, np.ones(len(members)), section, site)

        return replace(
            walls.reviewed(law),
            resistance=law.resistance + local_resistance(members.k, section.area, site),
            min_flow=np.where(members.check_valve, 0.0, -np.inf),
            shut_at_rest=True,
            area=section.area,
            hydraulic_diameter=section.diameter,
            wall_length=length,
            local_k=members.k,
            rating=members.pressure_rating if any_gives(members, "pressure_rating") else None,
            leak_area=members.leak_area,
            leak_expansion=members.leak_expansion,
            scaling=by_reynolds if formula == "roughness" else by_volume,
            wall=wall_of_pipes(members, site, of_a_metre),
        )


def roughness_of(wall: Walled) -> float | None:
    """The absolute roughness, where that or a material is given."""
    given = wall.__dict__
    return materials.ROUGHNESS[given["material"]] if "material" in given else given.get("roughness")


def wall_formula(pipe: Pipe) -> str:
    """`hazen_williams`, `friction_factor`, `manning`, or else `roughness`."""
    for key in _WALL_LAWS:  # a generator would take twice as long, for each of a million pipes
        if key in pipe.__dict__:
            return key
    return "roughness"


def wall_length(pipe: Pipe) -> float:
    """Its own length, and that which stands for its fittings."""
    length = pipe.length + pipe.equivalent_length
    if not pipe.fittings:
        return length
    if (bore := bore_of(pipe)) is None:
        raise fault("fittings", "are those of round pipe; give `k` or an `equivalent_length`")
    size = series_named(pipe.schedule).size(pipe.size) if pipe.size else None
    return length + equivalent_lengths.equivalent_length(pipe.fittings, size, bore, pipe.hazen_williams)


def _wall_lengths(pipes: Members) -> Floats:
    if any_gives(pipes, "fittings") or any_gives(pipes, "equivalent_length"):
        return np.array(list(map(wall_length, pipes)))
    return pipes.length


def _roughnesses(pipes: Members) -> Floats:
    roughness = pipes.roughness.copy()
    for index in np.flatnonzero(np.isnan(roughness) & np.isnan(pipes.relative_roughness)):
        roughness[index] = roughness_of(pipes[index])
    return roughness


def _doubts_of_annulus(pipe: Pipe) -> Iterator[Doubt]:
    inner, outer = pipe.inner_diameter, pipe.outer_diameter
    if pipe.annulus and not inner:
        yield no_effect("annulus", "without `outer_diameter` and `inner_diameter`")
    if inner and not pipe.annulus and inner > _THICKEST_WALL * outer:
        yield Doubt(
            "its two diameters make an annulus, with a gap of {gap}; for a pipe with that wall give only "
            "`diameter`, {bore}, and for an annulus add `annulus: true`",
            {"gap": Amount((outer - inner) / 2, "diameter"), "bore": Amount(inner, "diameter")},
        )


def section_of(pipes: Members) -> Section:
    diameter = bores(pipes)
    columns = np.array([circle(diameter), diameter, np.full(len(pipes), 64.0)])
    for shape, *keys in (
        (sections.rectangle, "width", "height"),
        (sections.annulus, "outer_diameter", "inner_diameter"),
    ):
        if any_gives(pipes, keys[1]):
            a, b = (getattr(pipes, key) for key in keys)
            given = ~np.isnan(b)
            columns[:, given] = shape(a[given], b[given])
    return Section(*columns)


def _darcy_weisbach(pipes: Members, length: Floats, section: Section, site: Site) -> Law:
    options, area, diameter = site.options, section.area, section.diameter
    roughness = _roughnesses(pipes)
    relative = np.where(np.isnan(roughness), pipes.relative_roughness, roughness / diameter)
    reynolds_per_flow = site.density * diameter / (site.viscosity * area)
    loss = friction.darcy_loss(
        options.friction,
        options.laminar_below,
        options.turbulent_above,
        scale=length / (diameter * 2 * site.gravity * area**2 * reynolds_per_flow),
        reynolds_per_flow=reynolds_per_flow,
        roughness=relative,
        laminar_constant=section.laminar_constant,
    )
    return Law(loss=loss)


def _fixed_factor(pipes: Members, length: Floats, section: Section, site: Site) -> Law:
    k = pipes.friction_factor * length / section.diameter
    return Law(resistance=k / (2 * site.gravity * section.area**2))


def _hazen_williams(pipes: Members, length: Floats, section: Section, site: Site) -> Law:
    constants = epanet if site.options.constants == "epanet" else friction
    round_pipe = constants.hazen_williams_resistance(length, section.diameter, pipes.hazen_williams)
    # A duct loses what a round pipe of its hydraulic diameter does at the same velocity.
    return Law(loss=power_loss(round_pipe * (circle(section.diameter) / section.area) ** 1.852, 1.852))


def _manning(pipes: Members, length: Floats, section: Section, site: Site) -> Law:
    constants = epanet if site.options.constants == "epanet" else friction
    return Law(resistance=constants.manning_resistance(length, section.area, section.diameter, pipes.manning))


_WALL_LAWS = {
    "hazen_williams": _hazen_williams,
    "friction_factor": _fixed_factor,
    "manning": _manning,
    "roughness": _darcy_weisbach,
}
