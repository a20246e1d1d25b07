"""What differs between two designs: in their inputs, their results and their warnings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.pipes.line import Line
from pipenet.components.pipes.pipe import Pipe
from pipenet.display.heat import has_heat, node_temperatures
from pipenet.display.inputs import flat
from pipenet.display.quality import has_quality
from pipenet.formats.export import extreme_over_time, kind_shown
from pipenet.formats.yaml_writer import controls_of
from pipenet.model.concerns import Concern
from pipenet.model.model import SETTINGS, Model
from pipenet.parameters.declared import Declared, written
from pipenet.physics.arrays import Floats
from pipenet.solver.recording.quantities import SINCE_THE_START
from pipenet.solver.recording.record import Record
from pipenet.solver.recording.tables import ResultTable
from pipenet.units import Units, as_typed
from pipenet.units.display import ROUND_OFF_OF

LEAST_SHARE = 1e-4
"""A smaller change may be no more than the error of a run."""
_OF_NODES = ("pressure", "demand", "discharge", "level", "spill")
_OF_LINKS = ("flow", "velocity", "headloss")
_OF_PUMPS = (
    "head",
    "efficiency",
    "input_power",
    "npsh_available",
    "starts",
    "running_time",
    "energy",
    "cost",
)
_BOTH_WAYS = ("pressure", "level", "flow", "head")
"""Over time, the least of these matters as well as the most."""
_OF_ENVELOPES = {"least": "min_pressure", "most": "max_pressure"}
_OF_THE_LEAST = ("efficiency", "npsh_available")
_OF_THE_BALANCE = ("heating", "friction", "loads", "cooling", "losses", "stored")
_LEAST_SPAN = 10.0
"""Kelvin. Of this, the least share that counts is a thousandth of a degree."""


class InputChange(NamedTuple):
    """In words, as the two may be anything. One that is empty is not given."""

    component: str
    parameter: str
    a: str
    b: str


class ResultChange(NamedTuple):
    component: str
    quantity: str
    kind: str
    a: float
    b: float
    share: float
    """The change, over the largest such value anywhere in either design. It is 1 if one has no value."""


def input_changes(a: Model, b: Model, units: Units) -> list[InputChange]:
    spell = partial(as_typed, units=units)

    def described(item: Declared | None, ends: tuple[str, ...] = ()) -> dict[str, str]:
        values = written(item, spell) if item else {}
        named = {"type": getattr(item, "type_name", ""), **dict(zip(("from", "to"), ends)), **values}
        return {key: flat(value, longest=1000) for key, value in named.items() if key != "parts"}

    changes = []
    if (a.heat is None) != (b.heat is None):  # it may give no value at all
        sides = ("" if model.heat is None else "section" for model in (a, b))
        changes.append(InputChange("heat", "added" if b.heat else "removed", *sides))
    for ones, others, ends_a, ends_b in (
        (_settings(a), _settings(b), {}, {}),
        (a.nodes, b.nodes, {}, {}),
        (_as_listed(a), _as_listed(b), a.ends, b.ends),
        (a.patterns, b.patterns, {}, {}),
    ):
        for name in {**ones, **others}:
            if name not in ones or name not in others:
                what = getattr(ones.get(name) or others[name], "type_name", "pattern")
                changes.append(
                    InputChange(
                        name,
                        "removed" if name in ones else "added",
                        what * (name in ones),
                        what * (name in others),
                    )
                )
            elif ones[name] != others[name] or ends_a.get(name) != ends_b.get(name):
                one, other = (
                    described(ones[name], ends_a.get(name, ())),
                    described(others[name], ends_b.get(name, ())),
                )
                keys = [key for key in one | other if one.get(key) != other.get(key)]
                changes += [InputChange(name, key, one.get(key, ""), other.get(key, "")) for key in keys]
    before, after = ([flat(control) for control in controls_of(model, spell)] for model in (a, b))
    changes += [InputChange("controls", "removed", text, "") for text in before if text not in after]
    changes += [InputChange("controls", "added", "", text) for text in after if text not in before]
    if before != after and sorted(before) == sorted(after):
        changes.append(InputChange("controls", "in another order", "", ""))
    return changes


def _settings(model: Model) -> dict[str, Any]:
    return {name: getattr(model, name) for name in SETTINGS}


def _as_listed(model: Model) -> dict[str, Any]:
    """The links, each followed by any parts with only what they give themselves."""
    listed: dict[str, Any] = {}
    for name, link in model.links.items():
        listed[name] = link
        listed.update(zip(model.parts.get(name, ()), getattr(link, "parts", ())))
    return listed


def result_changes(a: Record, b: Record) -> list[ResultChange]:
    """The largest first. Over time, it is the least and the most that are compared, and each total."""
    is_timed = not (a.is_steady and b.is_steady)
    changes: list[ResultChange] = []
    for tables, quantities, names in (
        ((a.nodes, b.nodes), _OF_NODES, [name for name in a.model.nodes if name in b.model.nodes]),
        ((a.links, b.links), _OF_LINKS + _OF_PUMPS, _chief_links(a, b)),
    ):
        for quantity in quantities:
            kind = tables[0].kinds[quantity]
            for word in _statistics(quantity) if is_timed else [""]:
                one, other = (_statistic(table, quantity, word, names) for table in tables)
                if quantity == "pressure":
                    one, other = _or_envelope(a, word, names, one), _or_envelope(b, word, names, other)
                if quantity not in SINCE_THE_START or not (a.is_steady or b.is_steady):
                    changes += _changed(names, f"{word} {quantity}".strip(), kind, one, other)
    changes += _quality_changes(a, b, is_timed=is_timed)
    changes += _heat_changes(a, b, is_timed=is_timed) if has_heat(a) and has_heat(b) else ()
    if a.envelopes and b.envelopes:
        names = [
            n for n, link in a.model.links.items() if n in b.model.links and isinstance(link, Pipe | Line)
        ]
        for word, key in _OF_ENVELOPES.items():
            one, other = (np.array([e.extreme(key, n) for n in names]) for e in (a.envelopes, b.envelopes))
            changes += _changed(names, f"{word} pressure", "pressure", one, other)
    for kind in "empty", "full":
        names = list(dict.fromkeys(e.component or "" for e in a.events + b.events if e.kind == kind))
        one, other = (_first_times(record, kind, names) for record in (a, b))
        changes += _changed(names, f"first {kind}", "time", one, other)
    return sorted(changes, key=lambda change: -round(change.share, 6))


def kind_of_quality_in(record: Record) -> str | None:
    """Only two runs with the same can have their qualities compared."""
    return kind_shown(record.nodes, "quality") if has_quality(record) else None


def _quality_changes(a: Record, b: Record, *, is_timed: bool) -> Iterator[ResultChange]:
    """The extremes of a run may be only those that it started with, so its last values count too."""
    if not (kind := kind_of_quality_in(a)) or kind != kind_of_quality_in(b):
        return
    nodes = [name for name in a.model.nodes if name in b.model.nodes]
    for tables, names, words in (
        ((a.nodes, b.nodes), nodes, ["least", "most", "last"]),
        ((a.links, b.links), _chief_links(a, b), ["last"]),
    ):
        for word in words if is_timed else [""]:
            one, other = (_statistic(table, "quality", word, names) for table in tables)
            yield from _changed(names, f"{word} quality".strip(), kind, one, other)


def _heat_changes(a: Record, b: Record, *, is_timed: bool) -> Iterator[ResultChange]:
    """A temperature's zero is arbitrary, so its change counts against the span of all temperatures."""
    every = np.concatenate(
        [values.ravel() for r in (a, b) for values in (node_temperatures(r), r.links["outlet_temperature"])]
    )
    span = float(
        np.fmax(np.fmax.reduce(every, initial=0.0) - np.fmin.reduce(every, initial=np.inf), _LEAST_SPAN)
    )
    nodes, links = [name for name in a.model.nodes if name in b.model.nodes], _chief_links(a, b)
    for tables, names, quantity, words, against in (
        ((a.nodes, b.nodes), nodes, "temperature", ["least", "most", "last"], span),
        ((a.nodes, b.nodes), nodes, "opening", ["last"], 1.0),
        ((a.links, b.links), links, "outlet_temperature", ["last"], span),
        ((a.links, b.links), links, "heat", ["least", "most"], None),
    ):
        for word in words if is_timed else [""]:
            one, other = (_statistic(table, quantity, word, names) for table in tables)
            kind = tables[0].kinds[quantity]
            yield from _changed(names, f"{word} {quantity}".strip(), kind, one, other, against)
    if a.is_steady == b.is_steady:
        terms = np.array([[getattr(r.energy_balance, term) for r in (a, b)] for term in _OF_THE_BALANCE])
        kind = "heat_energy" if is_timed else "heat"
        for term, pair in zip(_OF_THE_BALANCE, terms):
            yield from _changed(["energy_balance"], term, kind, pair[:1], pair[1:], np.abs(terms).max())


def _chief_links(a: Record, b: Record) -> list[str]:
    """Of the parts of lines, those that are pumps or have names. The rest would only repeat their line."""
    links = a.model.all_links()
    return [
        name
        for name, is_pump in zip(a.links.names, a.links.has("speed"))
        if name in b.links.index and (name in a.model.links or is_pump or links[name].name)
    ]


def _statistics(quantity: str) -> list[str]:
    if quantity in SINCE_THE_START:
        return [""]
    return ["least", "most"] if quantity in _BOTH_WAYS else ["least" if quantity in _OF_THE_LEAST else "most"]


def _statistic(table: ResultTable, quantity: str, word: str, names: list[str]) -> Floats:
    """The `least` or the `most`; or else the last value."""
    if quantity not in table.quantities:
        return np.full(len(names), np.nan)
    values = table[quantity][:, [table.index[name] for name in names]]
    if quantity in ("velocity", "headloss"):  # a pump's is its head, and their direction is the flow's
        values = np.where(table.has("speed")[[table.index[name] for name in names]], np.nan, np.abs(values))
    return extreme_over_time(values, quantity, word) if word in ("least", "most") else values[-1]


def _or_envelope(record: Record, word: str, nodes: list[str], reported: Floats) -> Floats:
    """The peaks of a surge fall between its reports."""
    if not (envelopes := record.envelopes):
        return reported
    return np.array([envelopes.extreme(_OF_ENVELOPES[word], name, is_node=True) for name in nodes])


def _first_times(record: Record, kind: str, names: list[str]) -> Floats:
    times: Mapping[str | None, float] = {e.component: e.time for e in record.events[::-1] if e.kind == kind}
    return np.array([times.get(name, np.nan) for name in names])


def _changed(
    names: list[str], quantity: str, kind: str, one: Floats, other: Floats, against: float | None = None
) -> Iterator[ResultChange]:
    """Each change is a share of `against`, or else of the largest value."""
    size = against or float(np.fmax.reduce(np.abs([*one, *other]), initial=0.0))
    largest = max(size, ROUND_OFF_OF.get(kind, 0.0) / LEAST_SHARE)
    share = np.where(np.isnan(one) != np.isnan(other), 1.0, np.abs(other - one) / (largest or 1.0))
    for index in np.flatnonzero(share > LEAST_SHARE).tolist():
        yield ResultChange(
            names[index], quantity, kind, float(one[index]), float(other[index]), float(share[index])
        )


def sorted_concerns(a: Record, b: Record) -> dict[str, list[Concern]]:
    """Those of `a` alone, of `b` alone, and of `both`. The last have the amounts of `b`."""

    def key(concern: Concern) -> tuple[str | None, str]:
        return concern.component, concern.kind or concern.text

    shared = set(map(key, a.concerns)) & set(map(key, b.concerns))
    return {
        "a": [concern for concern in a.concerns if key(concern) not in shared],
        "b": [concern for concern in b.concerns if key(concern) not in shared],
        "both": [concern for concern in b.concerns if key(concern) in shared],
    }
