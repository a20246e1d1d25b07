from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from pipenet.components.bore import OPTIONAL_BORE, Bored, bore_of, bores, circle, local_resistance
from pipenet.components.findings import Doubt, no_effect
from pipenet.components.fittings.epanet_status import EPANET_STATUS
from pipenet.components.law import Law
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.components.valves.ranges import review_valves
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Number
from pipenet.parameters.tables import Either, Table
from pipenet.physics.fittings import KV_DROP, KV_PER_CV

_CHARACTERISTICS: dict[str, Callable[[float, float], float]] = {
    "linear": lambda opening, rangeability: opening,
    "equal_percentage": lambda opening, rangeability: rangeability ** (opening - 1),
    "quick_opening": lambda opening, rangeability: opening**0.5,
}
_SHUT_BELOW = 1e-12
"""The share of its capacity under which a valve is shut. A ramp may end a round-off above 0."""


@typed
class Valve(Bored):
    """A throttling valve: Q = φ·Kv·√(Δp/SG) in m³/h and bar, where φ follows from the opening x.

    φ is x (linear), R^(x − 1) (equal percentage) or √x (quick opening). At x = 0 it is shut.
    """

    source = "IEC 60534, with SG against water at 15 °C, 999.1 kg/m³"
    _holds = (
        "Flow is turbulent and not choked. Either draws a warning, by IEC 60534's factors for a globe valve "
        "(F_L = 0.9); a ball or butterfly valve chokes sooner, with none."
    )

    kv: Number = Number("number", "m³/h of water at a drop of 1 bar, fully open", above=0)
    cv: Number = Number("number", "US gpm of water at a drop of 1 psi, fully open", above=0)
    k: Number = Number("number", "loss coefficient when fully open; needs a diameter", at_least=0)
    opening: Number = Number("fraction", "of full travel", default=1.0, at_least=0, at_most=1)
    characteristic: Either = Either(
        Choice(_CHARACTERISTICS, "φ against opening", default="linear"),
        Table({"opening": "fraction", "φ": "fraction"}, ""),
    )
    rangeability: Number = Number("number", "R of an equal-percentage valve", default=50.0, above=1)
    epanet_status: Choice = EPANET_STATUS

    _alternatives = (OPTIONAL_BORE, OneOf("kv", "cv", "k"))

    def check(self) -> None:
        super().check()
        if not isinstance(self.characteristic, str):
            if not all(0 <= cell <= 1 for row in self.characteristic for cell in row):
                raise fault("characteristic", "openings and shares of full flow must be from 0 to 1")
            if any(after[1] < before[1] for before, after in pairwise(self.characteristic)):
                raise fault("characteristic", "the share of full flow must not fall as the valve opens")

    def _check_complete(self) -> None:
        if self.k is not None and bore_of(self) is None:
            raise fault("k", "needs a diameter")

    def _sources(self) -> Iterator[str]:
        return super()._sources() if self.k is None else iter(())

    def _doubts(self) -> Iterator[Doubt]:
        yield from super()._doubts()
        if "rangeability" in self.__dict__ and self.characteristic != "equal_percentage":
            yield no_effect("rangeability", "unless the `characteristic` is `equal_percentage`")

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        area = circle(bores(members))
        kv = np.where(np.isnan(members.kv), members.cv * KV_PER_CV, members.kv)
        by_kv = KV_DROP / site.gravity * (3600 / kv) ** 2
        fully_open = np.where(np.isnan(kv), local_resistance(members.k, area, site), by_kv)
        share = np.array([_share_of_capacity(valve) for valve in members])
        shut = share < _SHUT_BELOW
        share[shut] = 1.0
        return Law(
            resistance=fully_open / share**2,
            min_flow=np.where(shut, 0.0, -np.inf),
            max_flow=np.where(shut, 0.0, np.inf),
            area=area,
            review=lambda valves: review_valves(valves, fully_open / share**2, site),
            typical_flow=share * np.where(np.isnan(kv), area, by_kv**-0.5),
        )


def _share_of_capacity(valve: Valve) -> float:
    """φ: the share of its full capacity."""
    if valve.opening == 0:
        return 0.0
    if isinstance(valve.characteristic, str):
        return _CHARACTERISTICS[valve.characteristic](valve.opening, valve.rangeability)
    rows = sorted({0.0: 0.0, 1.0: 1.0, **dict(valve.characteristic)}.items())
    return float(np.interp(valve.opening, *np.transpose(rows)))
