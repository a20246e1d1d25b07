"""Variants of one network, run one after another in search of an answer."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pipenet.network import Network, model_of
from pipenet.result import Result
from pipenet.solver.cases.hydraulics import for_hydraulics
from pipenet.solver.resolving import run_through
from pipenet.studies.outputs import Output, reads_quality


@dataclass(frozen=True)
class Answer:
    """What a study found, and the network and result that go with it."""

    values: list[Any]
    """One for each parameter that was varied."""
    network: Network
    result: Result

    @property
    def value(self) -> Any:
        """The first, or the only one."""
        return self.values[0]


class Trials:
    def __init__(self, network: Network, outputs: Iterable[Output]) -> None:
        """Water quality is followed only if `outputs` or the controls need it."""
        self._network, self._needs_quality = network.copy(), reads_quality(outputs)

    def run(self, values: list[Any], changes: Mapping[str, Any]) -> Answer:
        """Every trial changes the same parameters."""
        variant = self._network.copy()
        variant.set(changes)
        model = model_of(variant)
        as_run = model if self._needs_quality else for_hydraulics(model)
        record = run_through(as_run)
        model.prepared = as_run.prepared
        self._network = variant  # with its arrays and its solution, for the next trial
        return Answer(values, variant, Result(record))
