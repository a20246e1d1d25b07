"""Tank limits that EPANET is sure to see.

EPANET 2.3.5 sets a full tank's volume, works its head out from that, and shuts the inlets if the head is at
least that of the top. Round-off leaves about one tank in four just short; it then swallows water for ever.
So the same sums are done here, and the level moves in its last digits until they come out right.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import pi

from pipenet.formats.inp.writing.page import as_written
from pipenet.physics.epanet import FOOT

_TRIES = 200
_NUDGE = 1e-11
"""The share by which each try moves a level: the least that is sure to change its twelve digits."""
_SAME_X = 1e-6
"""EPANET does not interpolate between points that are closer than this."""


@dataclass(frozen=True)
class TankRow:
    """In the file's units."""

    elevation: float
    level: float
    lowest: float
    highest: float
    diameter: float
    least_volume: float
    curve: list[tuple[float, float]]


def sure_to_shut(tank: TankRow, *, is_us: bool) -> TankRow:
    foot = 1.0 if is_us else FOOT
    highest = _nudged(
        tank.highest, -1, lambda level: _overshoot(replace(tank, highest=level), level, foot) >= 0
    )
    tank = replace(tank, highest=highest, level=min(tank.level, highest))
    if not tank.curve:  # a cylinder's sums start from its lowest level, which is then exact
        return tank
    lowest = _nudged(tank.lowest, 1, lambda level: _overshoot(tank, level, foot) <= 0)
    return replace(tank, lowest=lowest, level=max(tank.level, lowest))


def _nudged(level: float, direction: int, will_do: Callable[[float], bool]) -> float:
    tries = (as_written(level * (1 + direction * _NUDGE * count)) for count in range(_TRIES))
    return next(filter(will_do, tries), level)


def _overshoot(tank: TankRow, level: float, foot: float) -> float:
    """The head that EPANET finds from the volume at a level, less that level's head. In its order of sums."""
    floor, cubic_foot = as_written(tank.elevation) / foot, foot * foot * foot
    head = floor + level / foot
    if tank.curve:
        levels, volumes = ([as_written(cell) for cell in column] for column in zip(*tank.curve))
        volume = _interpolated(levels, volumes, level) / cubic_foot
        return floor + _interpolated(volumes, levels, volume * cubic_foot) / foot - head
    diameter, lowest = as_written(tank.diameter), as_written(tank.lowest)
    area = pi * (diameter * diameter) / 4
    least = as_written(tank.least_volume) or area * lowest
    most = least + area * (level - lowest)
    area_in_feet = pi * ((diameter / foot) * (diameter / foot)) / 4
    return (floor + lowest / foot) + (most / cubic_foot - least / cubic_foot) / area_in_feet - head


def _interpolated(xs: list[float], ys: list[float], x: float) -> float:
    after = next((row for row, limit in enumerate(xs) if limit >= x), None)
    if not after or xs[after] - xs[after - 1] < _SAME_X:
        return ys[-1 if after is None else after]
    return ys[after] - (xs[after] - x) * (ys[after] - ys[after - 1]) / (xs[after] - xs[after - 1])
