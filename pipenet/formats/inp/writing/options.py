"""[OPTIONS], [TIMES] and [PATTERNS]."""

from __future__ import annotations

from math import gcd

import numpy as np

from pipenet.components.nodes.junction import Junction
from pipenet.errors import listed
from pipenet.formats.inp.writing.lowering import Lowered
from pipenet.formats.inp.writing.page import Page
from pipenet.formats.inp.writing.switching import Switching
from pipenet.model.schedule import Simulation, report_step_of
from pipenet.physics import epanet
from pipenet.physics.tolerances import SUMMED_ROUND_OFF

_MOST_MULTIPLIERS = 1_000_000
_BY_PRESSURE = ("required_pressure", "minimum_pressure", "pressure_exponent")
_LEAST_MULTIPLIER = 1e-11
"""EPANET refuses 0."""
_LAST_DIGIT = 1e-11
"""Rounding to twelve digits must not bring two pressures closer than the 0.1 that EPANET demands."""


def clock(seconds: int) -> str:
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def moment(seconds: float) -> str | float:
    """EPANET cuts the times of controls down to whole seconds, so round-off must not leave one just short."""
    whole = round(seconds)
    exact = int(3600 * (whole // 3600 + whole // 60 % 60 / 60 + whole % 60 / 3600)) == whole
    return clock(whole) if exact else (whole + 0.01) / 3600


def write_options(page: Page, lowered: Lowered) -> None:
    site, options = page.site, page.site.options
    page.row("OPTIONS", "UNITS", page.scales.flow_unit.upper())
    page.row("OPTIONS", "SPECIFIC GRAVITY", page.scales.specific_gravity)
    page.row("OPTIONS", "VISCOSITY", site.viscosity / site.density / epanet.VISCOSITY)
    page.row("OPTIONS", "DEMAND MULTIPLIER", max(options.demand_multiplier, _LEAST_MULTIPLIER))
    page.row("OPTIONS", "TRIALS", 200)
    if "1" in page.patterns:  # or demands that name no pattern would follow that one
        page.row("OPTIONS", "PATTERN", unity := page.patterns.fresh("constant"))
        page.row("PATTERNS", unity, 1)
    if options.constants != "epanet" or options.friction != "swamee_jain":
        page.note(
            "EPANET has its own constants and Swamee and Jain's friction factor, "
            "so losses may differ by 1 to 3%"
        )
    junctions = {name: node for name, node in lowered.nodes.items() if isinstance(node, Junction)}
    _emitters(page, junctions)
    _pressure_dependence(page, junctions)


def _emitters(page: Page, junctions: dict[str, Junction]) -> None:
    kinds = {
        (node.emitter_exponent, node.emitter_backflow): name
        for name, node in junctions.items()
        if node.k_factor or node.emitter_flow
    }
    if len(kinds) > 1:
        page.refuse(None, f"emitters that differ in exponent or backflow, as at {listed(kinds.values())}")
    for exponent, backflow in kinds:
        page.row("OPTIONS", "EMITTER EXPONENT", exponent)
        if not backflow:
            page.note("emitters that draw nothing in need EPANET 2.3; for 2.2, delete the BACKFLOW line")
            page.row("OPTIONS", "BACKFLOW ALLOWED", "NO")


def _pressure_dependence(page: Page, junctions: dict[str, Junction]) -> None:
    kinds = {}
    for name, node in junctions.items():
        if node.demand > 0 or node.demands:
            values = tuple(vars(node).get(key, getattr(page.site.options, key)) for key in _BY_PRESSURE)
            kinds[None if values[0] is None else values] = name
    if len(kinds) > 1:
        page.refuse(
            None, f"demands that depend on pressure in different ways, as at {listed(kinds.values())}"
        )
    for required, minimum, exponent in filter(None, kinds):
        if minimum < 0 or (required - minimum) / page.scales.pressure < 0.1 - SUMMED_ROUND_OFF:
            page.refuse(None, "a minimum_pressure under 0, or one so near to required_pressure")
        page.row("OPTIONS", "DEMAND MODEL", "PDA")
        page.row("OPTIONS", "MINIMUM PRESSURE", minimum / page.scales.pressure)
        page.row("OPTIONS", "REQUIRED PRESSURE", required / page.scales.pressure * (1 + _LAST_DIGIT))
        page.row("OPTIONS", "PRESSURE EXPONENT", exponent)


def _report_step(run: Simulation) -> float:
    return report_step_of(run) if run.duration else run.report_step or 3600


def hydraulic_step(run: Simulation) -> float:
    step = run.step or _report_step(run)
    if not run.duration or run.method == "epanet":
        return step
    step = min(step, run.duration // 1000) if run.method == "adaptive" else step
    return max(step, 2)  # in steps of one second, an empty tank never starts to fill


def _rule_step(run: Simulation, switching: Switching) -> float | None:
    """Left to itself, EPANET takes a tenth of the step, and divides by zero if that is under a second."""
    has_epanets = any(rule.is_epanet_rule for rule in switching.rules)
    if run.rule_step or not (has_epanets or switching.ruled):
        return run.rule_step
    if switching.by_epanets_steps and not has_epanets:  # our own controls are tested at whole steps
        return run.step
    return max(min(hydraulic_step(run), _report_step(run)) // 10, 1)


def write_times(page: Page, switching: Switching) -> None:
    run = page.model.simulation or Simulation(duration=0)
    report_step, step = _report_step(run), hydraulic_step(run)
    if run.duration and run.method != "epanet":
        page.note(f"EPANET takes fixed steps, here of {round(step)} s, with no control of error")
    if run.stop_when:
        page.note("stop_when is left out, so the run goes on to its end")
    pattern_step, pattern_start = _write_patterns(page, round(report_step)) or (report_step, 0)
    for key, seconds in {
        "DURATION": run.duration,
        "HYDRAULIC TIMESTEP": step,
        "REPORT TIMESTEP": report_step,
        "REPORT START": run.report_start,
        "PATTERN TIMESTEP": pattern_step,
        "PATTERN START": pattern_start,
        "RULE TIMESTEP": _rule_step(run, switching),
        "START CLOCKTIME": run.start_clock % 86400,
    }.items():
        if seconds:
            page.row("TIMES", key, clock(max(round(seconds), 1)))
            if seconds % 1:
                page.note("times are rounded to whole seconds")


def _write_patterns(page: Page, report_step: int) -> tuple[int, int] | None:
    """On the one step and start that they all share, which it returns."""
    if not (patterns := page.all_patterns):
        return None
    start = round(min(pattern.start for pattern in patterns.values()))
    step = gcd(
        *(round(time) for pattern in patterns.values() for time in (pattern.step, pattern.start - start))
    )
    if gcd(step, start) % max(report_step, 1):  # with a PATTERN START, EPANET would step past the changes
        step, start = gcd(step, start), 0
    step = step or 1
    for name, pattern in patterns.items():
        if (
            pattern.step % 1
            or pattern.start % 1
            or len(pattern.values) * pattern.step > _MOST_MULTIPLIERS * step
        ):
            page.refuse(name, "this pattern's step and start, as all must share one step of whole seconds")
            continue
        values = np.roll(
            np.repeat(pattern.values, round(pattern.step) // step), -(round(pattern.start) - start) // step
        ).tolist()
        for first in range(0, len(values), 8):
            page.row("PATTERNS", page.patterns[name], *values[first : first + 8])
    return step, start
