from __future__ import annotations

import numpy as np

from pipenet.components.law import NodeLaw
from pipenet.components.members import Members, any_gives, column_or
from pipenet.components.nodes.dosed import Supplying
from pipenet.components.site import Site
from pipenet.errors import InputError, fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Number, Text


@typed
class Reservoir(Supplying):
    """A source or sink of fixed head: a lake, a main, a vessel held at a pressure."""

    elevation: Number = Number("length", "where links join it; the surface, if not given")
    head: Number = Number("head", "the height of its free surface above the datum")
    pressure: Number = Number("pressure", "at `elevation`")
    pattern: Text = Text("multiplies `head` over time")

    _alternatives = (OneOf("head", "pressure", required=False),)
    _patterned = "head"

    def check(self) -> None:
        if self.head is None and self.elevation is None:
            raise InputError("needs head, or elevation with pressure")
        if self.pattern and self.head is None:
            raise fault("pattern", "multiplies head, so give head")

    @classmethod
    def law(cls, members: Members, site: Site) -> NodeLaw:
        by_pressure = members.elevation
        if any_gives(members, "pressure"):
            by_pressure = by_pressure + np.nan_to_num(members.pressure) / site.specific_weight
        return NodeLaw(
            elevation=members.elevation,
            head=np.where(np.isnan(members.head), by_pressure, members.head),
            temperature=column_or(members, "temperature", np.nan),
        )
