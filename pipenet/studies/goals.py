"""What a seek varies, between which values, and to what end."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from pipenet.errors import InputError, about, shown
from pipenet.model.model import Model
from pipenet.model.paths import address_of, number_parameter
from pipenet.parameters.kinds import is_list
from pipenet.parameters.measured import Measured
from pipenet.studies.outputs import Output
from pipenet.studies.varied import as_given, kind_to_show, kind_varied
from pipenet.units import Reader, Units, displayed, readable

MET_WITHIN, MET_WITHIN_SPAN = 1e-5, 1e-7
"""The shares of the target, and of the results' span, beyond which a miss is real and not a run's error."""
_QUALITY_MET_WITHIN = 1e-3
"""Over time, a quality moves in small jumps, as the pieces of water in a pipe are merged or kept apart."""
_HEAT_MET_WITHIN = 2e-3
"""Over time, every result moves in small jumps, as the temperatures call for a step more or fewer."""
_SPAN_OF_A_PLANT = 50.0
"""Kelvin. A temperature's zero is arbitrary, so its miss is a share of this, and not of the target."""
_SHOWN_DECIMALS = 3
"""Of a degree. More would show only how nearly a target of 0 °C is met."""


class Goal(NamedTuple):
    vary: str
    kind: str
    low: float
    """Where the parameter has several kinds of unit, this knows which."""
    high: float
    output: Output
    target: float
    met_within: float
    """The share of its `size` by which the target may be missed."""

    @property
    def size(self) -> float:
        return _SPAN_OF_A_PLANT if self.output.kind == "temperature" else abs(self.target)

    @property
    def spans_decades(self) -> bool:
        return self.high > 100 * self.low > 0

    def change(self, value: float) -> dict[str, float]:
        """For `Network.set`."""
        return {self.vary: Measured.of(value, self.low.kind) if isinstance(self.low, Measured) else value}

    def input_text(self, value: float, units: Units) -> str:
        return readable(value, self.kind, units)

    def output_text(self, value: float, units: Units) -> str:
        if self.output.kind == "temperature":
            degrees, unit = displayed(value, "temperature", units)
            return f"{round(degrees, _SHOWN_DECIMALS):zg} {unit}"
        return readable(value, self.output.kind, units)


def read_goals(model: Model, vary: Any, between: Any, target: Any, reader: Reader) -> list[Goal]:
    """One of each, or lists of them in step. One range may serve every parameter."""
    paths, targets = (list(given) if is_list(given) else [given] for given in (vary, target))
    ranges = list(between) if is_list(between) and len(between) and all(map(is_list, between)) else [between]
    if not paths or len(paths) != len(targets) or len(ranges) not in (1, len(paths)):
        raise InputError(
            "each parameter needs one target, and a range of its own or one for all; "
            f"there are {len(paths)} to vary, {len(targets)} to meet and {len(ranges)} to vary between"
        )
    ranges *= len(paths) // len(ranges)
    goals = [_goal(model, *triple, reader) for triple in zip(paths, ranges, targets)]
    for what, keys in (
        ("vary", [address_of(model, goal.vary) for goal in goals]),
        ("target", [(out.name, out.is_node, out.key, out.when) for out in (goal.output for goal in goals)]),
    ):
        for number, key in enumerate(keys):
            if key in keys[:number]:
                path = goals[number].vary if what == "vary" else goals[number].output.path
                raise InputError(f"{what}: {shown(path)} is given twice; give it once")
    return goals


def _goal(model: Model, vary: str, between: Sequence[Any], target: str, reader: Reader) -> Goal:
    with about("vary"):
        parameter = number_parameter(model, vary)
    with about("between"):
        ends = sorted({parameter.read(end, reader) for end in between}) if is_list(between) else []
        if len(ends) != 2:
            raise InputError("needs two different values")
        kind = kind_varied(model, parameter, between)
        low, high = (as_given(parameter, end, kind) for end in ends)
    with about("target"):
        path, equals, value = str(target).replace("==", "=").partition("=")
        if not equals:
            raise InputError(f"{shown(target)} must be like 'pump.flow = 45 L/s'")
        output = Output.of(model, path)
        wanted = reader.read(value, output.kind)
    met_within = _QUALITY_MET_WITHIN if output.key == "quality" and model.duration else MET_WITHIN
    if model.heat and model.duration:
        met_within = _HEAT_MET_WITHIN
    return Goal(vary, kind_to_show(parameter, kind), low, high, output, wanted, met_within)
