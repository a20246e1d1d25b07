"""The steady state from which a surge starts."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pipenet.errors import InputError
from pipenet.model.controls import Rule, at_moment, waits_for_a_surge
from pipenet.model.schedule import is_surge
from pipenet.plots.moment import Moment, record_to_plot, seconds_into
from pipenet.result import Result
from pipenet.solver.cases.hydraulics import for_hydraulics
from pipenet.solver.recording.record import Record
from pipenet.solver.runner import Runner
from pipenet.units import Units


class SurgeStart(Moment):
    """It is solved again, as the surge's tables may begin later, or hold only some nodes and links."""

    def __init__(self, surge: Record, units: Units | str) -> None:
        model = surge.model.copy()
        model.rules = [_held_back(rule, model.duration) for rule in model.rules]
        runner = Runner(for_hydraulics(model), settings={"method": "adaptive"})
        super().__init__(Result(runner.step(0)), None, units)

    def titled(self, title: str) -> str:
        return f"{title}, before the surge"


def _held_back(rule: Rule, duration: float) -> Rule:
    ((after_the_end,),) = at_moment("time", 2 * duration)
    clauses = (
        tuple(after_the_end if waits_for_a_surge(rule, one) else one for one in clause)
        for clause in rule.condition
    )
    return replace(rule, condition=tuple(clauses))


def steady_moment(result: Result, time: Any, units: Units | str, what: str) -> Moment:
    """For a plot of `what` only steady flow has. Of a surge, that is its start."""
    record = record_to_plot(result)
    if not is_surge(record.model.simulation):
        return Moment(result, time, units)
    if not record.envelopes:
        raise InputError("this plot needs the whole of a surge, not one step of it; plot run.result()")
    if time is not None and seconds_into(record, time) > 0:
        raise InputError(f"a surge has {what} only in the steady state at its start; give no time")
    return SurgeStart(record, units)
