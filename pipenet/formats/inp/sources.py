"""[SOURCES]."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.components.nodes.tank import Tank
from pipenet.errors import InputError, shown
from pipenet.formats.inp.elements import Draft, Elements
from pipenet.formats.inp.lenient import Lenient, Names, accepted, amount
from pipenet.formats.inp.quality_units import SOURCE_TYPES, QualityScales
from pipenet.formats.inp.sections import Row
from pipenet.parameters.measured import Measured


class Sources:
    def __init__(self, lenient: Lenient, elements: Elements, scales: QualityScales) -> None:
        self._lenient, self._elements, self._scales = lenient, elements, scales
        self._nodes = Names(elements.nodes, "node", lenient)
        self._patterns = Names(elements.patterns, "pattern", lenient)
        self._rows: dict[str, Row] = {}
        self.given: dict[str, dict[str, Any]] = {}
        """For each node, the parameters that its last row gives."""
        lenient.each("SOURCES", self._read)

    def parameters(self, starts: Mapping[str, Measured]) -> dict[str, dict[str, Any]]:
        """As `given`, with what keeps nodes from supplying the quality that they start with."""
        parameters = dict(self.given)
        for name, start in starts.items():
            source = self.given.get(name, {})
            if not self._supplies_none_of(start, self._elements.nodes[name], source):
                continue
            if start.kind == "age" and "source_quality" in source:
                text = "is left out, as this run follows age, and the water that enters there has no age"
                self._lenient.notice(self._rows[name], "SOURCES", text)
                source = {}
            parameters[name] = {"source_quality": Measured.of(0.0, start.kind)} | source
        return parameters

    def _read(self, row: Row) -> None:
        draft = self._elements.nodes[self._nodes.one(row.words[0])]
        is_typed = row.word(1, "strength")[:1].isalpha()
        key = SOURCE_TYPES[row.keyword(1, "source type", SOURCE_TYPES) if is_typed else "CONCEN"]
        if key == "source_quality" and draft.kind is Tank:
            key = "dose"  # EPANET adds it to what leaves the tank
        place = 2 if is_typed else 1
        strength = amount(row, place, "strength")
        if key == "dose_rate":
            value = strength * self._scales.dose_rate
        else:
            value = Measured.of(strength * self._scales.concentration, "concentration")
        source = {key: accepted(Junction, key, value)}
        if len(row.words) > place + 1 and row.words[place + 1] not in ("", "*"):
            source["quality_pattern"] = self._pattern(row.words[place + 1])
        self._rows[draft.name] = row
        self.given[draft.name] = source if strength else {}  # to EPANET, one of no strength is not there

    def _pattern(self, word: str) -> str:
        name = self._patterns.one(word)
        if self._extremes[name][0] < 0:
            raise InputError(f"its pattern {shown(name)} has a negative multiplier")
        return name

    def _supplies_none_of(self, start: Measured, node: Draft, source: Mapping[str, Any]) -> bool:
        """In EPANET water enters a junction clean, and a booster's dose replaces a reservoir's quality."""
        if node.kind is Reservoir:
            return start.kind != "age" and ("dose" in source or "dose_rate" in source)
        return any(map(self._may_be_inflow, (node.values, *node.values.get("demands", ()))))

    def _may_be_inflow(self, draw: Mapping[str, Any]) -> bool:
        if not (demand := draw.get("demand")):
            return False
        least, most = self._extremes.get(draw["pattern"], (1.0, 1.0))
        return bool(demand * least < 0 or demand * most < 0)

    @cached_property
    def _extremes(self) -> dict[str, tuple[float, float]]:
        """Of each pattern's multipliers."""
        patterns = self._elements.patterns.items()
        return {name: (min(values, default=1.0), max(values, default=1.0)) for name, values in patterns}
