"""Fittings: links that lose a number K of velocity heads."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, ClassVar, Self

import numpy as np

from pipenet.components.bore import BORE, Bored, bore_of, bores, circle, local_resistance
from pipenet.components.findings import TURBULENT, Doubt, Finding, no_effect, viscous_loss
from pipenet.components.heating import by_reynolds
from pipenet.components.law import Law, Operation, relative_density
from pipenet.components.members import Members
from pipenet.components.options import Options
from pipenet.components.site import Site
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.declared import with_unchecked
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Count, Flag, Number
from pipenet.physics.arrays import Floats
from pipenet.physics.fittings import KV_PER_CV, TYPICAL_K1, LossConstants, k_of_kv
from pipenet.physics.losses import PiecewiseLoss, piecewise_loss, power_loss

RANGE_OF_K = (
    "K holds from Re 4000, and below that draws a warning unless `low_reynolds` or `k1` is given. "
    "A handbook's K is for a fitting with straight pipe on both sides."
)
OWN_K = OneOf("k", "kv", "cv", required=False)
_ANY_BORE = 0.1


@typed
class LocalLoss(Bored, abstract=True):
    """h = count·(K + K₁/Re)·v²/2g, in either direction."""

    _holds = RANGE_OF_K
    _low_reynolds_source: ClassVar[str] = "Darby's 3-K"
    _shaped_by: ClassVar[tuple[str, ...]] = ()
    """The parameters that only choose the handbook's K."""

    k: Number = Number("number", "loss coefficient, in place of the handbook's", at_least=0)
    kv: Number = Number("number", "a data sheet's Kv, in place of the handbook's K", above=0)
    cv: Number = Number("number", "a data sheet's Cv, in place of the handbook's K", above=0)
    k1: Number = Number("number", "adds K₁/Re to K, for viscous flow", at_least=0)
    low_reynolds: Flag = Flag("use the handbook's 3-K or 2-K constants, which hold in laminar flow too")
    count: Count = Count("how many there are, in series")

    _alternatives: ClassVar[tuple[OneOf, ...]] = (BORE, OWN_K)

    def _handbook_k(self, diameter: float) -> float:
        """K in turbulent flow, where none is given."""
        raise NotImplementedError

    def _low_reynolds_k(self, diameter: float) -> LossConstants | None:
        """Those of the 3-K or 2-K method, where the handbook has them."""
        return None

    def check(self) -> None:
        super().check()
        if self.low_reynolds and self._low_reynolds_k(bore_of(self) or _ANY_BORE) is None:
            raise fault("low_reynolds", "no constants are published for this fitting; give k1 instead")

    def _implied(self) -> dict[str, Any]:
        bore = bore_of(self)
        assert bore, "it is in a network, so it is complete"
        constants = self._coefficients(bore)
        return {"diameter": bore, "k": constants.k, "k1": constants.k1 or None}

    def _under(self, options: Options) -> Self:
        is_open_to_it = options.low_reynolds and "low_reynolds" not in vars(self)
        if is_open_to_it and self._low_reynolds_k(bore_of(self) or _ANY_BORE):
            return with_unchecked(self, {"low_reynolds": True})
        return self

    def _sources(self) -> Iterator[str]:
        if self.low_reynolds:
            yield f"{self._low_reynolds_source} constants, which hold in laminar flow too."
        elif has_handbook_k(self):
            yield self.source

    def _doubts(self) -> Iterator[Doubt]:
        yield from super()._doubts()
        for key in self._shaped_by:
            if key in self.__dict__ and not (has_handbook_k(self) or self.low_reynolds):
                yield no_effect(key, "beside `k`, `kv` or `cv`")

    def _likely_k1(self, diameter: float) -> float:
        """For an estimate of what viscous flow adds."""
        published = self._low_reynolds_k(diameter)
        return published.k1 if published else TYPICAL_K1

    def _coefficients(self, diameter: float) -> LossConstants:
        """What is given comes before what is published."""
        published = self._low_reynolds_k(diameter) if self.low_reynolds else None
        if self.k is not None:
            k = self.k
        elif self.kv or self.cv:
            k = k_of_kv(self.kv or self.cv * KV_PER_CV, diameter)
        else:
            k = published.k if published else self._handbook_k(diameter)
        if self.k1 is not None:
            return LossConstants(k, self.k1)
        return LossConstants(k, published.k1 if published else 0.0)

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        if site.options.low_reynolds:
            members = Members([cls._under(fitting, site.options) for fitting in members])
        diameter = bores(members)
        area = circle(diameter)
        k, k1 = members.k.copy(), np.nan_to_num(members.k1)
        for index in np.flatnonzero(np.isnan(k) | members.low_reynolds):
            k[index], k1[index] = cls._coefficients(members[index], float(diameter[index]))
        per_k = members.count * local_resistance(1.0, area, site)
        slope = k1 * per_k * site.viscosity * area / (site.density * diameter)
        reverse_k = cls._reverse_k(members)

        is_for_turbulence = np.isnan(members.k1) & (members.low_reynolds == 0)

        @cache
        def likely_k1() -> Floats:
            estimates = list(map(cls._likely_k1, members, diameter.tolist()))
            return np.where(is_for_turbulence, estimates, 0.0)

        def review(fittings: Operation) -> Iterator[Finding]:
            flow, density = fittings.flow, relative_density(fittings, site)
            reynolds = np.abs(flow) / area * diameter * site.density / fittings.viscosity
            k_met = k if reverse_k is None else np.where(flow < 0, reverse_k, k)
            is_slow = (reynolds < TURBULENT) & ~fittings.at_rest & (k_met > 0)
            if (is_slow & is_for_turbulence).any():
                advice = "give `low_reynolds: true` where it has constants, or else `k1`"
                loss_per_k, lacking = per_k * flow**2 / density, np.where(k_met > 0, likely_k1(), 0.0)
                yield viscous_loss(flow, k_met * loss_per_k, reynolds, loss_per_k, lacking, advice)
            yield from cls._review(members, fittings, k * per_k / density, site)

        if reverse_k is not None:
            loss = _each_way(k * per_k, reverse_k * per_k, slope)
            return Law(loss=loss, area=area, scaling=by_reynolds, review=review)
        viscous = power_loss(slope, 1.0) if k1.any() else None
        return Law(resistance=k * per_k, loss=viscous, area=area, scaling=by_reynolds, review=review)

    @classmethod
    def _reverse_k(cls, members: Members) -> Floats | None:
        """K in reverse flow, where they have one of its own."""
        return None

    @classmethod
    def _review(
        cls, members: Members, fittings: Operation, resistance: Floats, site: Site
    ) -> Iterator[Finding]:
        """What one type has to warn of, beside viscous flow. `resistance` is in the liquid that they hold."""
        return iter(())


def _each_way(forward: Floats, reverse: Floats, viscous: Floats) -> PiecewiseLoss:
    """h = viscous·q + r·q·|q|, where the resistance r is that of the flow's direction."""
    zero = np.zeros(len(forward))
    below_zero = np.column_stack([zero, viscous, -reverse])
    above_zero = np.column_stack([zero, viscous, forward])
    return piecewise_loss(np.column_stack([zero, zero]), np.stack([below_zero, above_zero], axis=1))


def has_handbook_k(fitting: LocalLoss) -> bool:
    return not vars(fitting).keys() & {"k", "kv", "cv"}
