"""Runs seeded plants with heat from cold, and audits each result.

Usage: random_heat [steady|changing|settling [COUNT [FIRST_SEED]]]
"""

import sys
from collections import Counter
from math import pi

import pipenet as pn
from benchmarks import heat_audit
from benchmarks.heat_plants import Plant, unsettle
from benchmarks.measuring import timed

_HOUR = 3600
_METHODS = [{"method": "adaptive"}, {"method": "euler", "step": 60}, {"method": "epanet", "step": 300}]
_FLUSHES = 30
"""How often a plant's whole volume passes its busiest link, in a run that is to settle."""


def steady(seed):
    plant = Plant(seed)
    return list(heat_audit.SteadyAudit(plant, plant.network().solve()))


def changing(seed, duration=_HOUR):
    plant = Plant(seed)
    unsettle(plant, duration)
    result = plant.network().simulate(duration, report_step=duration / 120, **plant.random.choice(_METHODS))
    return list(heat_audit.over_time(plant, result))


def settling(seed):
    """Inputs that stay as they are. A run that has not yet arrived is given ten times as long."""
    plant = Plant(seed)
    goal = plant.network().solve()
    flow = max(abs(link.flow) for link in goal.links.values())
    volume = sum(
        pi / 4 * link.get("diameter", 0) ** 2 * link.get("length", 0) for link in plant.links.values()
    )
    volume += sum(node.get("area", 0) * node.get("level", 0) for node in plant.nodes.values())
    first = _FLUSHES * volume / max(flow, 1e-6)
    for duration in first, 10 * first:
        result = plant.network().simulate(duration, report_step=duration / 100)
        misses = list(heat_audit.settled(plant, result, goal))
        if not heat_audit.faults(misses):
            break
    return [
        *misses,
        heat_audit.Miss("closure", "the balance", result.energy_balance.error, heat_audit.CONSERVED),
    ]


RUNS = {run.__name__: run for run in (steady, changing, settling)}


def main(kind="steady", count=1000, first=0):
    seeds = range(int(first), int(first) + int(count))
    worst, failures, seconds = {}, Counter(), {}
    for seed in seeds:
        try:
            seconds[seed], misses = timed(RUNS[kind], seed)
            found = heat_audit.faults(misses)
        except pn.PipenetError as error:
            misses, found = [], [str(error)]
        if found:
            family = Plant(seed).family
            failures[family] += 1
            more = f"; and {len(found) - 2} more" if len(found) > 2 else ""
            print(f"seed {seed}, {family}: {'; '.join(found[:2])}{more}", flush=True)
        for miss in misses:
            worst[miss.check] = max(worst.get(miss.check, (0, seed)), (abs(miss.error), seed))
    print(f"{len(seeds) - failures.total()} of {len(seeds)} converge and pass the audit")
    for family, failed in failures.most_common():
        print(f"  {family}: {failed} fail")
    print("The worst errors:")
    for check, (error, seed) in sorted(worst.items()):
        print(f"  {check:32}{error:9.1e}  seed {seed}")
    slowest = sorted(seconds, key=seconds.get, reverse=True)[:3]
    print("The slowest:", ", ".join(f"seed {seed}, {seconds[seed]:.1f} s" for seed in slowest))
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
