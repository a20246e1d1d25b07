"""EPANET's own toolkit (`owa-epanet`), as a peer for answers and for speed."""

import ctypes
import os
import warnings
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import networkx as nx
import numpy as np
from epanet import toolkit

from pipenet.physics.epanet import FLOW_UNITS, FOOT

_UNITS = {
    getattr(toolkit, name.upper()): (FOOT if place < 5 else 1.0, size)
    for place, (name, size) in enumerate(FLOW_UNITS.items())
}
_TRIALS = 500


def shipped_with_wntr(name):
    """The path of Net1, Net2, Net3, Net6, ky4 or ky10."""
    return Path(find_spec("wntr").origin).parent / "library" / "networks" / f"{name}.inp"


@dataclass
class Answer:
    """In SI, with a row for each report time. A node that no open path joins to a source has no head."""

    times: list
    nodes: list
    links: list
    tanks: np.ndarray
    heads: np.ndarray
    flows: np.ndarray
    converged: bool
    """If not, the rows end before the step that failed."""
    accuracy: float


@contextmanager
def opened(path, accuracy):
    project = toolkit.createproject()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            toolkit.open(project, str(path), os.devnull, "")
            toolkit.setstatusreport(project, toolkit.NO_REPORT)
            toolkit.setoption(project, toolkit.ACCURACY, accuracy)
            toolkit.setoption(project, toolkit.TRIALS, _TRIALS)
            yield project
    finally:
        toolkit.deleteproject(project)


def steps(project):
    """Run it, and yield each step's time, its iterations, and whether it is reported."""
    first, every, last = (
        toolkit.gettimeparam(project, key)
        for key in (toolkit.REPORTSTART, toolkit.REPORTSTEP, toolkit.DURATION)
    )
    toolkit.openH(project)
    toolkit.initH(project, toolkit.NOSAVE)
    while True:
        time = toolkit.runH(project)
        reported = not last or (first <= time <= last and (time - first) % every == 0)
        yield time, int(toolkit.getstatistic(project, toolkit.ITERATIONS)), reported
        if not toolkit.nextH(project):
            return


def units_of(project):
    """The metres in its unit of length, and the m³/s in its unit of flow."""
    return _UNITS[toolkit.getflowunits(project)]


def column(project, quantity):
    """HEAD, DEMAND or QUALITY of every node, or FLOW or STATUS of every link."""
    of_nodes = quantity in ("HEAD", "DEMAND", "QUALITY")
    count = toolkit.getcount(project, toolkit.NODECOUNT if of_nodes else toolkit.LINKCOUNT)
    values = toolkit.doubleArray(count)
    (toolkit.getnodevalues if of_nodes else toolkit.getlinkvalues)(
        project, getattr(toolkit, quantity), values
    )
    return np.frombuffer(ctypes.string_at(int(values.cast()), 8 * count))


def answer(path, *, even_in_part=False):
    """At the tightest accuracy at which it converges at every step."""
    for accuracy in 1e-6, 1e-5, 1e-4:
        with opened(path, accuracy) as project:
            if (found := _answer(project, accuracy)).converged:
                return found
    if not even_in_part:
        raise RuntimeError(f"EPANET does not converge on {path}")
    return found


def _answer(project, accuracy):
    nodes, links = (
        range(1, toolkit.getcount(project, what) + 1) for what in (toolkit.NODECOUNT, toolkit.LINKCOUNT)
    )
    kinds = np.array([toolkit.getnodetype(project, node) for node in nodes])
    ends = np.array([toolkit.getlinknodes(project, link) for link in links]) - 1
    length, flow = units_of(project)
    times, heads, flows, fed = [], [], [], {}
    for time, iterations, reported in steps(project):
        if iterations >= _TRIALS:
            break
        if reported:
            is_open = column(project, "STATUS") > 0
            if (key := is_open.tobytes()) not in fed:
                graph = nx.Graph(
                    [
                        *ends[is_open].tolist(),
                        *((-1, node) for node in np.flatnonzero(kinds != toolkit.JUNCTION)),
                    ]
                )
                fed[key] = np.isin(np.arange(len(nodes)), list(nx.node_connected_component(graph, -1)))
            times.append(time)
            heads.append(np.where(fed[key], column(project, "HEAD") * length, np.nan))
            flows.append(column(project, "FLOW") * flow)
    names = (
        [toolkit.getnodeid(project, node) for node in nodes],
        [toolkit.getlinkid(project, link) for link in links],
    )
    return Answer(
        times, *names, kinds == toolkit.TANK, np.array(heads), np.array(flows), iterations < _TRIALS, accuracy
    )


def qualities(path, step=None, *, tolerance=1e-7, accuracy=1e-6):
    """Each node's quality at the report times, in the file's units. `tolerance` goes with a `step`."""
    with opened(path, accuracy) as project:
        if step:
            toolkit.settimeparam(project, toolkit.QUALSTEP, step)
            toolkit.setoption(project, toolkit.TOLERANCE, tolerance)
        every, rows = toolkit.gettimeparam(project, toolkit.REPORTSTEP), []
        toolkit.openH(project)
        toolkit.initH(project, toolkit.NOSAVE)
        toolkit.openQ(project)
        toolkit.initQ(project, toolkit.NOSAVE)
        while True:
            toolkit.runH(project)
            if toolkit.runQ(project) % every == 0:
                rows.append(column(project, "QUALITY"))
            left = toolkit.nextH(project)
            toolkit.nextQ(project)
            if not left:
                break
        columns = enumerate(np.transpose(rows), 1)
        return {toolkit.getnodeid(project, node): values for node, values in columns}


def disagreements(theirs, result):
    """Where a pipenet result falls outside the bounds that docs/epanet.md states."""
    times = getattr(result, "time", np.zeros(1))
    rows = np.abs(times[:, None] - theirs.times).argmin(axis=0)

    def ours(components, names, key, values):
        """What the writer has added, and names with a dot, is left as EPANET has it."""
        return np.transpose(
            [
                column
                if "." in name and _as_text(name) not in components
                else np.atleast_1d(getattr(components[_as_text(name)], key))[rows]
                for name, column in zip(names, values.T)
            ]
        )

    judged = ~np.isnan(theirs.heads)
    head = np.abs(ours(result.nodes, theirs.nodes, "head", theirs.heads) - theirs.heads)
    head = np.nan_to_num(head, nan=1e9) * judged
    flow = np.abs(ours(result.links, theirs.links, "flow", theirs.flows) - theirs.flows)
    checks = {
        "first heads": head[0].max() <= 0.01,
        "heads": (head[judged] <= 0.02).mean() >= 0.995,
        "tanks": head[:, theirs.tanks].max(initial=0) <= 0.05,
        "flows": (flow <= 0.002 * np.abs(theirs.flows).max() + 1e-6).mean() >= 0.995,
    }
    return [name for name, holds in checks.items() if not holds]


def _as_text(name):
    """The toolkit hands back bytes that are not UTF-8 as surrogates."""
    return (
        name
        if name.isprintable() or "\xa0" in name
        else name.encode("utf-8", "surrogateescape").decode("cp1252")
    )


def energy_report(path, folder):
    """Each pump's usage in %, mean and peak kW, and cost for a day; and the demand charge.

    It runs at the accuracy of `answer`, as at a file's own it may stop short or leave a flow unsettled.
    """
    accuracy = answer(path).accuracy
    report, project = Path(folder) / "energy.rpt", toolkit.createproject()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        toolkit.open(project, str(path), str(report), str(Path(folder) / "energy.out"))
        toolkit.setoption(project, toolkit.ACCURACY, accuracy)
        toolkit.setoption(project, toolkit.TRIALS, _TRIALS)
        toolkit.resetreport(project)
        toolkit.setreport(project, "ENERGY YES")
        for step in toolkit.solveH, toolkit.saveH, toolkit.report, toolkit.close, toolkit.deleteproject:
            step(project)
    table, _, charge = report.read_text("latin-1").partition("Energy Usage:")[2].partition("Demand Charge:")
    rows = [line.split() for line in table.split("Cost", 1)[1].splitlines()[2:]]
    pumps = {row[0]: [float(row[k]) for k in (1, 4, 5, 6)] for row in rows if len(row) == 7}
    return pumps, float(charge.split()[0])
