"""The writer's check of its own work: the file is read again, run as EPANET would, and compared."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.tank import Tank, full_level
from pipenet.errors import InputError, PipenetError
from pipenet.formats.inp.reader import read_inp
from pipenet.formats.inp.writing.options import hydraulic_step
from pipenet.formats.inp.writing.page import Names, Page
from pipenet.model.model import Model
from pipenet.model.schedule import Simulation
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.recording.record import Record
from pipenet.solver.recording.tables import ResultTable
from pipenet.solver.runner import Runner
from pipenet.units import duration_text, readable

_MOST_LINKS, _MOST_STEPS, _MOST_WORK = 200_000, 20_000, 20_000_000
"""Beyond these, where work is links times steps, the two runs would keep the user waiting too long."""
_FLOW_SHARE = 0.02
"""Of the largest flow. A smaller difference gets no notice, and nor does one in head of under:"""
_HEAD = 0.2
_LEAST_FLOW = 1e-6
"""m³/s. In a network at rest, the flows that differ are round-off."""


def without_quality(model: Model) -> Model:
    """It would only slow a run that is made for its flows. No file has the conditions that test it."""
    if not model.quality:
        return model
    plain = model.copy()
    plain.quality = model.quality.replace(kind="none")
    plain.rules = [rule for rule in model.rules if not rule.tests_quality]
    if model.simulation and "quality" in (model.simulation.stop_when or "").lower():
        plain.simulation = model.simulation.replace(stop_when=None)
    return plain


class Trial:
    def __init__(self, model: Model) -> None:
        self._model, self._record = model, None
        self.first_changes: dict[str, dict[str, Any]] = {}
        """What the controls do to each link at the very start."""
        simulation, links = model.simulation or Simulation(duration=0), len(model.layout.links)
        steps = simulation.duration / hydraulic_step(simulation)
        if links > _MOST_LINKS or steps > _MOST_STEPS or links * steps > _MOST_WORK:
            self._excuse = "that would take too long"
            return
        try:
            runner = Runner(without_quality(model))
            self.first_changes = runner.changed_links()
            self._record = runner.finish()
        except PipenetError as error:
            self._excuse = f"the network does not run ({error})"

    def first_flows(self) -> dict[str, float]:
        """At the first report. Empty if the network was not run."""
        if self._record is None:
            return {}
        return dict(zip(self._model.layout.link_names, self._record.links["flow"][0].tolist()))

    def tanks_at_a_limit(self) -> set[str]:
        """Those that shut their links at some time."""
        reached = {(event.kind, event.component) for event in self._record.events} if self._record else ()
        return {
            name
            for name, tank in self._model.nodes.items()
            if isinstance(tank, Tank)
            if ("empty", name) in reached
            or tank.level <= tank.min_level
            or (tank.when_full == "close" and (("full", name) in reached or tank.level >= full_level(tank)))
        }

    def compare(self, page: Page, text: str) -> None:
        if (ours := self._record) is None:
            page.note(f"the file was not checked by running it, as {self._excuse}")
            return
        try:
            saved = read_inp(text)
        except InputError as error:
            raise InputError(
                f"EPANET cannot express this network, as the file would be faulty: {error}"
            ) from None
        try:
            theirs = Runner(without_quality(saved)).finish()
        except PipenetError as error:
            page.note(f"the file does not run as the network does: {error}")
            return
        common = _common_times(ours, theirs)
        layout = self._model.layout
        with_a_head = [
            n for n, node in zip(layout.node_names, layout.nodes) if isinstance(node, Junction | Tank)
        ]
        flow_limit = _FLOW_SHARE * np.abs(ours.links["flow"]).max(initial=0) + _LEAST_FLOW
        for quantity, limit, names, renamed, tables in (
            ("flow", flow_limit, layout.link_names, page.links, (ours.links, theirs.links)),
            ("head", _HEAD, with_a_head, page.nodes, (ours.nodes, theirs.nodes)),
        ):
            gaps = _gaps(quantity, names, renamed, tables, common)
            if (off := gaps > limit).any():
                since = f", from {duration_text(common.times[off.any(axis=1)][0])}" * (len(common.times) > 1)
                most = readable(gaps.max(), quantity, digits=3)
                for member in np.argsort(-gaps.max(axis=0), kind="stable")[: off.any(axis=0).sum()]:
                    page.note(
                        f"in the saved file the {quantity} differs by up to {most}{since}", names[member]
                    )


class _CommonTimes(NamedTuple):
    times: Floats
    our_rows: Ints
    their_rows: Ints


def _common_times(ours: Record, theirs: Record) -> _CommonTimes:
    """The report times of both, and their rows. One just after an event is left out, as a rule acts late."""
    if ours.is_steady or theirs.is_steady:
        return _CommonTimes(np.zeros(1), np.zeros(1, np.intp), np.zeros(1, np.intp))
    times, our_rows, their_rows = np.intersect1d(
        ours.times.round(), theirs.times.round(), return_indices=True
    )
    simulation = theirs.model.simulation
    assert simulation
    late = (simulation.rule_step or 0) + 1 if ours.model.simulation.method != "epanet" else 0  # type: ignore[union-attr]
    events = np.sort([-np.inf, *(event.time for event in ours.events)])
    kept = times - events[np.searchsorted(events, times + 0.5) - 1] >= late
    kept[0] |= times[0] == 0
    return _CommonTimes(times[kept], our_rows[kept], their_rows[kept])


def _gaps(
    quantity: str,
    names: list[str],
    renamed: Names,
    tables: tuple[ResultTable, ResultTable],
    common: _CommonTimes,
) -> Floats:
    ours, theirs = tables
    before = ours[quantity][common.our_rows][:, [ours.index[name] for name in names]]
    after = theirs[quantity][common.their_rows][:, [theirs.index[renamed[name]] for name in names]]
    return np.nan_to_num(np.abs(before - after))
