"""How a network is run over time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import floor, log10
from typing import Any

from pipenet.components.findings import Doubt, no_effect
from pipenet.errors import fault
from pipenet.parameters.declared import Declared
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Flag, Number, Text, keyword
from pipenet.parameters.tables import Numbers, Temperatures
from pipenet.physics.epanet import FLOW_UNITS
from pipenet.physics.tolerances import SUMMED_ROUND_OFF

MOST_REPORT_TIMES = 1_000_000
MOST_STEPS = 10_000_000
METHODS = ("adaptive", "euler", "epanet", "surge")
_OF_FIXED_STEPS = ("euler", "epanet")


class Pattern(Declared):
    """Multipliers, or temperatures, that each hold for one step, and then repeat."""

    step = Number("time", "for which each value holds", required=True, at_least=1e-3)
    values = Numbers(
        "the multipliers or temperatures, or the name of a CSV file that holds them", required=True
    )
    start = Number("time", "how far into the pattern the run starts", default=0.0, at_least=0)

    @property
    def holds_temperatures(self) -> bool:
        return isinstance(self.values, Temperatures)

    def multiplier_at(self, time: float) -> float:
        """That which holds from then on."""
        return self.values[steps_done(time + self.start, self.step) % len(self.values)]


@typed
class Simulation(Declared):
    """A run over time."""

    duration: Number = Number("time", "of the run; 0 for a steady state", required=True, at_least=0)
    report_step: Number = Number(
        "time", "between results; else `step`, or about a hundredth of the run; in a surge, a 500th", above=0
    )
    report_start: Number = Number("time", "of the first result", default=0.0, at_least=0)
    method: Choice = Choice(
        METHODS,
        "error-controlled; Euler's fixed steps; EPANET's steps; or [water hammer](surge.md)",
        default="adaptive",
    )
    step: Number = Number("time", "of `euler` and `epanet`; `surge` chooses one if it is not given", above=0)
    accuracy: Number = Number(
        "number",
        "relative error in volume per step of `adaptive`",
        default=1e-7,
        at_least=1e-11,
        at_most=0.01,
    )
    stop_when: Text = Text("a condition that ends the run early")
    start_clock: Number = Number(
        "clock", "the time of day at the start", default=0.0, at_least=0, at_most=86400
    )
    rule_step: Number = Number(
        "time", "between tests of rules under `epanet`; else a tenth of `step`", above=0
    )
    cavitation: Flag = Flag("in a surge, the liquid parts where it would boil", default=True)
    unsteady_friction: Flag = Flag("in a surge, add the friction of changing flow, which damps the waves")
    epanet_units: Choice = Choice(
        FLOW_UNITS, "the .inp file's flow unit, which sets how closely its rules compare"
    )

    def check(self) -> None:
        if self.method != "adaptive" and self.duration:
            if self.step is None and self.method in _OF_FIXED_STEPS:
                raise fault("step", f"is missing; method {self.method} needs it")
            for key in ("step", "rule_step"):
                if self.duration > MOST_STEPS * (getattr(self, key) or self.duration):
                    raise fault(key, f"gives more than the limit of {MOST_STEPS:,} steps")
            if self.method == "epanet" and self.step < 1:
                raise fault("step", "must be at least 1 s, as EPANET counts whole seconds")
        if self.duration > MOST_REPORT_TIMES * report_step_of(self):
            raise fault("report_step", f"gives more than the limit of {MOST_REPORT_TIMES:,} report times")
        if self.report_start > self.duration:
            raise fault("report_start", "must not be after the end of the run")

    def _implied(self) -> dict[str, Any]:
        return {"report_step": report_step_of(self) if self.duration else None}


def is_surge(simulation: Simulation | None) -> bool:
    return bool(simulation and simulation.duration and simulation.method == "surge")


def with_their_own_steps(simulation: Simulation, changes: Mapping[str, Any]) -> Mapping[str, Any]:
    """Changes to a simulation. If they make it a surge, it loses the steps that were meant for tanks."""
    if keyword(changes.get("method", "")) != "surge" or simulation.method == "surge":
        return changes
    return {"step": None, "rule_step": None, **changes}


def report_step_of(simulation: Simulation) -> float:
    given = simulation.report_step or (simulation.step if simulation.method in _OF_FIXED_STEPS else None)
    if given and not (is_surge(simulation) and given > simulation.duration):  # as an .inp file's hour is
        return given
    rough = simulation.duration / (500 if simulation.method == "surge" else 100) or 1.0
    if rough >= 60:
        return max(step for step in (60, 120, 300, 600, 900, 1800, 3600, 21600, 86400) if step <= rough)
    decade = 10.0 ** floor(log10(rough))
    return decade * max(n for n in (1, 2, 5) if n * decade <= rough * (1 + SUMMED_ROUND_OFF))


def doubts_of_simulation(simulation: Simulation) -> Iterator[Doubt]:
    used_by = {
        "step": (*_OF_FIXED_STEPS, "surge"),
        "accuracy": ("adaptive",),
        "rule_step": ("epanet",),
        "cavitation": ("surge",),
        "unsteady_friction": ("surge",),
    }
    for key, methods in used_by.items():
        if key in vars(simulation) and simulation.duration and simulation.method not in methods:
            yield no_effect(key, f"under the method `{simulation.method}`")


def steps_done(time: float, step: float) -> int:
    """How many whole steps fit into `time`. One that round-off leaves just short counts."""
    return floor(time / step + SUMMED_ROUND_OFF)
