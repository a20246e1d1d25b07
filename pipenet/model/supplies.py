"""Whether liquid may enter the network at a junction."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pipenet.components.nodes.junction import Junction
from pipenet.model.schedule import Pattern


def may_feed(node: Any, patterns: Mapping[str, Pattern]) -> bool:
    """By a negative demand, or by a pattern that turns one negative."""
    return isinstance(node, Junction) and any(
        draw.demand * multiplier < 0
        for draw in (node, *node.demands)
        for multiplier in (patterns[draw.pattern].values if draw.pattern in patterns else [1.0])
    )
