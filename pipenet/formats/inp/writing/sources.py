"""[SOURCES]. EPANET has one source to a node, and at a reservoir that takes the place of its own quality."""

from __future__ import annotations

from typing import Any

from pipenet.components.carried import DOSES
from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.components.nodes.tank import Tank
from pipenet.errors import InputError, listed
from pipenet.formats.inp.quality_units import SOURCE_TYPES, QualityScales
from pipenet.formats.inp.writing.page import Page
from pipenet.model.quality import Quality
from pipenet.model.quality_inputs import of_kind, start_of
from pipenet.model.supplies import may_feed

_WORDS = {key: word for word, key in SOURCE_TYPES.items()}
_NEXT_TO_NONE = 1e-12
"""For a strength or a multiplier of 0, at which EPANET leaves a reservoir with the quality that it had."""


def supply_of(node: Any, kind: str) -> float:
    """That of the water which enters the network there."""
    given = of_kind(vars(node).get("source_quality"), kind)
    return (of_kind(vars(node).get("quality"), kind) or 0.0) if given is None else given


def write_sources(page: Page, quality: Quality, scales: QualityScales) -> None:
    sources, layout = _Sources(page, quality, scales), page.model.layout
    for name, node in zip(layout.node_names, layout.nodes):
        try:
            sources.write(name, node)
        except InputError as error:
            if quality.kind == "chemical":
                page.refuse(name, str(error))
            else:
                page.note(f"its source is left out, as EPANET cannot express {error}", name)
        if quality.kind == "age":
            sources.note_ages(name, node)


class _Sources:
    def __init__(self, page: Page, quality: Quality, scales: QualityScales) -> None:
        self._page, self._quality, self._scales = page, quality, scales

    def write(self, name: str, node: Any) -> None:
        if not isinstance(node, Junction | Reservoir | Tank):
            return
        if node.quality_pattern and node.quality_pattern not in self._page.patterns:
            raise InputError(f"the pattern {listed([node.quality_pattern])}, which is not defined")
        doses = {key: getattr(node, key) for key in DOSES if getattr(node, key)}
        supply = supply_of(node, "concentration")
        if isinstance(node, Reservoir):
            self._write_reservoir(name, node, supply, doses)
            return
        is_kept = isinstance(node, Junction) and node.source_quality is not None and not doses
        strengths = {"source_quality": supply} if supply and (is_kept or self._may_feed(node)) else {}
        for key, strength in _only_one(strengths | doses).items():
            self._row(name, key, strength, self._page.patterns.get(node.quality_pattern))

    def note_ages(self, name: str, node: Any) -> None:
        if self._may_feed(node) and supply_of(node, "age"):
            self._page.note("in EPANET the water that it supplies has no age", name)

    def _write_reservoir(self, name: str, node: Reservoir, supply: float, doses: dict[str, float]) -> None:
        own, pattern = start_of(node, self._quality, "concentration"), node.quality_pattern
        multipliers = list(self._page.model.patterns[pattern].values) if pattern else [1.0]
        if not doses:
            if not (supply or own) or (supply == own and not pattern and node.source_quality is None):
                return
            key, strength = "source_quality", supply
        elif "dose_rate" in doses:
            ((key, strength),) = _only_one({"source_quality": supply} | doses if supply else doses).items()
        elif not supply and (doses.keys() == {"dose"} or (len(doses) == 1 and not (own or pattern))):
            ((key, strength),) = doses.items()
        else:  # EPANET's own SETPOINT flickers here, so it is told the outcome
            outcomes = [max(supply + node.dose * times, node.dose_to * times) for times in multipliers]
            key, strength = "source_quality", max(outcomes)
            multipliers = [outcome / (strength or 1.0) for outcome in outcomes]
        self._row(name, key, strength, pattern and self._pattern_of_reservoir(name, pattern, multipliers))

    def _pattern_of_reservoir(self, name: str, pattern: str, multipliers: list[float]) -> str:
        page, given = self._page, self._page.model.patterns[pattern]
        if self._quality.kind == "chemical" and 0 in multipliers:
            page.note("its source gets a pattern that is never quite 0, or EPANET would leave it on", name)
            multipliers = [multiplier or _NEXT_TO_NONE for multiplier in multipliers]
        if multipliers == list(given.values):
            return page.patterns[pattern]
        return page.pattern(f"{name}.quality", given.replace(values=multipliers))

    def _may_feed(self, node: Any) -> bool:
        return may_feed(node, self._page.model.patterns)

    def _row(self, name: str, key: str, strength: float, pattern: str | None) -> None:
        scale = self._scales.dose_rate if key == "dose_rate" else self._scales.concentration
        self._page.row(
            "SOURCES", self._page.nodes[name], _WORDS[key], strength / scale or _NEXT_TO_NONE, pattern
        )


def _only_one(strengths: dict[str, float]) -> dict[str, float]:
    if len(strengths) > 1:
        parts = [
            "the quality that it supplies" if key == "source_quality" else f"`{key}`" for key in strengths
        ]
        raise InputError(f"{' and '.join(parts)} at one node; move a dose to a junction beside it")
    return strengths
