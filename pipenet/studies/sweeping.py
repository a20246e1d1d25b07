"""A network run under many scenarios."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pipenet.components.nodes.tank import Tank
from pipenet.components.pumps.pump import Pump
from pipenet.components.thermal.heater import Heater
from pipenet.errors import InputError, Problem, about
from pipenet.formats.export import csv_text
from pipenet.model.model import Model
from pipenet.model.paths import address_of
from pipenet.model.quality import KIND_ADDRESS
from pipenet.model.schedule import is_surge
from pipenet.network import Network, model_of
from pipenet.studies.batches import Batches, Outcome
from pipenet.studies.outputs import Output, reads_quality
from pipenet.studies.scenarios import Scenario, Scenarios
from pipenet.studies.sharing import IDLE_WORKERS, INTERRUPTED, Sharing
from pipenet.units import headed, si_unit

if TYPE_CHECKING:
    import pandas as pd

_COUNT, _SEED = 100, 0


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
        source.doubts.append(IDLE_WORKERS)
    for doubt in source.doubts:
        warnings.warn(doubt, stacklevel=2)
    return Sweep(source, rows, outputs).run(
        Sharing(workers, scheduler, progress), Path(journal) if journal else None
    )


class Sweep:
    def __init__(self, source: Scenarios, scenarios: list[Scenario], outputs: Sequence[str] | None) -> None:
        self._model, self._scenarios = source.model, scenarios
        with about("outputs"):
            paths = [outputs] if isinstance(outputs, str) else outputs or _usual_outputs(self._model)
            self._outputs = [Output.of(self._model, path) for path in dict.fromkeys(paths)]
        self._inputs = list(dict.fromkeys(path for scenario in scenarios for path in scenario))
        self.reads_quality = reads_quality(self._outputs)
        if self.reads_quality:
            _require_one_kind(self._model, self._inputs)
        self._kinds = {path: source.kind(path, scenarios) if "." in path else None for path in self._inputs}
        self._titles = [o.path + " (result)" * (o.path in self._inputs) for o in self._outputs]
        self._kinds |= {title: output.kind for title, output in zip(self._titles, self._outputs)}
        self._units = {title: si_unit(kind) for title, kind in self._kinds.items() if kind}

    def run(self, sharing: Sharing, journal: Path | None) -> pd.DataFrame:
        batches = Batches(self._model, self._outputs)
        in_a_share = min(max(len(self._scenarios) // (16 * batches.size), 1), 2 if batches.size > 1 else 8)
        with self._journal(journal) as keep:
            return sharing.table(
                batches,
                self._scenarios,
                share=batches.size * in_a_share,
                noun="scenarios",
                not_run=Outcome([np.nan] * len(self._outputs), error=INTERRUPTED),
                frame=self._frame,
                keep=keep,
            )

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
        typed = self._model.units()
        # As plain data, which pandas can save with the table.
        frame.attrs["_typed"] = {"system": typed.system, "chosen": typed.chosen, "reader": vars(typed.reader)}
        return frame


def _require_one_kind(model: Model, inputs: list[str]) -> None:
    for path in inputs:
        if "." in path and address_of(model, path) == KIND_ADDRESS:
            raise InputError(
                f"{path}: cannot vary, as a column of qualities has one unit; sweep each kind apart"
            )


def _usual_outputs(model: Model) -> list[str]:
    """The flows of the pumps, or else of the first links; and over time, the last level of each tank.

    With heat, they go on with the outlet temperature and the heat of each heater, or else of those links.
    """
    if is_surge(model.simulation):
        return ["envelope.max_pressure", "envelope.min_pressure"]
    links = [name for name, link in model.all_links().items() if isinstance(link, Pump)] or list(model.links)
    tanks = [name for name, node in model.nodes.items() if isinstance(node, Tank)]
    timed = model.duration
    paths = [f"{name}.flow" for name in links[:6]] + [f"{name}.level" for name in tanks[:6] if timed]
    if model.heat:
        heaters = [name for name, link in model.all_links().items() if isinstance(link, Heater)] or links
        paths += [f"{name}.{key}" for name in heaters[:3] for key in ("outlet_temperature", "heat")]
    return paths
