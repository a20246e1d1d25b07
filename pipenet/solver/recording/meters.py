"""What pumps have done since the start of a run: starts, time, volume, energy and cost."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pipenet.components.law import Law, Meter, Operation
from pipenet.model.schedule import Pattern
from pipenet.physics.arrays import Floats
from pipenet.physics.tolerances import SAME_TIME
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.snapshots.observations import Observations
from pipenet.solver.snapshots.operations import ObservedOperation

Readings = dict[str, Floats]
"""By quantity, with a row for each snapshot and a column for each member."""
_HOUR = 3600.0


class Meters:
    def __init__(self, arrays: NetworkArrays, patterns: Mapping[str, Pattern]) -> None:
        self._blocks, self._patterns = arrays.blocks, patterns
        self._dials = defaultdict[int, _Dials](_Dials)
        self._last_time = 0.0
        self.peak_power = 0.0
        """Of all together."""

    def read(self, observed: Observations, laws: Sequence[Law]) -> dict[int, Readings]:
        """At some more snapshots, by the numbers of the blocks that have meters."""
        steps, readings = _Steps(observed, self._last_time), {}
        together = np.zeros(len(steps.times))
        for block, law in zip(self._blocks, laws):
            if law.meter:
                dials, operation = self._dials[block.number], ObservedOperation(observed, block)
                readings[block.number] = dials.of_running(law.meter, operation, steps)
                if law.meter.power:
                    site = observed.arrays.site
                    liquid = operation.density / site.density, operation.viscosity / site.viscosity
                    power = law.meter.power(operation.flow, operation.headloss, *liquid) * operation.enabled
                    of_power, drawn = dials.of_power(power, self._prices(law.meter, steps.times), steps)
                    readings[block.number] |= of_power
                    together += np.nansum(drawn, axis=1)
        self._last_time, self.peak_power = steps.times[-1], max(self.peak_power, float(together.max()))
        return readings

    def _prices(self, meter: Meter, times: Floats) -> Floats | None:
        """From each time on. A step ends wherever a price changes."""
        if np.isnan(meter.price).all():
            return None
        multipliers = {
            name: np.array([self._patterns[name].multiplier_at(time) for time in times.tolist()])
            for name in {*meter.price_patterns}
            if name
        }
        level = np.ones(len(times))
        return meter.price * np.transpose(
            [multipliers.get(name or "", level) for name in meter.price_patterns]
        )


class _Steps:
    """The steps that lead to some snapshots."""

    def __init__(self, observed: Observations, last_time: float) -> None:
        snapshots = observed.snapshots
        self.times = np.array([snapshot.time for snapshot in snapshots])
        self.spans = np.diff(self.times, prepend=last_time)[:, None]
        self._rows = [row for row, snapshot in enumerate(snapshots) if snapshot.metered is not None]
        self._metered = np.array([snapshots[row].metered for row in self._rows])
        self._next_column = 0

    def integral(self, rate: Floats) -> Floats:
        """Over each step: the stepper's own, if it has one. Ask in the order of `NetworkArrays.metered`."""
        amounts, first = self.spans * rate, self._next_column
        self._next_column += rate.shape[1]
        if self._rows:
            amounts[self._rows] = self._metered[:, first : self._next_column]
        return amounts


class _Dials:
    """Those of one block. They carry on from one batch of snapshots to the next."""

    def __init__(self) -> None:
        self._last: dict[str, Floats] = {}
        self._starts_within_an_hour = defaultdict[int, deque[float]](deque)

    def of_running(self, meter: Meter, operation: Operation, steps: _Steps) -> Readings:
        runs = meter.is_running(operation)
        ran = self._at_step_start("runs", runs)
        volume = steps.integral(self._at_step_start("flow", operation.flow))
        starts = runs & ~ran
        in_the_hour = np.zeros(starts.shape)
        for row, member in np.argwhere(starts).tolist():
            in_the_hour[row, member] = self._count_start(member, steps.times[row])
        return {
            "starts": self._total("starts", starts),
            "starts_per_hour": self._most("starts_per_hour", in_the_hour),
            # One that starts along a ramp has no speed yet as its first step begins.
            "running_time": self._total("running_time", steps.spans * (ran | (starts & (volume > 0)))),
            "pumped_volume": self._total("pumped_volume", volume),
        }

    def of_power(self, power: Floats, prices: Floats | None, steps: _Steps) -> tuple[Readings, Floats]:
        """The readings, and the power that is drawn in each step."""
        at_start = self._at_step_start("power", power)
        energy = steps.integral(at_start)
        drawn = np.maximum(at_start, energy / np.maximum(steps.spans, SAME_TIME)) * (steps.spans > 0)
        readings = {"energy": self._total("energy", energy), "peak_power": self._most("peak_power", drawn)}
        if prices is not None:
            readings["cost"] = self._total("cost", energy * self._at_step_start("price", prices))
        return readings, drawn

    def _at_step_start(self, name: str, values: Any) -> Any:
        before, self._last[name] = self._last.get(name, values[0]), values[-1]
        return np.concatenate([before[None], values[:-1]])

    def _total(self, name: str, amounts: Floats) -> Floats:
        totals = self._last.get(name, 0.0) + amounts.cumsum(axis=0)
        self._last[name] = totals[-1]
        return totals

    def _most(self, name: str, values: Floats) -> Floats:
        most = np.maximum(np.maximum.accumulate(values), self._last.get(name, 0.0))
        self._last[name] = most[-1]
        return most

    def _count_start(self, member: int, time: float) -> int:
        """How many there have been in the hour that ends with this one."""
        recent = self._starts_within_an_hour[member]
        recent.append(time)
        while time - recent[0] > _HOUR - SAME_TIME:
            recent.popleft()
        return len(recent)
