"""When a warning held, and how bad it was at its worst, for each of some components."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from pipenet.components.findings import Amount, Finding
from pipenet.model.concerns import Concern
from pipenet.physics.arrays import Floats, Ints
from pipenet.units import duration_text


class Occurrences:
    def __init__(self, names: Sequence[str], index: Ints, finding: Finding) -> None:
        """`index` is each member's place among `names`."""
        self._names, self.index = names, index
        self._text, self._kind, self.is_error_in_head = finding.text, finding.kind, finding.is_error_in_head
        self._first, self._until = np.full((2, len(index)), np.nan)
        self._count, self._holding = np.zeros(len(index), np.intp), np.zeros(len(index), bool)
        self._severity = np.full(len(index), -np.inf)
        self._amounts = {
            name: Amount(np.empty(len(index), object), amount.kind)
            for name, amount in finding.amounts.items()
        }

    def add(self, times: Floats, finding: Finding) -> None:
        some = np.flatnonzero(finding.holds.any(axis=0) | self._holding)
        holds = finding.holds[:, some]
        before = np.vstack([self._holding[some], holds[:-1]])
        new = self._count[some] == 0
        self._first[some[new]] = times[holds.argmax(axis=0)[new]]
        self._count[some] += (holds & ~before).sum(axis=0)
        self._until[some] = times[len(times) - 1 - (holds | before)[::-1].argmax(axis=0)]
        self._holding[some] = holds[-1]
        self._keep_the_worst(finding, some)

    def end(self, time: float) -> None:
        self._until[self._holding], self._holding[:] = time, False

    def _keep_the_worst(self, finding: Finding, some: Ints) -> None:
        shape = finding.holds.shape
        severity = (
            0.0
            if finding.severity is None
            else np.nan_to_num(np.broadcast_to(finding.severity, shape)[:, some])
        )
        severity = np.where(finding.holds[:, some], severity, -np.inf)
        worse = severity.max(axis=0) > self._severity[some]
        rows, members = severity.argmax(axis=0)[worse], some[worse]
        self._severity[members] = severity.max(axis=0)[worse]
        for name, amount in finding.amounts.items():
            value, kept = amount.value, self._amounts[name].value
            kept[members] = (
                list(map(value, rows, members))
                if callable(value)
                else np.broadcast_to(value, shape)[rows, members]
            )

    def concerns(self, steady: bool) -> Iterator[tuple[int, Concern]]:
        """Each with its component's place."""
        for member in np.flatnonzero(self._count).tolist():
            amounts = {name: Amount(kept.value[member], kept.kind) for name, kept in self._amounts.items()}
            place, when = int(self.index[member]), "" if steady else self._when(member)
            yield (
                place,
                Concern(
                    self._names[place], self._text, amounts, self._kind, float(self._severity[member]), when
                ),
            )

    def _when(self, member: int) -> str:
        first, until = duration_text(self._first[member]), duration_text(self._until[member])
        if self._count[member] > 1:
            return f"{self._count[member]} times from {first} to {until}"
        return f"from {first} on" if self._holding[member] else f"from {first} to {until}"
