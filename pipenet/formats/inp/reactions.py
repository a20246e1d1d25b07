"""[REACTIONS]."""

from __future__ import annotations

import math
from typing import Any

from pipenet.components.nodes.tank import Tank
from pipenet.components.pipes.pipe import Pipe
from pipenet.errors import InputError, shown
from pipenet.formats.inp.elements import Draft, Elements
from pipenet.formats.inp.lenient import Lenient, Names, accepted
from pipenet.formats.inp.quality_units import QualityScales
from pipenet.formats.inp.sections import Row, match
from pipenet.model.quality import Quality
from pipenet.parameters.measured import Measured
from pipenet.physics.tolerances import ROUND_OFF

_OF_THE_LAWS = ("ORDER", "LIMITING")
_KEYWORDS = (*_OF_THE_LAWS, "GLOBAL", "ROUGHNESS", "BULK", "WALL", "TANK")
_MILLIFEET_IN_AN_INCH = 1000 / 12


class Reactions:
    """Keeps the network's parameters as `settings`, and those of pipes and tanks as `own`."""

    def __init__(self, lenient: Lenient, elements: Elements, scales: QualityScales) -> None:
        self._lenient, self._elements, self._scales = lenient, elements, scales
        self._links = Names(elements.links, "pipe", lenient)
        self._nodes = Names(elements.nodes, "tank", lenient)
        self._orders = {"BULK": 1.0, "TANK": 1.0, "WALL": 1.0}
        self._order_rows: dict[str, Row] = {}
        self._only_growing: set[str] = set()
        self._tank_rate = Measured.of(0.0, "rate")
        self.settings: dict[str, Any] = {}
        self.own: list[tuple[Draft, str, Measured]] = []
        lenient.each("REACTIONS", self._read_law)  # first, as a rate's unit depends on its order
        self._settle_orders()
        lenient.each("REACTIONS", self._read_rate)
        self.own = [*self._rates_of_tanks(), *self._rates_from_roughness(), *self.own]  # the last one counts

    def _read_law(self, row: Row) -> None:
        key, last = match(row.words[0], _KEYWORDS), max(len(row.words) - 1, 2)
        if key == "LIMITING":
            limit = float(row.number(last, "limit")) * self._scales.concentration
            self.settings["limit"] = accepted(Quality, "limit", limit)
        elif key == "ORDER":
            where, order = row.keyword(1, "order", self._orders), float(row.number(last, "order"))
            if where == "WALL" and order not in (0, 1):
                raise InputError(f"the order at a wall must be 0 or 1, not {shown(row.words[last])}")
            # Any negative order means Michaelis-Menten.
            self._orders[where] = accepted(Quality, "bulk_order", order if order >= 0 else -1.0)
            self._order_rows[where] = row

    def _settle_orders(self) -> None:
        orders = self._orders
        for where in "BULK", "TANK":
            if orders[where] < 0 and self.settings.get("limit", 0.0) < 0:
                text = "asks for Michaelis-Menten's law with a negative Limiting Potential, so it is left out"
                self._lenient.notice(self._order_rows[where], "REACTIONS", text)
                orders[where] = 1.0
            elif orders[where] < 0 and not self.settings.get("limit"):
                orders[where] = 0.0
                self._only_growing.add(where)
                self._lenient.notice(
                    self._order_rows[where],
                    "REACTIONS",
                    "asks for Michaelis-Menten's law, but there is no Limiting Potential to be its constant; "
                    "so growth is of order 0 and there is no decay, as in EPANET",
                )
        for key, order, usual in (
            ("bulk_order", orders["BULK"], 1),
            ("tank_order", orders["TANK"], orders["BULK"]),
            ("wall_order", orders["WALL"], 1),
        ):
            if order != usual:
                self.settings[key] = order

    def _read_rate(self, row: Row) -> None:
        key = row.keyword(0, "reaction", _KEYWORDS)
        if key in _OF_THE_LAWS:
            return
        number = float(row.number(max(len(row.words) - 1, 2), "rate"))
        if key == "ROUGHNESS":
            self.settings["roughness_correlation"] = self._rate("WALL", number)
        elif key != "GLOBAL":
            rate, parameter = self._rate(key, number), "wall_rate" if key == "WALL" else "bulk_rate"
            self.own += [(draft, parameter, rate) for draft in self._named(row, key)]
        elif row.keyword(1, "reaction", ("BULK", "WALL")) == "WALL":
            self.settings["wall_rate"] = self._rate("WALL", number)
        else:
            self.settings["bulk_rate"], self._tank_rate = (
                self._rate("BULK", number),
                self._rate("TANK", number),
            )

    def _rate(self, where: str, number: float) -> Any:
        order = self._orders[where]
        if where == "WALL":
            rate = Measured.of(number * self._scales.wall_rate(order), "wall_rate" if order else "wall_flux")
            return accepted(Quality, "wall_rate", rate)
        if where in self._only_growing:
            number = max(number, 0.0)
        return accepted(Quality, "bulk_rate", Measured.of(number * self._scales.bulk_rate(order), "rate"))

    def _named(self, row: Row, key: str) -> list[Draft]:
        """The one pipe or tank of a row, or those in its range."""
        elements = self._elements
        kind, names, drafts = (
            (Tank, self._nodes, elements.nodes) if key == "TANK" else (Pipe, self._links, elements.links)
        )
        if len(row.words) > 3:
            return [drafts[name] for name in names.between(*row.words[1:3]) if drafts[name].kind is kind]
        draft = drafts[names.one(row.words[1])]
        if draft.kind is not kind:
            raise InputError(f"{shown(draft.name)} is not a {kind.__name__.lower()}")
        return [draft]

    def _rates_of_tanks(self) -> list[tuple[Draft, str, Measured]]:
        """In µg/L, one number is two different rates if tanks have an order of their own."""
        if self._tank_rate == self.settings.get("bulk_rate", 0.0):
            return []
        tanks = (draft for draft in self._elements.nodes.values() if draft.kind is Tank)
        return [(tank, "bulk_rate", self._tank_rate) for tank in tanks]

    def _rates_from_roughness(self) -> list[tuple[Draft, str, Measured]]:
        """In US units EPANET's ε/d is millifeet over inches, where ours is a true ratio."""
        factor = self.settings.get("roughness_correlation")
        if not (factor and self._elements.scales.is_us):
            return []
        rates = []
        for pipe in self._elements.links.values():
            roughness, diameter = pipe.values.get("roughness", 0.0), pipe.values.get("diameter", 0.0)
            if roughness > 0 and diameter > 0:
                # The logarithm is 0 where the two numbers are alike, and EPANET's rate is then infinite.
                logarithm = abs(math.log(roughness / diameter * _MILLIFEET_IN_AN_INCH))
                rates.append(
                    (pipe, "wall_rate", Measured.of(factor / max(logarithm, ROUND_OFF), factor.kind))
                )
        return rates
