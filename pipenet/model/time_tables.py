"""A parameter's table against time, as the jump and the ramps that follow it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from pipenet.errors import InputError, shown
from pipenet.model.addresses import Address
from pipenet.model.conditions import Comparison, Condition
from pipenet.parameters.tables import Rows, Table
from pipenet.units import Reader

AFTER_A_JUMP = 1e-6
"""Seconds from a jump to the ramp that starts from it. At one moment, only one of the two would act."""
SHORTEST_RAMP = 9e-6
"""Seconds. It leaves room for that wait, and lets rows be 0.01 ms apart whatever their round-off."""
_EPANETS_MOMENT = 0.5
"""Seconds. Under `method: epanet`, `time = t` holds this long around t, and `time > t` this long after."""
_TIME = Address("", True, "time")


class TimeTable(Table):
    """Rows of a time and a value of this `kind`, which `read_value` reads and checks."""

    def __init__(self, kind: str, read_value: Callable[[Any], float]) -> None:
        super().__init__({"time": "time", "value": kind}, "", least_rows=1)
        self._read_value = read_value

    def _read_row(self, row: Any, before: list[tuple[float, float]], reader: Reader) -> tuple[float, float]:
        time, value = super()._read_row(row, before, reader)
        if time < 0:
            raise InputError(f"time must be at least 0, not {shown(row[0])}")
        if before and time - before[-1][0] < SHORTEST_RAMP:
            raise InputError("time must rise by at least 0.01 ms from row to row")
        return time, value

    def _read_second(self, cell: Any, reader: Reader) -> float:
        return self._read_value(cell)


class Move(NamedTuple):
    """When `condition` comes to hold, the parameter goes to `value` in `over` seconds."""

    condition: Condition
    over: float
    value: float


def moves_of(rows: Rows, at: float, given: float) -> Iterator[Move]:
    """One for each row of a table that starts `at` a time. `given` is the value in the network."""
    previous = 0.0
    for number, (time, value) in enumerate(rows):
        follows_a_jump = number == 1 and previous == 0
        start = previous + AFTER_A_JUMP if follows_a_jump else previous
        tests = [Comparison(_TIME, "=", at + start, "time")]
        if follows_a_jump and rows[0][1] != given:
            # EPANET's steps would take the two for one moment. This holds there only once the jump is past.
            tests.append(Comparison(_TIME, ">", at + AFTER_A_JUMP / 2 - _EPANETS_MOMENT, "time"))
        yield Move(tuple((test,) for test in tests), time - start, value)
        previous = time


def moment_of(condition: Condition) -> float | None:
    """The one time at which it holds, if it is that of a control with `at` or of a table's row."""
    tests = [test for clause in condition for test in clause]
    if len(tests) > len(condition) or any(test.subject != _TIME for test in tests):
        return None
    first, *others = tests
    are_met_by_then = all(test.operator == ">" and test.value < first.value for test in others)
    return first.value if first.operator == "=" and are_met_by_then else None
