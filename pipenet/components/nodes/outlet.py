from __future__ import annotations

from pipenet.components.base import Node
from pipenet.components.law import NodeLaw
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.parameters.describing import typed


@typed
class Outlet(Node):
    """Free discharge to the air. The jet carries off one velocity head, and nothing flows in."""

    @classmethod
    def law(cls, members: Members, site: Site) -> NodeLaw:
        return NodeLaw(elevation=members.elevation, head=members.elevation, jet=True)
