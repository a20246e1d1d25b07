"""Thousands of scenarios beside loops over EPANET's toolkit, on one core. Fails where a goal is missed.

Usage: scenarios [FILE...], which are .inp files to try after ky4 and Net6.
"""

import statistics
import sys
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from epanet import toolkit as en

import pipenet as pn
from benchmarks.contenders import TOLERANCE
from benchmarks.epanet_peer import column, opened, shipped_with_wntr, units_of
from benchmarks.measuring import timed
from pipenet.physics.epanet import FOOT, PSI_PER_FOOT

DRAW, REQUIRED_HEAD = 0.03, 14.0
"""m³/s and metres."""


@contextmanager
def at_the_start(path, accuracy=TOLERANCE):
    with opened(path, accuracy) as project:
        en.settimeparam(project, en.DURATION, 0)
        yield project


def junctions_of(project):
    return range(1, en.getcount(project, en.NODECOUNT) - en.getcount(project, en.TANKCOUNT) + 1)


def epanet_draws(path, draws=None, accuracy=TOLERANCE):
    """The seconds, and by junction its head or, given `draws`, every head. Each starts from the last."""
    with at_the_start(path, accuracy) as project:
        length, flow = units_of(project)
        en.addpattern(project, "constant")
        for node in junctions_of(project):
            en.adddemand(project, node, 0, "constant", "")

        def head(node, draw):
            own = en.getnumdemands(project, node)
            en.setbasedemand(project, node, own, draw / flow / en.getoption(project, en.DEMANDMULT))
            en.initH(project, en.NOSAVE)
            en.runH(project)
            en.setbasedemand(project, node, own, 0)
            return length * (column(project, "HEAD") if draws else en.getnodevalue(project, node, en.HEAD))

        def loop():
            en.openH(project)
            asked = draws or {en.getnodeid(project, node): DRAW for node in junctions_of(project)}
            return {name: head(en.getnodeindex(project, name), draw) for name, draw in asked.items()}

        return timed(loop)


def fire_flows(path):
    network = pn.load(path)
    seconds, table = timed(pn.fire_flow, network, flow=DRAW, tolerance=TOLERANCE, workers=1)
    return seconds, dict(table["head"])


def set_and_solve(path):
    """The draw is scaled by the junction's pattern here, so only the time compares."""
    network = pn.load(path)

    def loop():
        for name, node in list(network.nodes.items()):
            if isinstance(node, pn.Junction):
                network.set(f"nodes.{name}.demand", node.demand + DRAW)
                assert network.solve(tolerance=TOLERANCE).nodes[name].head is not None
                network.set(f"nodes.{name}.demand", node.demand)

    return timed(loop)[0], None


def epanet_outages(path):
    """The seconds, and by link the demand lost. A pipe with a check valve cannot be shut there."""
    with at_the_start(path) as project:
        length, flow = units_of(project)
        pressure = REQUIRED_HEAD * (PSI_PER_FOOT / FOOT if length == FOOT else 1.0)
        en.setdemandmodel(project, en.PDA, 0, pressure, 0.5)
        controlled = {en.getcontrol(project, i + 1)[1] for i in range(en.getcount(project, en.CONTROLCOUNT))}

        def delivered():
            en.initH(project, en.NOSAVE)
            en.runH(project)
            return flow * column(project, "DEMAND")[: len(junctions_of(project))]

        def loop():
            en.openH(project)
            usual, lost = delivered(), {}
            for link in range(1, en.getcount(project, en.LINKCOUNT) + 1):
                if en.getlinktype(project, link) == en.PIPE and link not in controlled:
                    status = en.getlinkvalue(project, link, en.INITSTATUS)
                    en.setlinkvalue(project, link, en.INITSTATUS, 0)
                    lost[en.getlinkid(project, link)] = np.maximum(usual - delivered(), 0)[usual > 0].sum()
                    en.setlinkvalue(project, link, en.INITSTATUS, status)
            return lost

        return timed(loop)


def outages(path, links):
    network = pn.load(path)
    settings = {"required_pressure": f"{REQUIRED_HEAD} m", "tolerance": TOLERANCE, "workers": 1}
    seconds, table = timed(pn.outages, network, links=links, **settings)
    return seconds, dict(table["demand_lost"])


def race(ours, theirs, within):
    """The medians of five rounds, in seconds for a case, and the share of the cases that agree."""
    rounds = [(ours(), theirs()) for _ in range(5)]
    (_, mine), (_, others) = rounds[0]
    times = [statistics.median(pair[side][0] for pair in rounds) / len(others) for side in (0, 1)]
    pairs = np.array([(mine[name], value) for name, value in others.items()]).T if mine else None
    agreeing = np.isclose(*pairs, rtol=0.01, atol=within).mean() if mine else 1.0
    return *times, statistics.median(a[0] / b[0] for a, b in rounds), agreeing


def available_flows_hold(path, count=200):
    """The share of some junctions at whose available flow EPANET finds the limiting one at the limit."""
    network = pn.load(path)
    junctions = [name for name, node in network.nodes.items() if isinstance(node, pn.Junction)]
    some = junctions[:: max(len(junctions) // count, 1)]
    table = pn.fire_flow(network, min_pressure=f"{REQUIRED_HEAD} m", nodes=some, workers=1)
    table = table[(table["available"] > 0) & np.isfinite(table["available"])]
    _, heads = epanet_draws(path, dict(table["available"]), 1e-4)
    with at_the_start(path) as project:
        left = [
            heads[name][en.getnodeindex(project, limit) - 1] - network.nodes[limit].elevation
            for name, limit in table["limited_by"].items()
        ]
    return np.isclose(left, REQUIRED_HEAD, atol=0.05).mean()


def main(*more):
    warnings.simplefilter("ignore")
    missed = False
    print("| network | work | ours (µs a case) | EPANET's | ratio | goal | cases that agree |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for path in [shipped_with_wntr("ky4"), shipped_with_wntr("Net6"), *map(Path, more)]:
        pipes = list(epanet_outages(path)[1])
        fire_flows(path)  # loading the libraries is measured apart, as start-up
        for work, ours, theirs, within, goal in [
            ("`fire_flow`", lambda p=path: fire_flows(p), epanet_draws, 0.2, 0.5),
            ("`outages`", lambda p=path, links=pipes: outages(p, links), epanet_outages, 1e-4, None),
            (
                "`set`, `solve`",
                lambda p=path: set_and_solve(p),
                epanet_draws,
                None,
                2 if path.stem == "ky4" else None,
            ),
        ]:
            mine, other, ratio, agreeing = race(ours, lambda f=theirs, p=path: f(p), within)
            cells = [f"{1e6 * mine:.0f}", f"{1e6 * other:.0f}", f"{ratio:.2g}", f"{goal or ''}"]
            print(
                f"| {path.stem} | {work} | {' | '.join(cells)} | {f'{agreeing:.1%}' if within else ''} |",
                flush=True,
            )
            missed |= ratio > (goal or np.inf) or agreeing < 0.98
        holding = available_flows_hold(path)
        print(f"| {path.stem} | available flow | | | | | {holding:.1%} |", flush=True)
        missed |= holding < 0.98
    return missed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
