"""The comparisons that need no solution, as EPANET makes them at the start of each step."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.entries import entry
from pipenet.kernels.structs import Struct, struct
from pipenet.kernels.values import minimum
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.arrays.tanks import Tanks
from pipenet.solver.controls.conditions import Conditions

_TIME, _CLOCK, _LEVEL, _VOLUME, _OTHER = range(5)


@struct
class SimpleTests(Struct):
    """The arrays are by comparison, and all but `reads` are those of `Conditions`."""

    reads: Ints
    place: Ints
    low: Floats
    high: Floats
    sign: Floats
    true: Bools
    first_storage: int

    def __init__(self, conditions: Conditions, tanks: Tanks) -> None:
        codes = {"time": _TIME, "clock": _CLOCK, "level": _LEVEL, "volume": _VOLUME}
        self.reads, self.place = conditions.key.valued(codes, _OTHER).astype(np.intp), conditions.place
        self.low, self.high, self.sign = conditions.low, conditions.high, conditions.sign
        self.true, self.first_storage = np.zeros(len(self.reads), bool), tanks.storage.span.start


@entry
def judge(tests: SimpleTests, time: float, clock: float, volume: Floats, flow: Floats) -> bool:
    """Set `true`, and say whether any has turned. Before the first solve, `flow` is empty."""
    any_turned = False
    for i in range(len(tests.reads)):
        reads, leeway = tests.reads[i], 0.0
        if reads <= _CLOCK:
            reading = time if reads == _TIME else clock
        else:
            reading = np.nan if reads == _OTHER else volume[tests.place[i]]
            if reads == _LEVEL and len(flow):  # a second's flow, as steps are rounded to a second
                leeway = abs(flow[tests.first_storage + tests.place[i]])
        is_true = tests.sign[i] * minimum(reading - tests.low[i], tests.high[i] - reading) + leeway >= 0
        any_turned |= is_true != tests.true[i]
        tests.true[i] = is_true
    return any_turned
