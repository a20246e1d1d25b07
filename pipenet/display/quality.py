"""Water quality in a few lines: its extremes, and where it all went."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipenet.components.nodes.outlet import Outlet
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.display.columns import Sheet, label, text_sheet
from pipenet.display.events import clock_text
from pipenet.display.places import Line, draws, late_in_the_run, place_of, time_of
from pipenet.errors import listed
from pipenet.formats.export import in_units, kind_shown
from pipenet.model.model import Model
from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.solver.recording.record import Record
from pipenet.units import Units, displayed, readable

_DIGITS = 4
_ALIKE = 1e-6
"""The share within which two values are one, and under which a balance leaves nothing unexplained."""
_BALANCES = {"chemical": ("mass", "mass", "dose_rate"), "trace": ("traced water", "volume", "flow")}
"""What is counted, and its kind over time and in a steady state. Age times volume means little to anyone."""


def has_quality(record: Record) -> bool:
    return "quality" in record.nodes.quantities


def carries_anything(record: Record) -> bool:
    """Many .inp files ask for a chemical, and give it no source."""
    return has_quality(record) and bool((record.nodes.peaks("quality") > 0).any())


def title_of(model: Model, quantity: str) -> str:
    """As `label`; but a quality goes by what it is."""
    quality = model.quality
    if quantity != "quality" or quality is None:
        return label(quantity)
    if quality.kind == "trace":
        return f"share from {quality.source}"
    return (quality.name or "concentration") if quality.kind == "chemical" else "age"


def quality_sheets(record: Record, units: Units) -> list[Sheet]:
    """One sheet; or none where the run follows no quality."""
    lines = list(_Figures(record, units).lines()) if has_quality(record) else []
    return [text_sheet("Water quality", ("figure", "value", "where"), lines)] if lines else []


def telling_nodes(record: Record) -> list[int]:
    """The draw-offs with the highest and the lowest quality late in a run."""
    if not carries_anything(record) or not len(nodes := np.flatnonzero(_consumers(record))):
        return []
    late = np.nan_to_num(record.nodes["quality"][late_in_the_run(record)[0] :, nodes])
    return list(dict.fromkeys(nodes[[late.max(axis=0).argmax(), late.min(axis=0).argmin()]].tolist()))


def _components(record: Record) -> list[object]:
    layout = record.model.layout
    return [layout.nodes[layout.node_index[name]] for name in record.nodes.names]


def _draw_offs(record: Record) -> Bools:
    return np.array([draws(node) or isinstance(node, Outlet) for node in _components(record)], bool)


def _consumers(record: Record) -> Bools:
    """With no draw-off, all but the reservoirs, whose water is their own whatever flows into them."""
    if (draw_offs := _draw_offs(record)).any():
        return draw_offs
    return np.array([not isinstance(node, Reservoir) for node in _components(record)], bool)


class _Figures:
    def __init__(self, record: Record, units: Units) -> None:
        assert record.model.quality
        self._record, self._units, self._followed = record, units, record.model.quality.kind
        self._values: Floats = record.nodes["quality"]
        self._title = title_of(record.model, "quality")

    def lines(self) -> Iterator[Line]:
        if not self._values.size:  # only links were recorded
            yield from self._of_the_balance()
        elif self._record.model.duration and np.isnan(self._values[-1]).all():
            first = self._record.times[np.isnan(self._values).all(axis=1).argmax()]
            yield self._title, "unknown", f"from {clock_text(first)} on; see the warnings"
        elif self._followed == "chemical" and not (self._values.any() or any(self._record.balance or ())):
            yield self._title, "none", "nothing brings it in; give a source a quality, or a node a dose"
        else:
            yield from self._of_unknowns()
            yield from self._of_extremes()
            yield from self._of_the_mean()
            yield from self._of_the_balance()

    def _of_unknowns(self) -> Iterator[Line]:
        record = self._record
        names = [record.nodes.names[node] for node in np.flatnonzero(np.isnan(self._values[-1])).tolist()]
        if names:
            count = f"at {len(names):,} node{'s' * (len(names) > 1)}"
            yield f"no steady {self._title}", count, listed([place_of(record.model, n) for n in names], 4)

    def _of_extremes(self) -> Iterator[Line]:
        record, consumers = self._record, _consumers(self._record)
        at_draw_offs = " at a draw-off" if _draw_offs(record).any() else ""
        anywhere, (late, lately) = np.ones(len(consumers), bool), late_in_the_run(record)
        highest, lowest = f"highest {self._title}", f"lowest {self._title}"
        lows = [(lowest + at_draw_offs, consumers, -1, 0), (f"lowest {lately}", consumers, -1, late)]
        wanted = {
            "age": [("oldest water", anywhere, 1, 0), (f"oldest water{at_draw_offs}", consumers, 1, 0)],
            "chemical": [(highest, anywhere, 1, 0), *lows],
            "trace": [(highest + at_draw_offs, consumers, 1, 0), *lows],
        }
        told = set()
        for what, among, sign, first_row in wanted[self._followed]:
            if (found := self._extreme(among, sign, first_row)) and (sign, found[0]) not in told:
                told.add((sign, found[0]))
                yield what, *found

    def _extreme(self, among: Bools, sign: int, first_row: int) -> tuple[str, str] | None:
        """How much, and where it is first reached."""
        record, values = self._record, sign * self._values[first_row:, among]
        if not np.isfinite(values).any():
            return None
        peak = np.nanmax(values)
        row, column = np.argwhere(values >= peak - _ALIKE * abs(peak))[0] + [first_row, 0]
        where = place_of(record.model, record.nodes.names[np.flatnonzero(among)[column]]) + time_of(
            record, row
        )
        is_last = row == len(record.times) - 1
        if self._followed == "age" and is_last and 0 < record.times[row] * (1 - _ALIKE) <= peak:
            where += "; as old as the run, so a longer one may find older"
        return self._text(sign * peak), where

    def _of_the_mean(self) -> Iterator[Line]:
        """Of all the water that is drawn, each draw-off counting by its flow."""
        record, nodes = self._record, self._record.nodes
        if len(nodes.names) < len(record.model.layout.nodes):
            return
        last = nodes.at_row(-1)
        ways = [key for key in ("demand", "discharge", "inflow") if key in nodes.quantities]
        flow = np.fmax([last[key][0] for key in ways], 0.0).sum(axis=0)
        is_drawn = _draw_offs(record) & (flow > 0) & np.isfinite(self._values[-1])
        if is_drawn.sum() > 1:
            mean = np.average(self._values[-1, is_drawn], weights=flow[is_drawn])
            yield f"mean {self._title}", self._text(mean), "of all the water drawn" + time_of(record, -1)

    def _of_the_balance(self) -> Iterator[Line]:
        balance = self._record.balance
        if not (balance and np.isfinite(balance).all()):
            return
        if self._followed in _BALANCES:
            what, of_a_run, of_a_steady_state = _BALANCES[self._followed]
            kind = of_a_run if self._record.model.duration else of_a_steady_state
            formed, reacted = max(-balance.reacted, 0.0), max(balance.reacted, 0.0)
            sides = {
                f"{what} in": {
                    "at the start": balance.initial,
                    "supplied": balance.supplied,
                    "formed": formed,
                },
                f"{what} out": {"drawn": balance.drawn, "reacted": reacted, "left at the end": balance.final},
            }
            for title, terms in sides.items():
                yield title, *self._sum_of(terms, kind)
        if abs(balance.error) > _ALIKE:
            yield "unexplained", f"{100 * balance.error:.2g} %", "of the largest term of the balance"

    def _sum_of(self, terms: dict[str, float], kind: str) -> tuple[str, str]:
        """The total, and its parts in the same unit."""
        total = sum(terms.values())
        units = self._in(kind, displayed(total, kind, self._units)[1])
        names = [name for name, term in terms.items() if term > SUMMED_ROUND_OFF * total]
        parts = [f"{readable(terms[name], kind, units, _DIGITS)} {name}" for name in names]
        return readable(total, kind, units, _DIGITS), " + ".join(parts if parts[1:] else names)

    def _text(self, value: float) -> str:
        """In the unit of the tables."""
        nodes = self._record.nodes
        kind = kind_shown(nodes, "quality")
        unit = in_units(self._record, nodes, "quality", value, self._units)[1]
        return readable(value, kind, self._in(kind, unit), _DIGITS)

    def _in(self, kind: str, unit: str) -> Units:
        return replace(self._units, chosen={**self._units.chosen, kind: unit})
