from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pipenet.components.fittings.equipment import Rated, rated_law
from pipenet.components.heating import Exchange
from pipenet.components.law import Law
from pipenet.components.members import Members, values_of
from pipenet.components.site import Site
from pipenet.errors import fault
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Number, Text
from pipenet.physics import exchangers
from pipenet.physics.arrays import Floats, Ints


@typed
class Exchanger(Rated):
    """One side of a heat exchanger, which passes ε·C_min times the difference between its two inlets.

    One side of the pair gives `partner`, `ua` and `arrangement`. Each has its own loss, as `equipment` does.
    Both circuits hold the one liquid, the network's `fluid`: water cannot cool oil.
    """

    source = exchangers.SOURCE
    _holds = (
        "`ua` is the same at every flow, and the arrangement whichever way each side flows. In `crossflow` "
        "neither side is mixed, and `shell_and_tube` has one shell pass. It stores no heat. Its loss is "
        "judged as `equipment`'s."
    )

    partner: Text = Text("the link that is its other side")
    ua: Number = Number("conductance", "overall coefficient times area", at_least=0)
    arrangement: Choice = Choice(exchangers.ARRANGEMENTS, "of the two flows", default="counterflow")

    def check(self) -> None:
        super().check()
        if self.partner is not None and self.ua is None:
            raise fault("ua", "is missing; the side that gives `partner` gives it too")
        for key in "ua", "arrangement":
            if key in self.__dict__ and self.partner is None:
                raise fault(key, "belongs to the side that gives `partner`")

    def _sources(self) -> Iterator[str]:
        return super()._sources() if self.partner else iter(())

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        arrangement = members.arrangement
        alike = {str(name): np.flatnonzero(arrangement == name) for name in np.unique(arrangement)}
        exchange = Exchange(
            partner=values_of(members, "partner"), ua=members.ua, effectiveness=partial(_effectiveness, alike)
        )
        return replace(rated_law(members, site), exchange=exchange)


def _effectiveness(alike: dict[str, Ints], units: Floats, ratio: Floats) -> Floats:
    """`alike` has the members of each arrangement."""
    found = np.empty(units.shape)
    for name, some in alike.items():
        found[..., some] = exchangers.ARRANGEMENTS[name](units[..., some], ratio[..., some])
    return found
