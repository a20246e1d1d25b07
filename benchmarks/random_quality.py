"""Seeded networks with water quality: any source, mixing and reaction, on plants with loops and controls."""

from random import Random

import pipenet as pn
from benchmarks.random_networks import assemble, random_parts
from benchmarks.random_plants import random_plant

_MG = 1e-3
_HOUR = 3600
_METHODS = [{"method": "adaptive"}, {"method": "euler", "step": 600}, {"method": "epanet", "step": 1800}]


def random_hydraulics(seed):
    """Half have controls and tanks that fill. The rest have many loops, some through pumps."""
    random = Random(seed)
    network = random_plant(seed) if seed % 2 else assemble(*random_parts(seed))
    network.simulation = pn.Simulation(duration=3 * _HOUR, report_step=1800, **random.choice(_METHODS))
    for name, node in list(network.nodes.items()):
        if isinstance(node, pn.Tank):
            mixing = random.choice(["stirred", "fifo", "lifo", "two_compartment"])
            if mixing == "two_compartment":
                sizes = {"mixing_fraction": random.uniform(0.05, 1), "height": node.height or 2 * node.level}
                network.set(
                    {f"{name}.{key}": value for key, value in sizes.items()} | {f"{name}.mixing": mixing}
                )
            else:
                network.set(f"{name}.mixing", mixing)
    return network


def random_quality(seed):
    random, network = Random(-seed), random_hydraulics(seed)
    kind = random.choice(["age", "trace", "chemical", "chemical", "chemical"])
    if kind != "chemical":
        traced = random.choice([*network.nodes]) if kind == "trace" else None
        network.quality = pn.Quality(kind=kind, source=traced)
        return network
    network.quality = pn.Quality(kind=kind, initial=random.choice([0, _MG]), **_reactions(random))
    network.add_pattern("dosing", [random.choice([0, 1, random.random()]) for _ in range(5)], 1000)
    for name, node in list(network.nodes.items()):
        if not isinstance(node, pn.Junction) or random.random() < 0.2:
            key = random.choice(["quality", "quality", "dose", "dose_to", "dose_rate"])
            network.set(f"{name}.{key}", random.uniform(0, 2) * _MG * (0.01 if key == "dose_rate" else 1))
            if key != "quality" and random.random() < 0.5:
                network.set(f"{name}.quality_pattern", "dosing")
    return network


def _reactions(random):
    rate = random.uniform(1, 20)
    bulk = random.choice(
        [
            {},
            {"bulk_rate": f"{-rate} 1/d"},
            {"bulk_rate": f"{-rate} 1/d", "bulk_order": random.choice([0, 0.5, 2])},
            {"bulk_rate": f"{rate} 1/d", "limit": 3 * _MG},
        ]
    )
    wall = random.choice(
        [{}, {"wall_rate": f"{-rate / 10} m/d"}, {"wall_rate": f"{-50 * rate} mg/m^2/d", "wall_order": 0}]
    )
    return bulk | wall
