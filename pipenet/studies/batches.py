"""Runs the scenarios of a sweep, a share at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipenet.components.base import switches_of
from pipenet.components.findings import Amount
from pipenet.errors import PipenetError, SolveError
from pipenet.model.concerns import Concern, Notice, notices
from pipenet.model.heat_checks import involves_heat
from pipenet.model.layout import Layout
from pipenet.model.model import Model
from pipenet.model.overrides import overridden
from pipenet.model.paths import set_values
from pipenet.model.quality import measure_of
from pipenet.model.slips import slips_of_structure, slips_of_values
from pipenet.solver.cases.hydraulics import for_hydraulics
from pipenet.solver.resolving import run_through
from pipenet.solver.runner import Runner
from pipenet.studies.outputs import Output, reads_quality
from pipenet.studies.scenarios import Scenario

_LINKS_IN_A_BATCH = 2500
_MOST_WARNINGS = 5


class Outcome(NamedTuple):
    values: Sequence[float]
    warnings: str = ""
    error: str = ""


def batch_size(model: Model) -> int:
    """How many scenarios are solved as one network. Only the network decides, so results repeat."""
    layout = model.layout
    alone = (
        model.duration
        or model.rules
        or measure_of(model.quality)  # a trace has one source, and a runaway in one would blank them all
        or involves_heat(model)  # each has its own ambient, and exchangers name their partners
        or len(layout.tees)
        or layout.node_groups.any_gives("balanced")
        or any(any(switches_of(group.components[0])) for group, _ in layout.link_groups)
    )
    return 1 if alone else max(min(_LINKS_IN_A_BATCH // max(len(layout.links), 1), 250), 1)


class Batches:
    """Call it with a share of the scenarios, in this process or another."""

    def __init__(self, model: Model, outputs: Sequence[Output]) -> None:
        model = model if reads_quality(outputs) else for_hydraulics(model)
        self._model, self._outputs, self.size = model.copy(), outputs, batch_size(model)
        self._model.prepared = None

    def __call__(self, scenarios: Sequence[Scenario]) -> list[Outcome]:
        model, size = self._model, self.size
        if model.prepared is None:
            # Each scenario starts from the network as given, so none depends on how they are shared out.
            with suppress(PipenetError):
                Runner(model)
        batches = (scenarios[first : first + size] for first in range(0, len(scenarios), size))
        return [outcome for batch in batches for outcome in _run_batch(model, batch, self._outputs)]


def _run_batch(model: Model, scenarios: Sequence[Scenario], outputs: Sequence[Output]) -> list[Outcome]:
    outcomes: dict[int, Outcome] = {}
    alike = defaultdict[tuple, dict[int, Model]](dict)
    for number, scenario in enumerate(scenarios):
        variant = model.copy()
        try:
            set_values(
                variant, {path: value for path, value in scenario.items() if "." in path}, variant.reader()
            )
        except PipenetError as error:
            outcomes[number] = _failed(outputs, error)
            continue
        if not reads_quality(outputs):  # the scenario may have turned it on again
            variant = for_hydraulics(variant)
        settings = id(variant.fluid), id(variant.options), id(variant.simulation)
        alike[(number,) if variant.heat else settings][number] = variant  # a scenario may turn heat on
    for variants in alike.values():
        outcomes.update(zip(variants, _run_together(list(variants.values()), outputs)))
    return [outcomes[number] for number in range(len(scenarios))]


def _run_together(variants: list[Model], outputs: Sequence[Output]) -> list[Outcome]:
    """Small steady networks side by side cost little more than one: each array operation serves all."""
    try:
        if len(variants) == 1:
            record = run_through(variants[0])
            return [Outcome([output.read(record) for output in outputs], _text(record.warnings))]
        whole = variants[0].copy()
        whole.layout = Layout.side_by_side([variant.layout for variant in variants])
        runner = Runner(whole)
        record = runner.finish()
    except PipenetError as error:
        if len(variants) == 1:
            return [_failed(outputs, error)]
        if not isinstance(error, SolveError) or len(variants) <= 8:
            return [outcome for variant in variants for outcome in _run_together([variant], outputs)]
        half = len(variants) // 2
        return _run_together(variants[:half], outputs) + _run_together(variants[half:], outputs)
    values = np.full((len(variants), len(outputs)), np.nan)
    for column, output in enumerate(outputs):
        table = record.nodes if output.is_node else record.links
        if output.key in table.quantities:
            values[:, column] = table[output.key][
                0, [table.index[f"{n}:{output.name}"] for n in range(len(variants))]
            ]
    found = defaultdict[str, list[Concern]](list)
    for concern in runner.moment.concerns():
        number, _, name = str(concern.component).partition(":")
        amounts = {key: _unprefixed(amount, number) for key, amount in concern.amounts.items()}
        found[number].append(replace(concern, component=name, amounts=amounts))
    shared, outcomes = slips_of_structure(variants[0]), []
    units = whole.units()
    for place, (variant, row) in enumerate(zip(variants, values.tolist())):
        concerns = [*shared, *slips_of_values(variant), *overridden(variant, {}), *found[str(place)]]
        outcomes.append(Outcome(row, _text(notices(concerns, units))))
    return outcomes


def _unprefixed(amount: Amount, number: str) -> Amount:
    return Amount(amount.value.replace(f"'{number}:", "'"), "text") if amount.kind == "text" else amount


def _failed(outputs: Sequence[Output], error: Exception) -> Outcome:
    return Outcome([np.nan] * len(outputs), error=str(error).replace("\n", "; "))


def _text(warnings: Sequence[Notice]) -> str:
    """What concerns the whole network is the same in every row, and is left out."""
    warnings = sorted(warning for warning in warnings if warning.component)
    texts = [f"{component}: {message}" for component, message in warnings[:_MOST_WARNINGS]]
    return "; ".join(texts + [f"and {len(warnings) - len(texts)} more"] * (len(warnings) > len(texts)))
