"""An .inp file in the making: its units, names and rows, and what could not be said in it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from pipenet.components.pumps.pump import Pump
from pipenet.errors import InputError, Problem, listed, printable
from pipenet.formats.inp.scales import WATER_WEIGHT, Scales
from pipenet.formats.inp.sections import HYDRAULIC, QUALITY
from pipenet.model.model import Model
from pipenet.model.schedule import Pattern
from pipenet.physics import epanet

_LONGEST_NAME = 31
_DIGITS = 12
_ILLEGAL = re.compile(r'[\x00-\x20;"\x7f]|^\[')
_NOT_A_TITLE = '[;" '
"""A line that starts so is a section's heading or a comment, even inside quotes."""


def as_written(number: float) -> float:
    """What EPANET will read for it."""
    return float(f"{number:.{_DIGITS}g}")


class Names(dict[str, str]):
    """From our names to unique ones that EPANET accepts."""

    def __init__(self, names: Collection[str]) -> None:
        super().__init__((name, name) for name in names if legal(name) == name)
        self._taken = set(self)
        self.changed = [name for name in names if name not in self]
        self.update((name, self.fresh(name)) for name in self.changed)

    def fresh(self, hint: str) -> str:
        name, number = legal(hint), 1
        while name in self._taken:
            number += 1
            name = legal(hint, f"~{number}")
        self._taken.add(name)
        return name


def legal(name: str, ending: str = "") -> str:
    fitted = _ILLEGAL.sub("_", name).encode("utf-8", "replace")[: _LONGEST_NAME - len(ending)]
    return fitted.decode("utf-8", "ignore") + ending


class Page:
    def __init__(self, model: Model) -> None:
        self.model, self.site, layout = model, model.site, model.layout
        self._rows = defaultdict[str, list[str]](list)
        self._notices = defaultdict[str, list[str]](list)
        self._refusals: list[Problem] = []
        self.nodes, self.links = Names(layout.node_names), Names(layout.link_names)
        self.patterns, self._curves = Names(model.patterns), Names(())
        self.all_patterns = dict(model.patterns)
        """With those that only the file has."""
        for name in *self.nodes.changed, *self.links.changed, *self.patterns.changed:
            self.note("renamed, as EPANET allows 31 characters and no spaces", name)

        unit = (model.simulation and model.simulation.epanet_units) or "lps"
        if unit not in epanet.US_FLOW_UNITS and any(
            isinstance(link, Pump) and link.power for link in layout.links
        ):
            self.note("the file is in US units, as EPANET 2.3.5 misreads a pump's power in kW")
            unit = "gpm"
        gravity = self.site.density * epanet.GRAVITY / WATER_WEIGHT
        self.scales = Scales(unit, None, self.site.specific_weight, gravity)
        if title := printable(model.title).lstrip(_NOT_A_TITLE):
            self._rows["TITLE"].append(title[:250])

    def row(self, section: str, *words: object) -> None:
        cells = [
            f"{word:.{_DIGITS}g}" if isinstance(word, float) else str(word)
            for word in words
            if word is not None
        ]
        self._rows[section].append(" ".join(cells) if section in ("RULES", "CONTROLS") else "\t".join(cells))

    def curve(self, hint: str, points: Iterable[tuple[float, float]], x_scale: float, y_scale: float) -> str:
        name = self._curves.fresh(hint.lstrip("*") or "curve")  # to a tank, a star means no curve
        for x, y in points:
            self.row("CURVES", name, x / x_scale, y / y_scale)
        return name

    def pattern(self, hint: str, pattern: Pattern) -> str:
        name = self.patterns.fresh(hint)
        self.patterns[name], self.all_patterns[name] = name, pattern
        return name

    def note(self, text: str, name: str | None = None) -> None:
        self._notices[text] += [name] if name else []

    def refuse(self, name: str | None, what: str) -> None:
        self._refusals.append(Problem(f"EPANET cannot express {what}", name))

    def notices(self) -> list[str]:
        return [f"{listed(names)}: {text}" if names else text for text, names in self._notices.items()]

    def text(self) -> str:
        if self._refusals:
            raise InputError(*dict.fromkeys(self._refusals))
        sections = (name for name in (*HYDRAULIC, *QUALITY) if self._rows[name])
        blocks = ["\n".join([f"[{name}]", *self._rows[name]]) for name in sections]
        return "\n\n".join([*blocks, "[END]\n"])
