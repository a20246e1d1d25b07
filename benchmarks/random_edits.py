"""Edits random networks again and again, and compares each solve with that of a network that has no past.

Usage: random_edits [COUNT [FIRST_SEED]]
"""

import pickle
import sys
from random import Random

import numpy as np

import pipenet as pn
from benchmarks.random_networks import assemble, random_parts
from benchmarks.random_plants import random_plant

EDITS = 8


def edit(network, random):
    """Scale a number that some component gives, or switch a link."""
    kind, components = random.choice([("nodes", network.nodes), ("links", network.links)])
    name = random.choice(list(components))
    numbers = {key: value for key, value in vars(components[name]).items() if isinstance(value, float)}
    if kind == "links" and (not numbers or random.random() < 0.2):
        network.set(f"links.{name}.status", "closed" if components[name].status == "open" else "open")
    elif numbers:
        key = random.choice(list(numbers))
        network.set(f"{kind}.{name}.{key}", (numbers[key] or 0.002) * random.uniform(0.3, 1.7))


def outcome(network):
    """Heads and flows; None if there is no solution."""
    try:
        result = network.solve()
    except pn.SolveError:
        return None
    return [node.head for node in result.nodes.values()], [link.flow for link in result.links.values()]


def difference(warm, cold):
    if warm is None or cold is None:
        return "" if warm is cold else "only one has a solution"
    if not np.allclose(warm[0], cold[0], rtol=1e-6, atol=1e-5, equal_nan=True):
        return "heads"
    return "" if np.allclose(warm[1], cold[1], rtol=1e-5, atol=1e-6) else "flows"


def faults(seed):
    network, random = random_plant(seed) if seed % 4 == 3 else assemble(*random_parts(seed)), Random(seed)
    outcome(network)
    for number in range(EDITS):
        try:
            edit(network, random)
        except pn.InputError:  # such as a level above the tank's top
            continue
        if found := difference(outcome(network), outcome(pickle.loads(pickle.dumps(network)))):
            yield f"seed {seed}, edit {number}: {found}"


def main(count=1000, first=0):
    found = [fault for seed in range(first, first + count) for fault in faults(seed)]
    print(*found, f"{len(found)} of {count * EDITS} solves after an edit differ from a cold one", sep="\n")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
