"""Solves a district heating network beside pandapipes, and fails if they disagree or we pass our goal.

Usage: heat [CONSUMERS]. It needs the `heat-peer` extra.

Each library is imported where it is used, so that a new process pays for its own alone.
"""

import sys
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.contenders import read
from benchmarks.measuring import in_new_process, in_turns, timed

_SUPPLY, _GROUND = 353.15, 283.15
_SUPPLY_BAR, _RETURN_BAR = 6, 3
_ROUGHNESS = 5e-5
_STREET = 20
"""Consumers in a row."""
_MOST_RATIO = 0.2
_MOST_DIFFERENCES = {"mass flow": 2e-3, "temperature": 0.02, "pressure": 5e-3}
"""A share of each flow, kelvin, and a share of the largest loss. The two have different tables of water."""
_MOST_ITERATIONS = 100
"""Of pandapipes, whose own limit is 10."""


class District(NamedTuple):
    """Place 0 is the plant. Each other place has a consumer, and a pair of pipes to its parent."""

    parent: np.ndarray
    length: np.ndarray
    diameter: np.ndarray
    heat_loss: np.ndarray
    load: np.ndarray
    return_temperature: np.ndarray


class Answer(NamedTuple):
    """The flows in the supply pipes; and the supply nodes, then the return nodes, without the plant's."""

    mass_flow: np.ndarray
    temperature: np.ndarray
    pressure: np.ndarray


def district(count, share=1.0):
    """Streets branch from the heads of other streets. Pipes are sized for the full load, and take a share."""
    rng, place = np.random.default_rng(0), np.arange(1, count + 1)
    street, house = np.divmod(place - 1, _STREET)
    feeder = (street * rng.uniform(0.3, 0.7, count)).astype(int) * _STREET + 1
    parent = np.where(house > 0, place - 1, np.where(street > 0, feeder, 0))
    load = rng.uniform(1e4, 3e4, count)
    beyond = np.append(0, load)
    for child in place[::-1]:
        beyond[parent[child - 1]] += beyond[child]
    flow = beyond[1:] / (4.1e6 * 35)
    diameter = np.maximum(0.75 * flow**0.38, 0.02)  # for a like gradient in all
    length = np.where(house > 0, rng.uniform(10, 30, count), rng.uniform(50, 150, count))
    return District(parent, length, diameter, 0.12 + diameter, share * load, rng.uniform(308, 318, count))


def our_network(town):
    import pipenet as pn

    network = pn.Network(
        fluid=pn.Fluid("water", temperature=_SUPPLY),
        heat=pn.Heat(ambient=_GROUND, friction=False),
        options=pn.Options(friction="swamee_jain"),
    )
    count = len(town.parent)
    supply, back, out, home, consumers = (
        np.char.add(kind, np.arange(count + 1).astype(str)) for kind in "srohc"
    )
    network.add_node("s0", pn.Reservoir(pressure=1e5 * _SUPPLY_BAR, elevation=0, temperature=_SUPPLY))
    network.add_node("r0", pn.Reservoir(pressure=1e5 * _RETURN_BAR, elevation=0))
    network.add_nodes([*supply[1:], *back[1:]], pn.Junction)
    sizes = {"length": town.length, "diameter": town.diameter, "heat_loss": town.heat_loss}
    network.add_links(out[1:], supply[town.parent], supply[1:], pn.Pipe, roughness=_ROUGHNESS, **sizes)
    network.add_links(home[1:], back[1:], back[town.parent], pn.Pipe, roughness=_ROUGHNESS, **sizes)
    duty = {"load": town.load, "return_temperature": town.return_temperature}
    network.add_links(consumers[1:], supply[1:], back[1:], pn.HeatConsumer, **duty)
    return network


def ours(town):
    """The seconds of a solve of a new network, warnings included, and its answer."""
    seconds, result = timed(our_network(town).solve)
    seconds += timed(lambda: (read(result), result.nodes["s1"].temperature))[0]
    places = range(1, len(town.parent) + 1)
    nodes = [result.nodes[f"{side}{place}"] for side in "sr" for place in places]
    return seconds, Answer(
        np.array([result.links[f"o{place}"].mass_flow for place in places]),
        np.array([node.temperature for node in nodes]),
        np.array([node.pressure for node in nodes]),
    )


def their_network(town):
    import pandapipes as pp

    count, net = len(town.parent), pp.create_empty_network(fluid="water")
    supply = pp.create_junctions(net, count + 1, pn_bar=_SUPPLY_BAR, tfluid_k=_SUPPLY)
    back = pp.create_junctions(net, count + 1, pn_bar=_RETURN_BAR, tfluid_k=town.return_temperature.mean())
    pp.create_circ_pump_const_pressure(
        net, back[0], supply[0], _SUPPLY_BAR, _SUPPLY_BAR - _RETURN_BAR, _SUPPLY
    )
    sizes = {
        "length_km": town.length / 1e3,
        "inner_diameter_mm": 1e3 * town.diameter,
        "k_mm": 1e3 * _ROUGHNESS,
    }
    wall = {"u_w_per_m2k": town.heat_loss / (np.pi * town.diameter), "text_k": _GROUND}
    pp.create_pipes_from_parameters(net, supply[town.parent], supply[1:], **sizes, **wall)
    pp.create_pipes_from_parameters(net, back[1:], back[town.parent], **sizes, **wall)
    pp.create_heat_consumers(net, supply[1:], back[1:], qext_w=town.load, treturn_k=town.return_temperature)
    return net


def theirs(town):
    """The same, where the answer is None if it does not converge."""
    import pandapipes as pp

    net, count = their_network(town), len(town.parent)
    options = {
        "mode": "bidirectional",
        "friction_model": "swamee-jain",
        "max_iter_bidirect": _MOST_ITERATIONS,
    }
    try:
        seconds, _ = timed(pp.pipeflow, net, **options)
    except pp.PipeflowNotConverged:
        return np.nan, None
    nodes = net.res_junction.drop([0, count + 1])
    flows = net.res_pipe.mdot_from_kg_per_s.to_numpy()[:count]
    return seconds, Answer(flows, nodes.t_k.to_numpy(), 1e5 * nodes.p_bar.to_numpy())


def differences(mine, other):
    largest_loss = 1e5 * _SUPPLY_BAR - other.pressure[: len(other.mass_flow)].min()
    return {
        "mass flow": abs(mine.mass_flow / other.mass_flow - 1).max(),
        "temperature": abs(mine.temperature - other.temperature).max(),
        "pressure": abs(mine.pressure - other.pressure).max() / largest_loss,
    }


def main(count=10_000):
    town = district(count)
    (mine, answer), (other, their_answer), ratio = in_turns(partial(ours, town), partial(theirs, town), 5)
    print("| | solve (s) | import, build, solve and read (s) | peak memory (MB) |\n|---|--:|--:|--:|")
    for name, side, seconds in ("pipenet", ours, mine), ("pandapipes", theirs, other):
        waited, (_, memory) = timed(in_new_process, side, town)
        print(f"| {name} | {seconds:.2f} | {waited:.1f} | {memory:.0f} |", flush=True)
    found = differences(answer, their_answer)
    print(f"\nThe solve takes {ratio:.2f} of pandapipes' time, against a goal of {_MOST_RATIO}.")
    print("The largest differences:", ", ".join(f"{name} {value:.2g}" for name, value in found.items()))
    for share in 0.1, 0.01:
        for name, side in ("pipenet", ours), ("pandapipes", theirs):
            seconds, answer = side(district(count, share))
            outcome = _summary(seconds, answer) if answer else "does not converge"
            print(f"At {share:.0%} of the load, {name} {outcome}", flush=True)
    return not (ratio <= _MOST_RATIO and all(found[name] <= most for name, most in _MOST_DIFFERENCES.items()))


def _summary(seconds, answer):
    coldest = answer.temperature[: len(answer.mass_flow)].min() - 273.15
    return (
        f"takes {seconds:.2f} s, for {answer.mass_flow[0]:.2f} kg/s and a coldest supply of {coldest:.2f} °C"
    )


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
