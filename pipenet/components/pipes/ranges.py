"""Where a pipe's loss formula ends, and roughly what the loss is beyond."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pipenet.components.findings import LEAST_HEAD, TURBULENT, Amount, Finding, loss_is_off, viscous_loss
from pipenet.components.law import Law, Operation, relative_density
from pipenet.components.site import Site
from pipenet.physics import friction
from pipenet.physics.arrays import Bools, Floats, Values
from pipenet.physics.fittings import TYPICAL_K1
from pipenet.physics.tolerances import NEXT_TO_NOTHING

WALL_FOR_WATER = "a loss formula for water"
"""The kind of every warning on Hazen and Williams's or Manning's formula."""
_WATER = 1.13e-6
"""m²/s, at 60 °F: the water to which those two were fitted."""
_FACTOR_IN_DOUBT = 0.02
"""About the most by which a friction factor is off as turbulence fades."""
_WARM_WATER, _ICY_WATER = 0.5e-6, 2e-6
"""m²/s, at about 55 °C and 0 °C."""
_LEAST_FACTOR = 1e-6
"""A pipe with no loss at its wall has a factor of 0, which Colebrook's formula cannot take."""


def is_like_water(site: Site) -> bool:
    return bool(_is_like_water(site.viscosity / site.density))


def _is_like_water(kinematic_viscosity: Values) -> Bools:
    return np.greater(kinematic_viscosity, _WARM_WATER) & np.less(kinematic_viscosity, _ICY_WATER)


@dataclass(frozen=True)
class Walls:
    """Pipes that share a formula: `roughness`, `friction_factor`, `hazen_williams` or `manning`."""

    formula: str
    site: Site
    length: Floats
    area: Floats
    diameter: Floats
    laminar_constant: Floats
    k: Floats

    @property
    def is_for_water(self) -> bool:
        return self.formula in ("hazen_williams", "manning")

    def reviewed(self, law: Law) -> Law:
        """`law`, with a review of those pipes in which slow flow could lose a head worth a warning."""
        site, viscosity = self.site, self.site.viscosity / self.site.density
        if site.has_heat:  # any of them may hold a far thicker liquid
            return replace(law, review=self._review)
        velocity_head = (TURBULENT * viscosity / self.diameter) ** 2 / (2 * site.gravity)
        at_stake = (_FACTOR_IN_DOUBT * self.length / self.diameter + (self.k > 0)) * velocity_head
        members = np.flatnonzero((self.is_for_water and not is_like_water(site)) | (at_stake > LEAST_HEAD))
        if not len(members):
            return law
        columns = self.length, self.area, self.diameter, self.laminar_constant, self.k
        some = Walls(self.formula, site, *(column[members] for column in columns))
        return replace(law, review=some._review, reviewed=members)

    def _review(self, pipes: Operation) -> Iterator[Finding]:
        site, flow, velocity = self.site, pipes.flow, np.abs(pipes.flow) / self.area
        reynolds = np.maximum(velocity * self.diameter * site.density / pipes.viscosity, NEXT_TO_NOTHING)
        viscosity = pipes.viscosity / pipes.density
        is_other_liquid = ~pipes.at_rest & self.is_for_water & ~_is_like_water(viscosity)
        outside = is_other_liquid | (~pipes.at_rest & (reynolds < TURBULENT))
        if not outside.any():
            return
        if is_like_water(site) and is_other_liquid.any():  # or else the network has drawn a doubt
            text = "its loss formula is for cold water, not a liquid of {viscosity}; give a roughness"
            amounts = {"viscosity": Amount(viscosity, "kinematic_viscosity")}
            yield Finding(is_other_liquid, text, amounts, kind=WALL_FOR_WATER)
        loss = np.abs(pipes.own_loss)
        velocity_head = velocity**2 / (2 * site.gravity * relative_density(pipes, site))
        if self.k.any():
            k1 = np.where(self.k > 0, TYPICAL_K1, 0.0)
            advice = "move its `k` to fittings with `low_reynolds` or `k1`"
            yield viscous_loss(flow, loss, reynolds, velocity_head, k1, advice)
        wall = np.maximum(loss - self.k * velocity_head, 0.0)
        per_factor = self.length / self.diameter * velocity_head
        yield self._of_wall(outside, flow, wall, reynolds, per_factor, viscosity)

    def _of_wall(
        self,
        outside: Bools,
        flow: Floats,
        loss: Floats,
        reynolds: Floats,
        per_factor: Floats,
        viscosity: Values,
    ) -> Finding:
        """`per_factor` is the loss at a friction factor of 1, and `viscosity` is kinematic."""
        laminar, advice, kind = self.laminar_constant / reynolds * per_factor, "give a roughness", ""
        likely, some = loss.copy(), outside & (np.maximum(laminar, 3 * loss) > LEAST_HEAD)
        if self.formula == "friction_factor":
            cause, likely = "its friction factor is fixed, but Re is {reynolds}", np.maximum(laminar, loss)
        elif self.formula == "roughness":
            cause = "at Re {reynolds} its flow may be laminar or turbulent"
            advice = "allow for both, or change its bore"
            some &= reynolds > self.site.options.laminar_below
            turbulent = friction.haaland(reynolds[some], np.zeros(1))[0] * per_factor[some]
            is_farther = turbulent - loss[some] > loss[some] - laminar[some]
            likely[some] = np.where(is_farther, turbulent, laminar[some])
        else:
            cause = "its formula is for cold water in turbulent flow, not {viscosity} at Re {reynolds}"
            kind, constant = WALL_FOR_WATER, np.broadcast_to(self.laminar_constant, flow.shape)[some]
            in_water = np.maximum(reynolds * viscosity / _WATER, TURBULENT)[some]
            factor = _factor_beyond_water(loss[some] / per_factor[some], reynolds[some], in_water, constant)
            likely[some] = factor * per_factor[some]
        amounts = {
            "reynolds": Amount(reynolds, "number"),
            "viscosity": Amount(viscosity, "kinematic_viscosity"),
        }
        return replace(loss_is_off(outside, flow, loss, likely, cause, advice, **amounts), kind=kind)


def _factor_beyond_water(
    factor: Floats, reynolds: Floats, in_water: Floats, laminar_constant: Floats
) -> Floats:
    """Darcy's factor in this liquid, of the wall that has `factor` in water, where Re is `in_water`."""
    root = np.sqrt(np.maximum(factor, _LEAST_FACTOR))
    by_colebrook = 3.7 * (10 ** (-0.5 / root) - 2.51 / (in_water * root))
    roughness = np.clip(by_colebrook, 0.0, 0.05)
    here = friction.churchill(reynolds, roughness, laminar_constant)[0] / reynolds
    if (reynolds < TURBULENT).all():
        return here
    there = friction.churchill(in_water, roughness, laminar_constant)[0] / in_water
    return np.where(reynolds < TURBULENT, here, factor * here / there)
