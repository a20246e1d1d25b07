"""How pipes lose heat and store it: through the inner film, the layers, and the air or the soil in turn."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.bore import BORE, bore_of, bores, circle, wall_of
from pipenet.components.findings import Amount, Doubt, no_effect
from pipenet.components.heating import Stream, Wall
from pipenet.components.law import Law
from pipenet.components.members import Members, any_gives, column_or, group_behind
from pipenet.components.pipes.layers import Shells, shells_round
from pipenet.components.site import Site
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.physics import friction, heat_transfer
from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.heat_transfer import OpenAir, film_resistance
from pipenet.physics.insulants import SOLIDS
from pipenet.physics.losses import LossForm
from pipenet.physics.tolerances import NEXT_TO_NOTHING

HEAT_CHOICES = (
    OneOf("heat_loss", "layers", required=False),
    OneOf("heat_loss", "outer_film", "wind emissivity", "depth soil_conductivity", required=False),
    OneOf("ambient", required=False),
)
NEED_A_FILM = frozenset({"layers", "outer_film", "wind", "depth"})
_OF_HEAT = NEED_A_FILM | {"heat_loss", "ambient"}
_OF_BUILD = (*sorted(NEED_A_FILM | BORE.keys), "soil_conductivity")
_THICKEST_LAYER = 1.0
"""Metres. A thicker one was most likely meant in millimetres."""
_INSULATES_BELOW = 0.1
"""W/m/K. No pipe's own wall conducts less."""
_PLASTICS = ("plastic", "pvc", "cpvc", "hdpe", "polyethylene")


class _Build(NamedTuple):
    """The pipes of a group that have an inner film. Resistances and capacities are for one metre."""

    members: Ints
    bore: Floats
    shells: Shells
    fixed: Floats
    """The resistance of the layers, and of what is outside them unless that is the open air."""
    capacity: Floats
    to_store: Floats
    """The resistance from the bore to the middle of that capacity."""


def _build(pipes: Members) -> _Build:
    layers = group_behind(pipes).values("layers", ())
    has_layers = np.fromiter(map(bool, layers), bool, len(layers))
    has_outside = ~(np.isnan(pipes.outer_film) & np.isnan(pipes.wind) & np.isnan(pipes.depth))
    some = np.flatnonzero(has_layers | has_outside)
    bore = bores(pipes)
    shells = shells_round(bore, layers)
    if any(any_gives(pipes, key) for key in BORE.keys - {"diameter"}):
        for bare in np.flatnonzero(has_outside & ~has_layers):
            shells.outer_diameter[bare] = outer_diameter_of(pipes[bare])
    shells = Shells(*(column[..., some] for column in shells))

    outer = shells.outer_diameter
    film = film_resistance(pipes.outer_film[some], outer)
    soil = heat_transfer.soil_resistance(pipes.depth[some], outer, pipes.soil_conductivity[some])
    fixed = shells.resistance + np.nan_to_num(film) + np.nan_to_num(soil)
    air = np.where(np.isnan(pipes.wind[some]), 0.0, film_resistance(heat_transfer.USUAL_FILM, outer))
    return _Build(some, bore[some], shells, fixed, *_store(shells, fixed + air))


def _store(shells: Shells, resistance: Floats) -> tuple[Floats, Floats]:
    """The layers as one store of heat, and the resistance to it. `resistance` is from bore to ambient.

    Each counts by the share of the bore's swing in temperature that it sees in a steady state. They take up
    heat side by side, so that a little slow insulation does not slow a steel wall.
    """
    seen = shells.capacity * (1 - shells.to_middle / resistance)
    capacity = seen.sum(axis=0)
    uptake = (seen / np.maximum(shells.to_middle, NEXT_TO_NOTHING)).sum(axis=0)
    return capacity, capacity / np.maximum(uptake, NEXT_TO_NOTHING)


@dataclass(frozen=True)
class _Path:
    """The way that heat takes out of a group of pipes."""

    length: Floats
    given: Floats
    """W/K, by `heat_loss`."""
    build: _Build
    wall_friction: Law
    """Of a metre of each pipe."""
    in_air: Ints
    """Places among `build.members`."""
    air: OpenAir
    site: Site

    def conductance(self, stream: Stream, ambient: Floats) -> Floats:
        some, in_air = self.build.members, self.in_air
        resistance = self._inner_film(stream) + self.build.fixed
        if len(in_air):
            exposed = some[in_air]
            around = np.broadcast_to(ambient, self.length.shape)[exposed]
            resistance[in_air] += self.air.resistance(resistance[in_air], stream.temperature[exposed], around)
        conductance = self.given.copy()
        conductance[some] = self.length[some] / resistance
        return conductance

    def contact(self, stream: Stream) -> Floats:
        some, contact = self.build.members, np.zeros(len(self.length))
        contact[some] = self.length[some] / (self._inner_film(stream) + self.build.to_store)
        return contact

    def _inner_film(self, stream: Stream) -> Floats:
        """Its resistance."""
        some, bore = self.build.members, self.build.bore
        viscosity, conductivity = stream.viscosity[some], stream.conductivity[some]
        reynolds = 4 * stream.mass_flow[some] / (np.pi * bore * viscosity)
        prandtl = viscosity * stream.heat_capacity[some] / conductivity
        factor = self._darcy_factor(np.maximum(reynolds, heat_transfer.TURBULENT_FROM))
        bore_over_length = bore / np.maximum(self.length[some], NEXT_TO_NOTHING)
        nusselt = heat_transfer.inner_nusselt(reynolds, prandtl, factor, bore_over_length)
        return 1 / (np.pi * nusselt * conductivity)

    def _darcy_factor(self, reynolds: Floats) -> Floats:
        """From the head that the network's own liquid loses at this Reynolds number."""
        some, bore, site, law = self.build.members, self.build.bore, self.site, self.wall_friction
        velocity = reynolds * site.viscosity / (site.density * bore)
        flow = velocity * circle(bore)
        if isinstance(law.loss, LossForm):
            loss, _ = law.loss.at(some, flow)
        else:
            loss = np.asarray(law.resistance)[some] * flow**2
        factor = loss * bore * 2 * site.gravity / velocity**2
        if factor.all():
            return factor
        smooth, _ = friction.colebrook(
            reynolds, np.zeros(1)
        )  # a pipe that is given no friction has a film too
        return np.where(factor > 0, factor, smooth)


def wall_of_pipes(pipes: Members, site: Site, wall_friction: Callable[[], Law]) -> Wall | None:
    """None if none of them says anything of heat. `wall_friction` gives the law of a metre of each."""
    group = group_behind(pipes)
    if group.given.isdisjoint(_OF_HEAT):
        return None
    length, ambient = pipes.length, column_or(pipes, "ambient", np.nan)
    given = np.nan_to_num(pipes.heat_loss) * length
    if group.given.isdisjoint(NEED_A_FILM):
        return Wall(conductance=lambda stream, ambient: given.copy(), ambient=ambient)
    build = group.remembered(_build, *_OF_BUILD)
    in_air = np.flatnonzero(~np.isnan(pipes.wind[build.members]))
    exposed = build.members[in_air]
    air = OpenAir(
        build.shells.outer_diameter[in_air],
        pipes.wind[exposed],
        pipes.emissivity[exposed],
        site.options.atmospheric_pressure,
        site.gravity,
    )
    path = _Path(length, given, build, wall_friction(), in_air, air, site)
    if not build.capacity.any():
        return Wall(conductance=path.conductance, ambient=ambient)
    capacity = np.zeros(len(pipes))
    capacity[build.members] = build.capacity
    return Wall(
        conductance=path.conductance, ambient=ambient, capacity=capacity * length, contact=path.contact
    )


def outer_diameter_of(pipe: Any) -> float:
    """Over its layers; or, of a bare pipe, over its wall where that is known."""
    thickness = sum(layer.thickness for layer in pipe.layers) or wall_of(pipe) or 0.0
    return (bore_of(pipe) or np.nan) + 2 * thickness


def check_surroundings(pipe: Any) -> None:
    """Of a pipe that needs a film."""
    if bore_of(pipe) is None:
        key = min(NEED_A_FILM & vars(pipe).keys())
        raise fault(key, "is for a round pipe; for a duct or an annulus, give `heat_loss`")
    if pipe.depth is not None and pipe.depth <= (radius := outer_diameter_of(pipe) / 2):
        raise fault("depth", f"is that of its axis, so must be more than its outer radius, {radius:g} m")


def sources_of_wall(pipe: Any) -> Iterator[str]:
    """Of a pipe that needs a film."""
    yield "A pipe's inner film is Gnielinski's (1976), or in laminar flow Hausen's (1943)."
    if pipe.wind is not None:
        yield "Its film in the air is Churchill and Bernstein's (1977), or Churchill and Chu's (1975)."
    for layer in pipe.layers:
        if layer.material:
            yield f"Layers of {layer.material.replace('_', ' ')} are by {SOLIDS[layer.material].source}."


def doubts_of_walls(pipes: Members) -> Iterator[tuple[int, Doubt]]:
    group = group_behind(pipes)
    if group.given.isdisjoint(_OF_HEAT):
        return
    is_idle = ~np.isnan(pipes.ambient) & np.isnan(pipes.heat_loss)
    if not group.given.isdisjoint(NEED_A_FILM):
        build = group.remembered(_build, *_OF_BUILD)
        is_idle[build.members] = False
        yield from _doubts_of_layers(pipes, build)
    for i in np.flatnonzero(is_idle).tolist():
        yield i, no_effect("ambient", "on a pipe that loses no heat; give `heat_loss` or `layers`")


def _doubts_of_layers(pipes: Members, build: _Build) -> Iterator[tuple[int, Doubt]]:
    thickest = build.shells.thickness.max(axis=0)
    for place in np.flatnonzero(thickest > _THICKEST_LAYER):
        amounts = {"thickness": Amount(thickest[place], "length")}
        yield int(build.members[place]), Doubt("a layer of {thickness} is unlikely; check its unit", amounts)
    if any(any_gives(pipes, key) for key in BORE.keys - {"diameter"}):
        for i in build.members[build.shells.conductivity[0] < _INSULATES_BELOW].tolist():
            if wall_of(pipes[i]):
                yield i, Doubt("its `layers` start at its bore, with an insulant; list its own wall first")
    if any_gives(pipes, "material"):
        for i in build.members[thickest == 0].tolist():
            if pipes[i].material in _PLASTICS:
                yield i, Doubt("its plastic wall insulates, but counts only if it is listed in `layers`")
