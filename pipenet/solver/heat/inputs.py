"""What the present laws of the components say about heat, as arrays in terms of warmth."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pipenet.components.heating import HeatFunction, Wall
from pipenet.components.law import Law
from pipenet.errors import SolveError, listed
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.heat.scale import Scale

MOST_RISE = 500.0
"""Kelvin. A trickle is given no more than this, so that a heater with no flow has a finite temperature."""
_LEAST_DROP = 0.01
"""Kelvin. A consumer whose supply is no warmer than this above its return stands wide open."""


class Pairs(NamedTuple):
    """Exchangers whose speaking sides share a law."""

    side: Ints
    other_side: Ints
    ua: Floats
    effectiveness: Callable[[Floats, Floats], Floats]
    members: Ints
    block_size: int
    """Their places in their block, and its size."""


class LinkInputs:
    """Of the real links, in the solver's order."""

    def __init__(self, arrays: NetworkArrays, scale: Scale, ambient: float) -> None:
        self.laws, self.network_ambient, self._scale = arrays.laws, ambient, scale
        count = arrays.link_count
        self.ambient_temperature, self._target = np.full((2, count), ambient)
        self.least, self.most, self.capacity, self._load = np.zeros((4, count))
        """The limits of a thermostat's power; and the volume of liquid that would store what a wall does."""
        self.is_consumer, self.is_heater, is_throttle = np.zeros((3, count), bool)
        self.walls: list[tuple[slice, Wall]] = []
        self.functions: list[tuple[slice, HeatFunction]] = []
        self.pairs: list[Pairs] = []
        widest = np.full(count, np.inf)
        for block, law in zip(arrays.blocks, arrays.laws):
            self._take_wall(block.span, law)
            self._take_power(block.span, law, arrays)
            self._take_exchange(block.span, law, arrays)
            if law.thermostat:
                is_throttle[block.span], widest[block.span] = ~np.isnan(law.thermostat.load), law.max_flow
        self.ambient, self.target = scale.warmth(self.ambient_temperature), scale.warmth(self._target)
        self.thermostats = np.flatnonzero(self.is_consumer | self.is_heater)
        self.throttles = np.flatnonzero(is_throttle)
        """The links that throttle to meet a load."""
        self.load = self._load[self.throttles]
        self.widest = np.minimum(widest[self.throttles], np.abs(self.load) / _LEAST_DROP)
        self.partner = np.arange(count)
        """A link that is no exchanger is its own."""
        for pairs in self.pairs:
            self.partner[pairs.side], self.partner[pairs.other_side] = pairs.other_side, pairs.side

    def useful_drop(self, entering: Floats) -> Floats:
        """Of each throttle, from the warmth that enters every link. It is negative if there is none."""
        return np.sign(self.load) * (entering[self.throttles] - self.target[self.throttles])

    def flows_needed(self, entering: Floats) -> Floats:
        """By each throttle, to meet its load."""
        return np.minimum(
            np.abs(self.load) / np.maximum(self.useful_drop(entering), _LEAST_DROP), self.widest
        )

    def _take_wall(self, span: slice, law: Law) -> None:
        if wall := law.wall:
            self.walls.append((span, wall))
            self.ambient_temperature[span] = np.where(
                np.isnan(wall.ambient), self.network_ambient, wall.ambient
            )
            self.capacity[span] = wall.capacity / self._scale.watts

    def _take_power(self, span: slice, law: Law, arrays: NetworkArrays) -> None:
        watts = self._scale.watts
        if thermostat := law.thermostat:
            self._target[span] = np.where(
                np.isnan(thermostat.target), self.network_ambient, thermostat.target
            )
            self.least[span], self.most[span] = thermostat.least_power / watts, thermostat.most_power / watts
            self._load[span] = thermostat.load / watts
            self.is_consumer[span], self.is_heater[span] = thermostat.is_consumer, not thermostat.is_consumer
        if callable(law.heat):
            self.functions.append((span, partial(_checked, law.heat, arrays, span)))
            self.is_heater[span] = True
        elif law.heat is not None:
            self.least[span] += np.divide(law.heat, watts)
            self.most[span] += np.divide(law.heat, watts)
            self.is_heater[span] = True

    def _take_exchange(self, span: slice, law: Law, arrays: NetworkArrays) -> None:
        if (exchange := law.exchange) and len(members := np.flatnonzero(~np.isnan(exchange.ua))):
            partners = [arrays.layout.link_index[str(exchange.partner[i])] for i in members.tolist()]
            sides, ua = (span.start + members, arrays.place[partners]), exchange.ua[members]
            self.pairs.append(Pairs(*sides, ua, exchange.effectiveness, members, len(exchange.ua)))


def _checked(
    heat: HeatFunction, arrays: NetworkArrays, span: slice, mass_flow: Floats, inlet: Floats
) -> Floats:
    """A user's function need have no value at rest."""
    watts = np.where(mass_flow > 0, heat(mass_flow.copy(), inlet), 0.0)
    if not np.isfinite(watts).all():
        name = arrays.name_of_link(span.start + np.argmin(np.isfinite(watts)))
        raise SolveError(f"no solution: the law of {listed([name])} gives a heat that is not a number")
    return watts


class NodeInputs:
    def __init__(self, arrays: NetworkArrays, scale: Scale) -> None:
        self.laws, tanks = arrays.node_laws, arrays.tanks.node
        temperature = arrays.node_column(lambda law: law.temperature)
        self.is_given = ~np.isnan(temperature)
        self.supply = scale.warmth(np.where(self.is_given, temperature, scale.liquid.reference))
        """Of what each supplies, or holds at the start."""
        self.tank_input = arrays.node_column(lambda law: law.heat_input)[tanks] / scale.watts
        self.tank_loss = arrays.node_column(lambda law: law.heat_loss)[tanks] / scale.watts
        self.setting = np.zeros(0)
        """Of each mixing valve."""
        if arrays.mixers:
            setting = arrays.node_column(lambda law: law.mixer.setting if law.mixer else np.nan)
            self.setting = scale.warmth(setting[arrays.mixers.node])


def tank_losses(links: LinkInputs, nodes: NodeInputs, scale: Scale, warmth: Floats) -> tuple[Floats, Floats]:
    """For tanks at `warmth`: what each loses per kelvin of warmth, and the warmth of its surroundings."""
    ambient = scale.warmth(np.full(len(warmth), links.network_ambient))
    return nodes.tank_loss * scale.slope(warmth, ambient), ambient


class Inputs:
    """They are gathered again only when a control or a pattern has changed them."""

    def __init__(self, arrays: NetworkArrays, scale: Scale, ambient: Callable[[], float]) -> None:
        self._arrays, self._scale, self._ambient = arrays, scale, ambient
        self._links: LinkInputs | None = None
        self._nodes: NodeInputs | None = None

    @property
    def links(self) -> LinkInputs:
        last, ambient = self._links, self._ambient()
        if not (last and last.laws is self._arrays.laws and last.network_ambient == ambient):
            self._links = last = LinkInputs(self._arrays, self._scale, ambient)
        return last

    @property
    def nodes(self) -> NodeInputs:
        if not (self._nodes and self._nodes.laws is self._arrays.node_laws):
            self._nodes = NodeInputs(self._arrays, self._scale)
        return self._nodes
