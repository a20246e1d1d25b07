"""What fire flows and outages share: a row for each of many cases, all at one moment of one network."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from pipenet.components.findings import Amount
from pipenet.errors import InputError, about, shown, suggestion
from pipenet.kernels.values import LANES
from pipenet.model.concerns import Concern, notices
from pipenet.model.model import Model
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.solver.cases.baseline import Answers, Baseline
from pipenet.solver.cases.pump_warnings import pump_concerns
from pipenet.solver.snapshots.observations import Observations
from pipenet.studies.sharing import IDLE_WORKERS, INTERRUPTED, Sharing
from pipenet.units import Reader, duration_text, readable, si_unit

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
_HEADS_IN_A_BATCH = 300_000
_USUAL_SHARE, _MOST_SHARES = 16 * LANES, 40
"""Enough to keep the cores even and the bar moving. A worker of a cluster prepares the network for each."""


class CaseStudy:
    """Call it with the numbers of some cases, in this process or another, for their rows."""

    subject: ClassVar[str]
    """What names a row."""

    def __init__(
        self, model: Model, names: list[str], time: Any, tolerance: float | None, reader: Reader
    ) -> None:
        self.model, self.names, self._tolerance = model, names, tolerance
        self.time = _moment(model, time, reader)
        self.kinds: dict[str, str] = {}
        """Of the columns, in order. `text` is a name."""
        self.order: dict[str, bool] = {}
        """The columns that rank the cases, each with whether the least is the worst."""
        self.settings = {"at": (self.time, "time")} if self.time else {}
        """For titles: what each is, with its value and its kind."""
        self.units = model.units()
        """Of the amounts in warnings."""

    def rows(self, numbers: Ints) -> list[Row]:
        raise NotImplementedError

    def doubts(self) -> list[str]:
        """What the user should know of the study as a whole."""
        arrays = self.baseline.arrays
        if (arrays.demands.base > 0).any() and not (self.baseline.now.solution.full_demand > 0).any():
            return [f"the patterns make every demand 0 at {duration_text(self.time)}; choose another time"]
        return []

    @cached_property
    def baseline(self) -> Baseline:
        return Baseline(self.model, self.time, self._tolerance, len(self.names))

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "baseline"}

    def __call__(self, numbers: Sequence[int]) -> list[Row]:
        size = self._batch_size
        batches = (np.array(numbers[first : first + size]) for first in range(0, len(numbers), size))
        with np.errstate(invalid="ignore"):
            return [row for batch in batches for row in self.rows(batch)]

    @property
    def _batch_size(self) -> int:
        return _whole_lanes(_HEADS_IN_A_BATCH // len(self.model.layout.nodes))

    def run(self, sharing: Sharing) -> pd.DataFrame:
        self.baseline  # noqa: B018 - a network with no solution of its own fails here, and not in every row
        share = max(_whole_lanes(len(self.names) // _MOST_SHARES), min(self._batch_size, _USUAL_SHARE))
        return sharing.table(
            self,
            range(len(self.names)),
            share=share,
            noun=f"{self.subject}s",
            not_run={"error": INTERRUPTED},
            frame=self._frame,
        )

    def run_for_python(self, workers: int | None, scheduler: str | None, progress: bool) -> pd.DataFrame:
        sharing = Sharing(workers, scheduler, progress)
        for doubt in self.doubts() + [IDLE_WORKERS] * bool(scheduler and workers is not None):
            warnings.warn(doubt, stacklevel=3)
        return self.run(sharing)

    def _frame(self, rows: list[Row]) -> pd.DataFrame:
        import pandas as pd

        columns: dict[str, Any] = {}
        for title, kind in (self.kinds | {"warnings": "text", "error": "text"}).items():
            blank = "" if kind == "text" else np.nan
            columns[title] = [row.get(title, blank) for row in rows]
        # A case with no solution may well be the worst of all. One that was never run says nothing.
        rank = [2 if error == INTERRUPTED else not error for error in columns["error"]]
        keys = [np.multiply(columns[title], 1 if least else -1) for title, least in self.order.items()]
        worst_first = np.lexsort([*keys[::-1], rank])
        frame = pd.DataFrame(columns, pd.Index(self.names, name=self.subject)).iloc[worst_first]
        kinds = {title: kind for title, kind in self.kinds.items() if kind != "text"}
        frame.attrs = {
            "units": {title: si_unit(kind) for title, kind in kinds.items()},
            "_kinds": kinds,
            "_settings": self.settings,
        }
        return frame

    # For the rows

    @cached_property
    def junctions(self) -> Bools:
        """The user's own, and not the joints inside lines."""
        arrays = self.baseline.arrays
        return arrays.is_junction & (np.arange(arrays.node_count) < len(self.model.nodes))

    @cached_property
    def consumers(self) -> Ints:
        """The junctions that have a demand at this moment; or all, if none has."""
        drawing = self.junctions & (self.baseline.now.solution.full_demand[: len(self.junctions)] > 0)
        return (drawing if drawing.any() else self.junctions).nonzero()[0]

    def pressures(self, head: Floats, nodes: Ints) -> Floats:
        """`head` is of those nodes, in its last axis."""
        arrays = self.baseline.arrays
        return (head - arrays.elevation[nodes]) * arrays.site.specific_weight

    def lowest(self, answers: Answers, nodes: Ints) -> tuple[Floats, Ints]:
        """The lowest pressure of each case among these nodes, and its node. NaN if all are cut off."""
        arrays = self.baseline.arrays
        weight = np.full(len(nodes), arrays.site.specific_weight)
        least, at = answers.least(nodes, arrays.elevation[nodes], weight)
        return np.where(np.isinf(least), np.nan, least), at

    def rows_of(self, answers: Answers, **columns: Iterable[Any]) -> list[Row]:
        """A case that has an error has nothing else."""
        rows = (dict(zip(columns, values)) for values in zip(*columns.values()))
        return [{"error": error} if error else row for row, error in zip(rows, answers.errors)]

    def newly_cut_off(self, answers: Answers, row: int, among: Ints) -> Ints:
        return among[np.isnan(answers.head[row, among]) & ~np.isnan(self.baseline.head[among])]

    def warnings_of(self, answers: Answers) -> list[str]:
        """Of each case: what its pumps have to say, and whether the liquid boils, unless it did before."""
        arrays, found = self.baseline.arrays, [list[Concern]() for _ in answers.errors]
        for row, node, pressure in self._boiling(answers):
            text = "the pressure falls to {pressure}, under the vapour pressure, so this case cannot occur"
            name = arrays.layout.node_names[node]
            found[row].append(Concern(name, text, {"pressure": Amount(pressure, "pressure")}))
        for row, concern in pump_concerns(self.baseline, answers):
            found[row].append(concern)
        return [
            "; ".join(f"{name}: {text}" for name, text in notices(concerns, self.units)) if concerns else ""
            for concerns in found
        ]

    def _boiling(self, answers: Answers) -> Iterator[tuple[int, int, float]]:
        """Each case in which the liquid boils, with the worst node and its pressure."""
        arrays, nodes = self.baseline.arrays, self._not_boiling
        if not arrays.liquid:
            pressure, at = self.lowest(answers, nodes)
            boiling = arrays.site.vapor_head * arrays.site.specific_weight
            yield from ((row, at[row], pressure[row]) for row in (pressure < boiling).nonzero()[0].tolist())
            return
        for row, snapshot in answers.alone.items():  # as every case with heat is
            observed = Observations(arrays, [snapshot])
            margin = (observed.pressure_head - observed.vapor_head)[0, nodes]
            if (margin < 0).any():
                node = nodes[np.nanargmin(margin)]
                yield row, node, observed.pressure_head[0, node] * arrays.site.specific_weight

    @cached_property
    def _not_boiling(self) -> Ints:
        baseline, arrays = self.baseline, self.baseline.arrays
        boils = (baseline.observed.pressure_head < baseline.observed.vapor_head)[0]
        return (arrays.is_junction & ~boils).nonzero()[0]


def chosen(
    names: Iterable[Any] | None, known: Mapping[str, Any], noun: str, usual: Iterable[str]
) -> list[str]:
    """Each once, in order."""
    listed = usual if names is None else map(str, [names] if isinstance(names, str | int) else names)
    if not (unique := list(dict.fromkeys(listed))):
        raise InputError(f"there is no {noun} to study")
    for name in unique:
        if name not in known:
            raise InputError(f"there is no {noun} {shown(name)}{suggestion(name, known)}")
    return unique


def _moment(model: Model, time: Any, reader: Reader) -> float:
    with about("time"):
        seconds = 0.0 if time is None else reader.read(time, "time")
        if seconds and not model.duration:
            raise InputError("needs a run over time; give the network a simulation with a duration")
        if not 0 <= seconds <= model.duration * (1 + SUMMED_ROUND_OFF):
            raise InputError(
                f"{shown(time)} is outside the run, which lasts {readable(model.duration, 'time')}"
            )
    return seconds


def _whole_lanes(count: int) -> int:
    return max(count // LANES, 1) * LANES
