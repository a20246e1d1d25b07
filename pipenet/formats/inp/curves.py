"""What EPANET makes of a curve's points, for each thing that a curve can describe. All in SI."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np

from pipenet.physics.epanet import FOOT
from pipenet.physics.tolerances import SUMMED_ROUND_OFF

Points = list[tuple[float, float]]
_LEVEL_TOLERANCE = 1e-6
"""Metres, and so over a millionth of a foot, by which a volume curve may fall short of a tank's levels."""
_NEARLY_OPEN = 1 - 1e-9
"""A curve that ends short of full flow jumps to it between this opening and 1."""
_SLIVER = 1e-6 * FOOT**3
"""The volume given to a stretch of a tank that holds nothing, so that a volume still tells its level."""
_FURTHER_FLOW = 1e-3
"""m³/s. It keeps the second point of a level curve apart from a first at zero flow."""


def pump_curve(points: Points) -> dict[str, Any]:
    if len(points) == 1:
        ((flow, head),) = points
        points = [(0.0, 1.33334 * head), (flow, head), (2 * flow, 0.0)]
    return {"points": points, "fit": "power" if len(points) == 3 and points[0][0] == 0 else "linear"}


def efficiency_curve(points: Points) -> Points:
    """A single point is a level curve, which unlike a plain number falls with the pump's speed."""
    points = [(flow, efficiency(share)) for flow, share in points]
    return points if points[1:] else [*points, (2 * abs(points[0][0]) + _FURTHER_FLOW, points[0][1])]


def efficiency(share: float) -> float:
    return min(max(share, 0.01), 1.0)


def loss_curve(points: Points) -> Points:
    """EPANET extends it straight back to zero flow. Here it stops at no loss, and adds no head."""
    if len(points) == 1:
        return [(0.0, 0.0), *points]
    (q1, h1), (q2, h2) = points[:2]
    if not 0 < q1 < q2:
        return points
    at_rest = h1 - q1 * (h2 - h1) / (q2 - q1)
    if at_rest < -SUMMED_ROUND_OFF * h1 and h1 > 0:
        return [(0.0, 0.0), (q1 * at_rest / (at_rest - h1), 0.0), *points]
    return [(0.0, max(at_rest, 0.0)), *points]


def valve_curve(points: Points) -> Points:
    """A PCV's share of its full flow. Fully open, it passes all of that, whatever the curve says."""
    if not _rises(points):
        return points
    openings, shares = np.transpose(points)
    rows = {0.0: 0.0, **{opening: min(share, 1.0) for opening, share in points if 0 <= opening < 1}}
    if openings[-1] >= 1 and (last := np.interp(1, openings, shares)) < 1:
        rows[_NEARLY_OPEN] = float(last)
    return [*rows.items(), (1.0, 1.0)]


def volume_curve(points: Points, lowest: float, highest: float) -> Points:
    """For a tank that works between two levels. Outside them EPANET does not mind what the curve does."""
    if not _rises(points) or len(points) < 2:
        return points
    points = list(points)
    if 0 < points[0][0] - lowest <= _LEVEL_TOLERANCE:
        points[0] = lowest, points[0][1]
    if 0 < highest - points[-1][0] <= _LEVEL_TOLERANCE:
        points[-1] = highest, points[-1][1]
    while len(points) > 2 and points[1][0] <= lowest and not _rises([row[::-1] for row in points]):
        del points[0]
    while len(points) > 2 and points[-2][0] >= highest and not _rises([row[::-1] for row in points]):
        del points[-1]
    rows = points[:1]
    for (level, volume), (_, below) in zip(points[1:], points):
        rows.append((level, rows[-1][1] + _SLIVER if volume == below else volume))
    return rows


def _rises(points: Points) -> bool:
    """If the first column does not, the component will say so."""
    return all(before[0] < after[0] for before, after in pairwise(points))
