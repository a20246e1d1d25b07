"""Water quality: its options, [QUALITY] and [MIXING]."""

from __future__ import annotations

from math import isclose
from typing import Any

from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.tank import Tank
from pipenet.components.pipes.pipe import Pipe
from pipenet.formats.inp import quality_units
from pipenet.formats.inp.quality_units import CONCENTRATIONS, KINDS, MIXING_MODELS, QualityScales
from pipenet.formats.inp.writing.lowering import Lowered
from pipenet.formats.inp.writing.options import clock, hydraulic_step
from pipenet.formats.inp.writing.page import Page, legal
from pipenet.formats.inp.writing.reactions import write_reactions
from pipenet.formats.inp.writing.sources import supply_of, write_sources
from pipenet.formats.inp.writing.trial import Trial
from pipenet.model.quality import Quality, measure_of
from pipenet.model.quality_inputs import start_of
from pipenet.parameters.measured import kind_given

_LONGEST_STEP, _FEWEST_STEPS = 60, 1000
"""Seconds, and steps to a run. EPANET smears a front by about one step at each node."""
_TOLERANCE = 1e-5
"""In the file's unit. EPANET merges parcels that differ by less; at its own 0.01 the answer moves."""
_MIXING_WORDS = {ours: word for word, ours in MIXING_MODELS.items()}


def write_quality(page: Page, lowered: Lowered, trial: Trial) -> None:
    if not (quality := page.model.quality):
        return
    scales = QualityScales(_unit(page), page.scales)
    _write_kind(page, quality, scales.unit)
    _write_starts(page, lowered, quality, scales)
    write_sources(page, quality, scales)
    write_reactions(page, lowered, quality, scales)
    for name, tank in lowered.nodes.items():
        if isinstance(tank, Tank) and tank.mixing != "stirred":
            fraction = tank.mixing_fraction if tank.mixing == "two_compartment" else None
            page.row("MIXING", name, _MIXING_WORDS[tank.mixing], fraction)
    if measure_of(quality):
        _write_accuracy(page)
        _note_pipes_that_start_otherwise(page, quality, trial)


def _unit(page: Page) -> str:
    """Micrograms, if the network's own file has them."""
    units = page.model.units()
    size, _ = units.conversion(units.unit("concentration"), "concentration")
    return "ug/L" if isclose(size, CONCENTRATIONS["ug/L"]) else "mg/L"


def _write_kind(page: Page, quality: Quality, unit: str) -> None:
    """The last line counts. So one for the chemical may go first, to keep its name and its unit."""
    if quality.kind == "chemical" or quality.name or unit != "mg/L":
        name = legal(quality.name or "") or None
        is_misread = not name or name.upper().startswith((*KINDS, "CHEM"))
        page.row("OPTIONS", "QUALITY", "CHEMICAL" if is_misread else None, name, unit)
    if quality.kind != "chemical":
        traced = page.nodes[quality.source] if quality.kind == "trace" else None
        page.row("OPTIONS", "QUALITY", quality.kind.upper(), traced)


def _write_accuracy(page: Page) -> None:
    run = page.model.simulation
    if not (run and run.duration):
        page.note(
            "EPANET has no steady water quality, so without a duration it reports what nodes start with"
        )
        return
    step = min(_LONGEST_STEP, run.duration / _FEWEST_STEPS, hydraulic_step(run))
    page.row("TIMES", "QUALITY TIMESTEP", clock(max(int(step), 1)))
    page.row("OPTIONS", "TOLERANCE", _TOLERANCE)


def _write_starts(page: Page, lowered: Lowered, quality: Quality, scales: QualityScales) -> None:
    kind, scale = (
        ("age", quality_units.HOUR) if quality.kind == "age" else ("concentration", scales.concentration)
    )
    layout, starts = page.model.layout, {}
    for name, node in zip(layout.node_names, layout.nodes):
        starts[page.nodes[name]] = start_of(node, quality, kind)
        if quality.kind == "age" and not isinstance(node, Junction | Tank):
            starts[page.nodes[name]] = supply_of(node, kind)  # there a reservoir has just the one age
        _note_what_is_left_out(page, name, node, quality, kind)
    for joint, beside in lowered.joints.items():  # a pipe that ends at one starts with its quality
        starts[joint] = starts[beside]
    for name, start in starts.items():
        if start:
            page.row("QUALITY", name, start / scale)


def _note_what_is_left_out(page: Page, name: str, node: Any, quality: Quality, kind: str) -> None:
    has_a_share = start_of(node, quality, "fraction") or supply_of(node, "fraction")
    if quality.kind == "trace" and name != quality.source and has_a_share:
        page.note("its share is left out, as EPANET's trace starts at 0 and has only one source", name)
    for key, kept in ("quality", kind), ("source_quality", "concentration"):
        if (value := vars(node).get(key)) and kind_given(value, kind) not in (kept, measure_of(quality)):
            page.note(f"its `{key}` is left out, as it is of a kind that the file does not follow", name)


def _note_pipes_that_start_otherwise(page: Page, quality: Quality, trial: Trial) -> None:
    if quality.pipes_start == "to":
        return
    layout, kind, flows = page.model.layout, measure_of(quality) or "", trial.first_flows()
    starts = [start_of(node, quality, kind) for node in layout.nodes]
    if quality.kind == "trace":
        starts[layout.node_index[quality.source]] = 1.0
    for name, link, start, end in zip(layout.link_names, layout.links, layout.start, layout.end):
        if isinstance(link, Pipe) and starts[start] != starts[end] and flows.get(name, 0.0) < 0:
            page.note("EPANET starts it with the quality of its `to` node, though it flows from there", name)
