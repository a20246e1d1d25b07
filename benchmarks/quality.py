"""Compares the error and the time of a day's water quality with EPANET's, and fails past the goals.

Usage: quality FOLDER, where the folder holds the public networks that `RUNS` names.
"""

import re
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import pipenet as pn
from benchmarks import contenders as by
from benchmarks.epanet_peer import answer, qualities
from benchmarks.measuring import in_new_process, in_turns, timed

RUNS = [
    ("Net2", "Chemical"),
    ("Net3", "Trace Lake"),
    ("Net3", "Age"),
    ("BWSN_Network_1", "Age"),
    ("1_Wu", "Age"),
    ("ky3", "Age"),
    ("L-TOWN", "Age"),
]
_IN_SI = {"Chemical": 1e-3, "Trace": 0.01, "Age": 3600}
_FIRM_STEP, _FAIR_STEP = 10, 60
_TOLERANCE = 1e-4
"""Of EPANET's quality, at both of those steps."""
_MOST_ERROR, _MOST_RATIO = 0.01, 0.5
_FAIR_ACCURACY = 1e-4
"""Of EPANET's hydraulics, where it is timed. Any finer, and it gives up on BWSN_Network_1."""
_TRICKLE = 1e-5
"""m³/s. Where less enters a junction, what it shows is a convention."""


def a_day_of(path, analysis, folder):
    """A copy of the file. Starting values are for its own chemical, so any other analysis drops them."""
    text = re.sub(r"(?is)\[END\].*", "", path.read_text("latin-1"))
    if analysis != "Chemical":
        text = re.sub(r"(?i)\[(QUALITY|SOURCES)\][^[]*", "", text)
    copy = Path(folder, path.name)
    copy.write_text(
        f"{text}\n[OPTIONS]\nQuality {analysis}\n[TIMES]\nDuration 24\nReport Start 0\n", "latin-1"
    )
    return copy


def errors(path, analysis):
    """Ours, EPANET's at its fair step, and EPANET's as the file sets it: 95th percentiles over the range."""
    by_epanet = partial(qualities, path, tolerance=_TOLERANCE, accuracy=answer(path).accuracy)
    network, firm = pn.load(path), by_epanet(_FIRM_STEP)
    result = network.run()
    every = network.simulation.report_step
    rows = np.searchsorted(result.time, np.arange(0, result.time[-1] + 1, every) - 1e-6)
    ours = {name: result.nodes[name].quality[rows] / _IN_SI[analysis.split()[0]] for name in firm}
    judged = np.array([_inflow(network, result, name)[rows] > _TRICKLE for name in firm])
    reference = np.array([*firm.values()])
    for found in ours, by_epanet(_FAIR_STEP), by_epanet():
        yield np.percentile(abs(np.array([*found.values()]) - reference)[judged], 95) / np.ptp(reference)


def _inflow(network, result, node):
    entering = [result.links[name].flow for *_, name in network.graph.in_edges(node, keys=True)]
    entering += [-result.links[name].flow for *_, name in network.graph.out_edges(node, keys=True)]
    return np.maximum(entering, 0).sum(axis=0)


def ours(path):
    network = pn.load(path)
    return timed(lambda: [node.quality for node in network.run().nodes.values()])[0], None


def epanet(path):
    return timed(qualities, path, _FAIR_STEP, tolerance=_TOLERANCE, accuracy=_FAIR_ACCURACY)[0], None


def main(folder):
    print(
        "| network | follows | our error | EPANET's, at 60 s | as filed | ours (ms) | EPANET (ms) | ratio |",
        end="",
    )
    print(" whole command (s) | peak memory (MB) |\n|---|---|" + "--:|" * 8)
    totals, worst = np.zeros(2), 0.0
    for name, analysis in RUNS:
        with tempfile.TemporaryDirectory() as scratch:
            path = a_day_of(Path(folder, f"{name}.inp"), analysis, scratch)
            found = list(errors(path, analysis))
            (mine, _), (theirs, _), ratio = in_turns(partial(ours, path), partial(epanet, path), 5)
            (waited, _), memory = in_new_process(by.pipenet_command, path)
        cells = [name, analysis.lower(), *(f"{error:.3%}" for error in found)]
        cells += [
            f"{1e3 * mine:.0f}",
            f"{1e3 * theirs:.0f}",
            f"{ratio:.2g}",
            f"{waited:.1f}",
            f"{memory:.0f}",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)
        totals, worst = totals + np.array([mine, theirs]), max(worst, found[0])
    print(f"\nIn all, {totals[0] / totals[1]:.2f} of EPANET's time")
    return bool(worst > _MOST_ERROR or totals[0] > _MOST_RATIO * totals[1])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
