"""Tanks between two of EPANET's solves: they fill at a constant rate, up to the next mark."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.entries import entry
from pipenet.kernels.structs import Struct, struct
from pipenet.physics import epanet
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.solver.arrays.tanks import Tanks
from pipenet.solver.controls.conditions import Conditions
from pipenet.solver.controls.sensors import DAY

_NO_FLOW = 1e-6 * epanet.CFS
"""EPANET's: a tank with less inflow is at rest."""
A_LIMIT = -1
"""In place of a comparison, for a mark that is a tank's top or bottom."""


@struct
class Coasting(Struct):
    first_storage: int
    least: Floats
    most: Floats
    scale: Floats
    overdrawn: Floats
    """What the last coast took from each tank beyond what it held."""

    # The marks: volumes of tanks, and then times.
    mark: Floats
    tank: Ints
    direction: Floats
    is_daily: Bools
    start_clock: float
    wait: Floats
    within_reach: Ints

    def __init__(
        self, tanks: Tanks, conditions: Conditions, levels: Ints, timers: Ints, start_clock: float
    ) -> None:
        """`levels` and `timers` are the comparisons at which a step may end."""
        self.first_storage, self.start_clock = tanks.storage.span.start, start_clock
        self.least, self.most, self.scale, self.overdrawn = (
            tanks.least,
            tanks.most,
            tanks.scale,
            np.zeros(tanks.count),
        )
        comparisons, every_tank = np.concatenate([levels, timers]), np.arange(tanks.count)
        self._comparisons = [A_LIMIT] * 2 * tanks.count + comparisons.tolist()
        self.mark = np.concatenate([tanks.most, tanks.least, conditions.threshold[comparisons]])
        self.tank = np.concatenate([every_tank, every_tank, conditions.place[levels]])
        rising = conditions.operator.valued({">": 1.0, ">=": 1.0}, -1.0)[levels]
        self.direction = np.concatenate([[1.0] * tanks.count, [-1.0] * tanks.count, rising])
        self.is_daily = conditions.key.among("clock")[timers]
        self.wait, self.within_reach = np.zeros(len(self.mark)), np.zeros(len(self.mark), np.intp)

    def coast(self, volume: Floats, flow: Floats, span: float) -> tuple[Floats, Floats | None]:
        """The volumes after `span` seconds, and what that has overdrawn, if anything."""
        volume = volume.copy()
        return volume, self.overdrawn.copy() if _coast(self, volume, flow, span) else None

    def marks_within(
        self, volume: Floats, flow: Floats, time: float, longest: float
    ) -> list[tuple[float, int]]:
        """The wait for each, and its comparison, the soonest first."""
        count = _find_marks(self, volume, flow, time, longest)
        if not count:
            return []
        return sorted((float(self.wait[i]), self._comparisons[i]) for i in self.within_reach[:count].tolist())


@entry
def _coast(tanks: Coasting, volume: Floats, flow: Floats, span: float) -> bool:
    """A tank within a second's flow of a limit is put at it. True if any is overdrawn."""
    any_overdrawn = False
    for i in range(len(volume)):
        rate, tanks.overdrawn[i] = flow[tanks.first_storage + i], 0.0
        volume[i] += span * rate
        if volume[i] + rate >= tanks.most[i]:
            volume[i] = tanks.most[i]
        if volume[i] - rate <= tanks.least[i] and abs(rate) > _NO_FLOW:
            lacking, volume[i] = tanks.least[i] - volume[i], tanks.least[i]
            if lacking > abs(rate) + SUMMED_ROUND_OFF * tanks.scale[i]:
                tanks.overdrawn[i], any_overdrawn = lacking, True
    return any_overdrawn


@entry
def _find_marks(marks: Coasting, volume: Floats, flow: Floats, time: float, longest: float) -> int:
    count = 0
    for i in range(len(marks.mark)):
        if i < len(marks.tank):
            rate, room = flow[marks.first_storage + marks.tank[i]], marks.mark[i] - volume[marks.tank[i]]
            wait = np.floor(room / rate + 0.5) if rate * marks.direction[i] > _NO_FLOW else 0.0
        else:
            wait = marks.mark[i] - time
            if marks.is_daily[i - len(marks.tank)]:
                wait -= marks.start_clock
                wait -= DAY * np.floor(wait / DAY)
        if 0 < wait < longest:
            marks.wait[i], marks.within_reach[count] = wait, i
            count += 1
    return count
