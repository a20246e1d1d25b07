"""Gives each link the law of the liquid that is in it: its weight, its volume and its viscosity."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pipenet.components.base import is_built_in
from pipenet.components.law import Law, headloss_at
from pipenet.components.members import Members
from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.losses import LossForm
from pipenet.physics.tolerances import NEXT_TO_NOTHING
from pipenet.solver.arrays.links import Block, find_tempered_losses
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.arrays.tempering import Tempering
from pipenet.solver.heat.scale import Scale

_EVEN_WITHIN = 0.1
"""Kelvin. A link whose liquid differs by less is as if all at its mean, to 0.001% even in heavy oil."""


Samples = Callable[[Ints], tuple[Floats, Floats]]
"""From some links to the warmth at points along them, a row for each, and each point's share of length."""


class Unevenness(NamedTuple):
    """How each link differs from one that is at its mean warmth throughout."""

    extra_density: Floats
    loss_factor: Floats

    @classmethod
    def none(cls, count: int) -> Unevenness:
        return cls(np.zeros(count), np.ones(count))


class Filling(NamedTuple):
    """The warmth of the liquid, so far as it bears on the flows."""

    nodes: Floats
    mean: Floats
    """Along each link."""
    unevenness: Unevenness


class Contents(NamedTuple):
    """Of each link."""

    density: Floats
    viscosity: Floats
    lift: Floats
    """The head that its liquid weighs, beyond the network's."""


class LocalLaws:
    def __init__(self, arrays: NetworkArrays, scale: Scale) -> None:
        self._arrays, self._scale, liquid = arrays, scale, scale.liquid
        self.rise = np.diff(arrays.end_elevation, axis=0)[0]
        self._has_length = arrays.link_volume > 0
        self._last: tuple[Filling, Contents] | None = None
        self.vary = not (liquid.has_uniform_density and liquid.has_uniform_viscosity)
        self.has_buoyancy = not liquid.has_uniform_density and bool(self.rise.any())
        self._are_users = [
            not is_built_in(type(group.components[0])) for group, _ in arrays.layout.link_groups
        ]

    def contents(self, filling: Filling) -> Contents:
        if not (self._last and self._last[0] is filling):
            liquid, temperature = self._scale.liquid, self._scale.temperature(filling.mean)
            density = liquid.density(temperature) + filling.unevenness.extra_density
            lift = (density / self._scale.density - 1) * self.rise
            self._last = filling, Contents(density, liquid.viscosity(temperature), lift)
        return self._last[1]

    def apply(self, filling: Filling, opening: Floats) -> Tempering:
        """With each mixing valve's hot inlet at its `opening`. The solver holds what is returned."""
        arrays, tempering = self._arrays, Tempering(self._arrays.links.count)
        if self.vary:
            self._temper_links(filling, tempering)
            for block in (arrays.jets, *arrays.emitters, *arrays.legs):
                at_node = self._scale.temperature(filling.nodes[np.minimum(block.start, block.end)])
                ratio = self._scale.liquid.density(at_node) / self._scale.density
                tempering.flow_scale[block.span] = tempering.head_scale[block.span] = ratio
        if arrays.mixers:
            tempering.head_scale[arrays.mixers.block.span] /= np.concatenate([opening, 1 - opening]) ** 2
        arrays.links.temper(tempering)
        return tempering

    def losses(self, filling: Filling, opening: Floats, flow: Floats) -> tuple[Floats, Floats]:
        """Of all the solver's links, less their offsets; and their slopes. It leaves `filling` applied."""
        tempering = self.apply(filling, opening)
        room, loss, slope = np.empty((3, len(flow)))
        find_tempered_losses(self._arrays.links, flow, room, loss, slope)
        return loss + tempering.shift, slope

    def unevenness(self, spread: Floats, samples: Samples, flow: Floats) -> Unevenness:
        """Of the pipes whose warmth has a `spread` that tells."""
        scale, found = self._scale, Unevenness.none(len(spread))
        telling = np.clip(np.abs(spread) / _EVEN_WITHIN - 1, 0.0, 1.0) * self._has_length
        if not (self.vary and len(some := np.flatnonzero(telling))):
            return found
        (warmth, weight), telling = samples(some), telling[some]
        temperature = scale.temperature(np.vstack([(weight * warmth).sum(axis=0), warmth]))
        density = scale.liquid.density(temperature)
        found.extra_density[some] = telling * ((weight * density[1:]).sum(axis=0) - density[0])
        losses = self._losses_at(some, density, scale.liquid.viscosity(temperature), flow) + NEXT_TO_NOTHING
        found.loss_factor[some] += telling * ((weight * losses[1:]).sum(axis=0) / losses[0] - 1)
        return found

    def _losses_at(self, some: Ints, density: Floats, viscosity: Floats, flow: Floats) -> Floats:
        """The sizes of those of some pipes, if each row's liquid filled them. A user's stay as they are."""
        arrays, losses = self._arrays, np.ones(density.shape)
        density, viscosity = density / arrays.site.density, viscosity / arrays.site.viscosity
        for block, law, is_users in zip(arrays.blocks, arrays.laws, self._are_users):
            own = slice(*some.searchsorted([block.span.start, block.span.stop]))
            if law.scaling and own.start < own.stop and not is_users:
                flow_scale, head_scale = law.scaling(density[:, own], viscosity[:, own])
                local = np.abs(flow[some[own]]) / flow_scale
                loss = arrays.links.resistance[some[own]] * local**2
                if isinstance(law.loss, LossForm):
                    loss += law.loss.at(some[own] - block.span.start, local)[0]
                losses[:, own] = head_scale * loss
        return losses

    def _temper_links(self, filling: Filling, tempering: Tempering) -> None:
        arrays, contents = self._arrays, self.contents(filling)
        density, viscosity = (
            contents.density / arrays.site.density,
            contents.viscosity / arrays.site.viscosity,
        )
        real = slice(arrays.link_count)
        tempering.shift[real] = tempering.lift[real] = contents.lift
        tempering.density_ratio[real], tempering.viscosity_ratio[real] = density, viscosity
        for block, law, is_users in zip(arrays.blocks, arrays.laws, self._are_users):
            span = block.span
            if is_users or not law.scaling:
                tempering.shift[span] += self._make_again(block, law, filling, contents)
                continue
            tempering.flow_scale[span], tempering.head_scale[span] = law.scaling(
                density[span], viscosity[span]
            )
            if law.adds_head:  # any other offset is a pressure, which no temperature changes
                tempering.shift[span] += (tempering.head_scale[span] - 1) * law.offset
        tempering.head_scale[real] *= filling.unevenness.loss_factor

    def _make_again(self, block: Block, law: Law, filling: Filling, contents: Contents) -> Floats:
        """Bend a block to its members' laws, each made for its own liquid. Returns the changes in offset."""
        arrays, span = self._arrays, block.span
        vapor = self._scale.liquid.vapor_pressure(self._scale.temperature(filling.mean[span]))
        liquids = np.column_stack([contents.density[span], contents.viscosity[span], vapor]).tolist()
        laws = []
        for place, (density, viscosity, vapor_pressure) in zip(arrays.order[span].tolist(), liquids):
            site = replace(arrays.site, density=density, viscosity=viscosity, vapor_pressure=vapor_pressure)
            link = arrays.link_components[place]
            laws.append(type(link).law(Members([link]), site))
        ratio = contents.density[span] / arrays.site.density
        arrays.links.bend(block, partial(_loss_of_each, laws, ratio, law))
        return ratio * np.array([np.ravel(own.offset)[0] for own in laws]) - law.offset


def _loss_of_each(laws: list[Law], ratio: Floats, of_block: Law, flow: Floats) -> tuple[Floats, Floats]:
    """What their own laws lose beyond their offsets, less the block's resistance, which the solver adds."""
    loss, slope = np.empty((2, len(flow)))
    for member, law in enumerate(laws):
        here = slice(member, member + 1)
        volume_flow = flow[here] / ratio[here]
        loss[here] = ratio[here] * (headloss_at(law, volume_flow) - law.offset)
        slope[here] = 2 * law.resistance * np.abs(volume_flow) + (
            law.loss(volume_flow)[1] if law.loss else 0.0
        )
    secant = of_block.resistance * np.abs(flow)
    return loss - secant * flow, slope - 2 * secant
