"""A network run under many scenarios."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pipenet.components.nodes.tank import Tank
from pipenet.components.pumps.pump import Pump
from pipenet.display.progress import progress_bar
from pipenet.errors import InputError, Problem, SolveError, about
from pipenet.formats.export import csv_text
from pipenet.model.model import Model
from pipenet.network import Network, model_of
from pipenet.studies.batches import Outcome, batch_size, run_share
from pipenet.studies.cluster import on_cluster
from pipenet.studies.outputs import Output
from pipenet.studies.scenarios import Scenario, Scenarios
from pipenet.studies.workers import on_cores
from pipenet.units import headed, si_unit

if TYPE_CHECKING:
    import pandas as pd

INTERRUPTED = "interrupted"
_COUNT, _SEED = 100, 0


class Unfinished(SolveError):
    """The workers failed. `table` has the rows that were finished by then."""

    table: pd.DataFrame


def sweep(
    network: Network,
    grid: Mapping[str, Any] | None = None,
    *,
    scenarios: Any = None,
    sample: Mapping[str, Sequence[Any]] | None = None,
    count: int = _COUNT,
    seed: int = _SEED,
    outputs: Sequence[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: str | PathLike[str] | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """A table in SI with a row for each scenario: its parameters, its `outputs`, its warnings and its error.

    `grid` gives each parameter its values; `scenarios` is a table, a list of mappings or a CSV file; and
    `sample` gives each parameter a distribution, like ("normal", "2 m", "5 cm"). Several are crossed.

    Rows go to the CSV file `journal` as they finish. On Ctrl-C, the rest get the error "interrupted".
    If the workers fail, the `SolveError` has such a table as its `table`.
    """
    model = model_of(network)
    source = Scenarios(model, model.reader())
    rows = source.combined(grid or {}, scenarios, sample or {}, count, seed)
    if not sample and (count, seed) != (_COUNT, _SEED):
        source.doubts.append("count and seed have no effect without sample")
    if scheduler and workers is not None:
        source.doubts.append("workers has no effect with scheduler, as the cluster has its own")
    for doubt in source.doubts:
        warnings.warn(doubt, stacklevel=2)
    return Sweep(source, rows, outputs).run(workers, scheduler, Path(journal) if journal else None, progress)


class Sweep:
    def __init__(self, source: Scenarios, scenarios: list[Scenario], outputs: Sequence[str] | None) -> None:
        self._model, self._scenarios = source.model, scenarios
        with about("outputs"):
            paths = [outputs] if isinstance(outputs, str) else outputs or _usual_outputs(self._model)
            self._outputs = [Output.of(self._model, path) for path in dict.fromkeys(paths)]
        self._inputs = list(dict.fromkeys(path for scenario in scenarios for path in scenario))
        self._kinds = {path: source.kind(path) if "." in path else None for path in self._inputs}
        self._titles = [o.path + " (result)" * (o.path in self._inputs) for o in self._outputs]
        self._kinds |= {title: output.kind for title, output in zip(self._titles, self._outputs)}
        self._units = {title: si_unit(kind) for title, kind in self._kinds.items() if kind}

    def run(
        self, workers: int | None, scheduler: str | None, journal: Path | None, progress: bool
    ) -> pd.DataFrame:
        if workers is not None and workers < 1:
            raise InputError("workers must be at least 1")
        total, batch = len(self._scenarios), batch_size(self._model)
        step = batch * min(max(total // (16 * batch), 1), 2 if batch > 1 else 8)
        shares = [self._scenarios[first : first + step] for first in range(0, total, step)]
        work = partial(run_share, self._model, outputs=self._outputs)
        finishing = on_cluster(work, shares, scheduler) if scheduler else on_cores(work, shares, workers)
        outcomes, done = [Outcome([np.nan] * len(self._outputs), error=INTERRUPTED)] * total, 0
        with (
            closing(finishing),
            self._journal(journal) as keep,
            progress_bar(total, "scenarios", enabled=progress) as show,
        ):
            try:
                for number, finished in finishing:
                    outcomes[number * step : number * step + len(finished)] = finished
                    keep(number * step, finished)
                    done += len(finished)
                    if show:
                        show(done)
            except KeyboardInterrupt:
                pass
            except SolveError as error:
                unfinished = Unfinished(f"{error} ({done} of {total} scenarios were finished)")
                unfinished.table = self._frame(outcomes)
                raise unfinished from error.__cause__
        return self._frame(outcomes)

    def _row(self, number: int, outcome: Outcome) -> list[Any]:
        return [
            *map(self._scenarios[number].get, self._inputs),
            *outcome.values,
            outcome.warnings,
            outcome.error,
        ]

    @contextmanager
    def _journal(self, path: Path | None) -> Iterator[Callable[[int, list[Outcome]], None]]:
        if path is None:
            yield lambda first, outcomes: None
            return
        try:
            file = path.open("w", encoding="utf-8", newline="")
        except OSError as error:
            raise InputError(Problem(f"cannot be written: {error.strerror}", file=str(path))) from None

        def keep(first: int, outcomes: list[Outcome]) -> None:
            file.write(
                csv_text(
                    [number, *self._row(number, outcome)] for number, outcome in enumerate(outcomes, first)
                )
            )
            file.flush()

        with file:
            file.write(
                csv_text(
                    [["scenario", *(headed(t, self._units.get(t)) for t in self._kinds), "warnings", "error"]]
                )
            )
            yield keep

    def _frame(self, outcomes: list[Outcome]) -> pd.DataFrame:
        import pandas as pd

        frame = pd.DataFrame(
            [self._row(*row) for row in enumerate(outcomes)], columns=[*self._kinds, "warnings", "error"]
        )
        frame.index.name = "scenario"
        frame.attrs = {"units": self._units, "_kinds": self._kinds, "_inputs": self._inputs}
        return frame


def _usual_outputs(model: Model) -> list[str]:
    """The flows of the pumps, or else of the first links; and over time, the last level of each tank."""
    links = [name for name, link in model.all_links().items() if isinstance(link, Pump)] or list(model.links)
    tanks = [name for name, node in model.nodes.items() if isinstance(node, Tank)]
    timed = model.duration
    return [f"{name}.flow" for name in links[:6]] + [f"{name}.level" for name in tanks[:6] if timed]
