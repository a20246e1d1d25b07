"""Water quality: its options, [QUALITY], [SOURCES] and [MIXING]."""

from __future__ import annotations

from typing import Any

from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.components.nodes.tank import Tank
from pipenet.errors import InputError, shown
from pipenet.formats.inp import quality_units
from pipenet.formats.inp.elements import Draft, Elements
from pipenet.formats.inp.lenient import Lenient, Names, accepted, amount
from pipenet.formats.inp.options import FileOptions
from pipenet.formats.inp.quality_units import MIXING_MODELS, SOURCE_TYPES, QualityScales
from pipenet.formats.inp.reactions import Reactions
from pipenet.formats.inp.sections import Row, Sections, as_number
from pipenet.model.quality import Quality
from pipenet.parameters.measured import Measured
from pipenet.units.spellings import look_up as unit_spelt

_KINDS = {"NONE": "none", "AGE": "age", "TRACE": "trace"}
"""EPANET knows each by the start of a word, and takes any other word as a chemical's name."""
_ORDERS = ("bulk_order", "tank_order", "wall_order")


class WaterQuality:
    """Gives the drafts what is theirs, and keeps the rest as `quality`. That is None if there is nothing."""

    def __init__(self, sections: Sections, elements: Elements, options: FileOptions) -> None:
        self._elements = elements
        self._lenient = lenient = Lenient(sections)
        self._nodes = Names(elements.nodes, "node", lenient)
        self._patterns = Names(elements.patterns, "pattern", lenient)
        self._kind, self._unit = "none", "mg/L"
        self._settings: dict[str, Any] = {}
        self._initial: dict[str, Measured] = {}
        self._sources: dict[str, dict[str, Any]] = {}
        self._mixing: dict[str, dict[str, Any]] = {}
        lenient.each("OPTIONS", self._read_kind, options.of_quality["QUALITY"])
        lenient.each("OPTIONS", self._read_diffusivity, options.of_quality["DIFFUSIVITY"])
        self.scales = QualityScales(self._unit, elements.scales)
        lenient.each("QUALITY", self._read_initial)
        lenient.each("SOURCES", self._read_source)
        lenient.each("MIXING", self._read_mixing)
        self._reactions = Reactions(lenient, elements, self.scales)
        self.quality: Quality | None = None
        if self._kind != "none" or self._has_data():
            self._give_to_drafts()
            self.quality = self._quality()

    def _read_kind(self, row: Row) -> None:
        word = row.words[1].upper()
        kind = next((kind for start, kind in _KINDS.items() if word.startswith(start)), "chemical")
        self._kind, self._settings["source"] = (
            "none",
            None,
        )  # if this line is at fault, an earlier one is not meant
        if kind == "trace":
            self._settings["source"] = self._nodes.one(row.word(2, "the node to trace"))
        elif kind == "chemical":
            self._read_chemical(row.words[1:])
        self._kind = kind

    def _read_chemical(self, words: list[str]) -> None:
        """Its name and then its unit. The word CHEMICAL may come first, or stand for the name."""
        name, *rest = words
        if name.upper() == "CHEMICAL"[: max(len(name), 4)]:
            is_unit = len(rest) == 1 and ("/" in rest[0] or unit_spelt(rest[0], "concentration"))
            name, *rest = ["", *rest] if is_unit or not rest else rest
        if name.strip():
            self._settings["name"] = name
        if rest:
            unit = rest[0].lower().replace("µ", "u").replace("μ", "u")
            self._unit = "ug/L" if unit in ("ug/l", "ppb") else "mg/L"

    def _read_diffusivity(self, row: Row) -> None:
        number = amount(row, 1, "diffusivity")
        is_relative = number > quality_units.RELATIVE_DIFFUSIVITY_FROM
        scale = quality_units.DIFFUSIVITY if is_relative else self._elements.scales.length**2
        self._settings["diffusivity"] = (
            None if number == 1 else accepted(Quality, "diffusivity", number * scale)
        )

    def _read_initial(self, row: Row) -> None:
        is_range = len(row.words) > 2
        names = self._nodes.between(*row.words[:2]) if is_range else [self._nodes.one(row.words[0])]
        number = amount(row, 2 if is_range else 1, "quality")
        if self._kind == "age":
            value = Measured.of(number * quality_units.HOUR, "age")
        else:
            value = Measured.of(number * self.scales.concentration, "concentration")
        self._initial |= dict.fromkeys(names, accepted(Junction, "quality", value) if number else value)

    def _read_source(self, row: Row) -> None:
        draft = self._elements.nodes[self._nodes.one(row.words[0])]
        is_typed = row.word(1, "strength")[:1].isalpha() and as_number(row.words[1]) is None
        key = SOURCE_TYPES[row.keyword(1, "source type", SOURCE_TYPES) if is_typed else "CONCEN"]
        place = 2 if is_typed else 1
        strength = amount(row, place, "strength")
        if key == "source_quality" and draft.kind is Tank:
            key = "dose"  # EPANET adds it to what leaves the tank
        if key == "dose_rate":
            value = strength * self.scales.dose_rate
        else:
            value = Measured.of(strength * self.scales.concentration, "concentration")
        source = {key: accepted(Junction, key, value)}
        if (pattern := "".join(row.words[place + 1 : place + 2])) not in ("", "*"):
            source["quality_pattern"] = self._patterns.one(pattern)
        self._sources[draft.name] = source if strength else {}  # to EPANET, one of no strength is not there

    def _read_mixing(self, row: Row) -> None:
        name = self._nodes.one(row.words[0])
        is_in_two = row.word(1, "mixing model").upper().startswith("2COMP")
        model = MIXING_MODELS["2COMP" if is_in_two else row.keyword(1, "mixing model", MIXING_MODELS)]
        mixing: dict[str, Any] = {} if model == "stirred" else {"mixing": model}
        if mixing and self._elements.nodes[name].kind is not Tank:
            raise InputError(f"{shown(name)} is not a tank")
        if model == "two_compartment":
            mixing["mixing_fraction"] = self._mixing_fraction(row)
        self._mixing[name] = mixing

    def _mixing_fraction(self, row: Row) -> Any:
        fraction = amount(row, 2, "fraction") if len(row.words) > 2 else 1.0
        if 0 < fraction <= 1:
            return accepted(Tank, "mixing_fraction", fraction)
        cause = f"has the fraction {shown(row.words[2])}, which must be above 0 and at most 1"
        self._lenient.notice(row, "MIXING", f"{cause}; so the whole tank mixes, as in EPANET")
        return 1.0

    def _has_data(self) -> bool:
        """Programs that write .inp files fill these sections with zeros, and orders that nothing uses."""
        settings = self._reactions.settings
        return (
            any(value is not None for value in self._settings.values())
            or any(value for key, value in settings.items() if not (key in _ORDERS and value == 1))
            or any(rate for *_, rate in self._reactions.own)
            or any(any(given.values()) for given in (self._initial, self._sources, self._mixing))
        )

    def _give_to_drafts(self) -> None:
        nodes = self._elements.nodes
        for given in self._sources, self._mixing:
            for name, values in given.items():
                nodes[name].values |= values
        for name, value in self._initial.items():
            if value:
                nodes[name].values["quality"] = value
                if self._supplies_none_of_its_own(nodes[name]):
                    nodes[name].values.setdefault("source_quality", Measured.of(0.0, value.kind))
        for draft, key, rate in self._reactions.own:
            draft.values[key] = rate

    def _supplies_none_of_its_own(self, node: Draft) -> bool:
        """In EPANET water enters a junction clean, and a booster's dose replaces a reservoir's quality."""
        values = node.values
        if node.kind is Reservoir:
            return self._kind != "age" and bool(values.keys() & {"dose", "dose_rate"})
        return any(map(self._may_be_inflow, (values, *values.get("demands", ()))))

    def _may_be_inflow(self, draw: dict[str, Any]) -> bool:
        if not (demand := draw.get("demand")):
            return False
        multipliers = self._elements.patterns.get(draw["pattern"]) or [1.0]
        return bool(min(multipliers) < 0 if demand > 0 else max(multipliers) > 0)

    def _quality(self) -> Quality:
        of_reactions = {
            key: value for key, value in self._reactions.settings.items() if value or key in _ORDERS
        }
        return Quality(kind=self._kind, **self._settings, **of_reactions, pipes_start="to")
