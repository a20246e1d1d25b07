"""The smallest standard pipe that will do."""

from __future__ import annotations

import operator
from dataclasses import dataclass, replace

import numpy as np

from pipenet.components.base import Link
from pipenet.errors import InputError, SolveError, about, shown
from pipenet.model.concerns import Concern
from pipenet.model.conditions import parse
from pipenet.model.paths import address_of
from pipenet.network import Network, model_of
from pipenet.parameters.kinds import Unsaid
from pipenet.result import record_of
from pipenet.solver.recording.record import Record
from pipenet.studies.outputs import Output
from pipenet.studies.schedules import USUAL, candidates_for
from pipenet.studies.trials import Answer, Trials
from pipenet.units import Reader

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_UNSIGNED = ("flow", "velocity", "headloss", "pressure_drop", "mass_flow")


@dataclass(frozen=True)
class _Limit:
    output: Output
    comparison: str
    value: float

    def holds(self, record: Record) -> bool:
        output = self.output
        if record.envelopes and output.when is None and output.key in ("head", "pressure"):
            output = replace(output, when="max" if "<" in self.comparison else "min")
        values = output.read(record) if output.when is not None or output.is_event else output.series(record)
        return bool(
            np.all(
                _COMPARISONS[self.comparison](
                    np.abs(values) if output.key in _UNSIGNED else values, self.value
                )
            )
        )


_USUAL = Unsaid(USUAL)


def size(network: Network, link: str, limit: str, *, schedule: str = _USUAL) -> Answer:
    """The smallest nominal size of a link or a line, such as "4 in", that keeps within `limit`.

    `limit` is a condition like "velocity < 2 m/s and headloss < 5 m", which may name other components too.
    It must hold throughout a run. Flow, velocity and head loss count by size, whatever their direction.
    `loss_per_length < 400 Pa/m` limits the friction alone.

    Without `schedule`, a link that has its own series keeps it, and steel takes schedule 40.

    The search runs down from the largest size that will do, as a tiny pipe is slow only by choking.
    """
    asked = None if schedule is _USUAL else str(schedule)
    return smallest_size(network, link, limit, asked, model_of(network).reader())


def smallest_size(network: Network, link: str, limit: str, asked: str | None, reader: Reader) -> Answer:
    model = model_of(network)

    def read(subject: str, comparison: str, value: str) -> _Limit:
        if comparison not in _COMPARISONS:
            raise InputError("compare with < or >")
        output = Output.of(model, subject if "." in subject else f"links.{link}.{subject}")
        return _Limit(output, comparison, reader.read(value, output.kind))

    link = address_of(model, f"links.{link}.size").name
    series, sizes, doubts = candidates_for(model, link, asked)
    with about("limit"):
        clauses = parse(limit, read)
    trials = Trials(network, [limit.output for clause in clauses for limit in clause])

    def parts_in(answer: Answer) -> dict[str, Link]:
        return model_of(answer.network).parts[link]

    best, last = None, None
    for name in (size.name for size in reversed(sizes)):
        try:
            answer = trials.run([name], {f"links.{link}.size": name, f"links.{link}.schedule": series.name})
        except (InputError, SolveError) as error:
            if last is None and name == sizes[0].name:
                raise
            if isinstance(error, InputError):  # its roughness or its fittings do not suit this size
                continue
            answer = None  # it is too small to pass the flow
        if answer and last and link in model.parts and parts_in(answer) == parts_in(last):
            raise InputError(
                f"the parts of {shown(link)} give their own bores; size one of them, or give the line a bore"
            )
        if answer and all(
            any(limit.holds(record_of(answer.result)) for limit in clause) for clause in clauses
        ):
            best = answer
        elif best:
            break
        last = answer or last
    if best is None:
        raise SolveError(
            f"no size of {series.title}, up to {sizes[-1].name}, keeps {shown(link)} within {shown(limit)}"
        )
    record_of(best.result).concerns.extend(Concern.plain(*doubt) for doubt in doubts)
    return best
