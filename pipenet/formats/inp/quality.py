"""Water quality: its options, [QUALITY] and [MIXING], and how all its sections come together."""

from __future__ import annotations

from typing import Any

from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.tank import Tank
from pipenet.errors import InputError, shown
from pipenet.formats.inp import quality_units
from pipenet.formats.inp.elements import Elements
from pipenet.formats.inp.lenient import Lenient, Names, accepted, amount
from pipenet.formats.inp.options import FileOptions
from pipenet.formats.inp.quality_units import KINDS, MIXING_MODELS, QualityScales
from pipenet.formats.inp.reactions import Reactions
from pipenet.formats.inp.sections import Row, Sections
from pipenet.formats.inp.sources import Sources
from pipenet.model.quality import CHLORINE_DIFFUSIVITY, Quality
from pipenet.parameters.measured import Measured
from pipenet.units.spellings import look_up as unit_spelt

_ORDERS = ("bulk_order", "tank_order", "wall_order")


class WaterQuality:
    """Gives the drafts what is theirs, and keeps the rest as `quality`. That is None if there is nothing."""

    def __init__(self, sections: Sections, elements: Elements, options: FileOptions) -> None:
        self._elements = elements
        self._lenient = lenient = Lenient(sections)
        self._nodes = Names(elements.nodes, "node", lenient)
        self._kind, self._unit = "none", "mg/L"
        self._settings: dict[str, Any] = {}
        self._initial: dict[str, Measured] = {}
        self._mixing: dict[str, dict[str, Any]] = {}
        lenient.each("OPTIONS", self._read_kind, options.of_quality["QUALITY"])
        lenient.each("OPTIONS", self._read_diffusivity, options.of_quality["DIFFUSIVITY"])
        self.scales = QualityScales(self._unit, elements.scales)
        lenient.each("QUALITY", self._read_initial)
        self._sources = Sources(lenient, elements, self.scales)
        lenient.each("MIXING", self._read_mixing)
        self._reactions = Reactions(lenient, elements, self.scales)
        self.quality: Quality | None = None
        if self._kind != "none" or self._has_data():
            self._give_to_drafts()
            self.quality = self._quality()

    def _read_kind(self, row: Row) -> None:
        word = row.words[1].upper()
        kind = next((kind for start, kind in KINDS.items() if word.startswith(start)), "chemical")
        # If this line is at fault, an earlier one is not meant.
        self._kind, self._settings["source"] = "none", None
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
        scale = CHLORINE_DIFFUSIVITY if is_relative else self._elements.scales.length**2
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
            or any(any(given.values()) for given in (self._initial, self._sources.given, self._mixing))
        )

    def _give_to_drafts(self) -> None:
        nodes = self._elements.nodes
        starts = {name: value for name, value in self._initial.items() if value}
        for name, value in starts.items():
            nodes[name].values["quality"] = value
        for given in self._sources.parameters(starts), self._mixing:
            for name, values in given.items():
                nodes[name].values |= values
        for draft, key, rate in self._reactions.own:
            draft.values[key] = rate

    def _quality(self) -> Quality:
        of_reactions = {
            key: value for key, value in self._reactions.settings.items() if value or key in _ORDERS
        }
        return Quality(kind=self._kind, **self._settings, **of_reactions, pipes_start="to")
