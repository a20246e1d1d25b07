"""The warnings of each case's pumps, as a fire is apt to run them off their curves."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pipenet.components.findings import Amount
from pipenet.components.law import Operation
from pipenet.model.concerns import Concern
from pipenet.physics.arrays import Floats
from pipenet.solver.cases.baseline import Answers, Baseline
from pipenet.solver.newton.outcome import AT_REST
from pipenet.solver.snapshots.observations import Observations
from pipenet.solver.snapshots.operations import ObservedOperation


def pump_concerns(baseline: Baseline, answers: Answers) -> Iterator[tuple[int, Concern]]:
    """Each with its case's row. They are of pumps that run, and leave out what the baseline has too."""
    arrays, first, observed = baseline.arrays, 0, _with_temperatures(baseline, answers)
    for block, law in zip(arrays.blocks, arrays.laws):
        if not law.adds_head:
            continue
        span, count = block.span, len(block.start)
        flow = np.vstack([baseline.now.solution.flow[span], answers.flow[:, first : first + count]])
        inlet, outlet = (
            np.vstack([baseline.head[ends], answers.head[:, ends]]) for ends in arrays.ends[:, span]
        )
        first += count
        pumps, local = _running(baseline, span, flow, inlet, outlet), ObservedOperation(observed, block)
        pumps.density, pumps.viscosity, pumps.vapor_head = local.density, local.viscosity, local.vapor_head
        if arrays.site.has_heat:  # which leaves out the weight of the liquid in them
            pumps.headloss = local.headloss
        for finding in law.review(pumps) if law.review else ():
            for row, member in np.argwhere(finding.holds & ~finding.holds[0]).tolist():
                amounts = {
                    name: Amount(np.broadcast_to(amount.value, flow.shape)[row, member], amount.kind)
                    for name, amount in finding.amounts.items()
                }
                yield row - 1, Concern(arrays.name_of_link(span.start + member), finding.text, amounts)


def _with_temperatures(baseline: Baseline, answers: Answers) -> Observations:
    """With heat, each case is solved alone. It has a row after the baseline, or that again if it failed."""
    if not baseline.arrays.site.has_heat:
        return baseline.observed
    cases = (answers.alone.get(row, baseline.now) for row in range(len(answers.head)))
    return Observations(baseline.arrays, [baseline.now, *cases])


def _running(baseline: Baseline, span: slice, flow: Floats, inlet: Floats, outlet: Floats) -> Operation:
    arrays, pumps = baseline.arrays, Operation()
    pumps.flow, pumps.headloss = flow, inlet - outlet
    inlets = arrays.ends[0, span]
    pumps.inlet_head = np.where(arrays.has_datum[inlets], inlet - arrays.elevation[inlets], 0.0)
    pumps.enabled = flow > AT_REST * arrays.links.typical_flow[span]
    pumps.at_rest, pumps.starved = ~pumps.enabled, np.zeros(flow.shape, bool)
    return pumps
