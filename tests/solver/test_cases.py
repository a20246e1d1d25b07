"""Compiled, interpreted and batched solves are one algorithm, and must give one answer."""

import numpy as np
import pytest

import pipenet as pn
from benchmarks.random_networks import assemble, random_parts
from benchmarks.random_plants import random_plant
from pipenet.network import model_of
from pipenet.solver.cases.baseline import Baseline, Cases

DRAW = 0.004


def network_of(seed):
    return assemble(*random_parts(seed))


def heads(network):
    try:
        return [node.head for node in network.solve().nodes.values()]
    except pn.SolveError:
        return [np.nan] * len(network.nodes)


def batched(network):
    """A draw at each junction, and then each link shut. Also gives the share that the lanes solved."""
    baseline = Baseline(model_of(network), 0.0, None, 1)
    cases = Cases.of_draws(np.flatnonzero(baseline.arrays.is_junction), DRAW)
    answers = [baseline.answers(cases), baseline.answers(Cases.of_outages(np.arange(len(network.links))))]
    alone = sum(len(some.alone) + sum(map(bool, some.errors)) for some in answers)
    found = np.vstack([some.head[:, : len(network.nodes)] for some in answers])
    return found, 1 - alone / len(found)


def one_by_one(seed):
    """The same cases, each as a network of its own, solved from cold."""
    nodes, links = random_parts(seed)
    rows = []
    for name, node in nodes.items():
        if isinstance(node, pn.Junction):
            network = assemble(nodes, links)
            network.add_node("fire", pn.Junction(demand=DRAW))
            network.add_link("hose", name, "fire", pn.Pipe(length=1, diameter=0.1, friction_factor=0.02))
            rows.append(heads(network)[:-1])
    for name, (start, end, link) in links.items():
        rows.append(heads(assemble(nodes, links | {name: (start, end, link.replace(status="closed"))})))
    return np.array(rows)


@pytest.mark.parametrize("seed", range(12))
def test_batched_solves_agree_with_cold_ones(seed):
    (found, _), expected = batched(network_of(seed)), one_by_one(seed)
    has_solution = ~np.isnan(expected).all(axis=1)
    # A junction with no demand may hold trapped liquid, whose head depends on how it got there.
    has_one_head = [getattr(node, "demand", 1) > 0 for node in random_parts(seed)[0].values()]
    pick = np.ix_(has_solution, has_one_head)
    np.testing.assert_allclose(found[pick], expected[pick], rtol=1e-6, atol=1e-6)
    assert has_solution.mean() > 0.5


def test_the_lanes_solve_most_of_those():
    assert np.mean([batched(network_of(seed))[1] for seed in range(12)]) > 0.5


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_compiled_and_interpreted_batches_agree(seed, interpreted):
    compiled, share = batched(network_of(seed))
    with interpreted():
        slow, slow_share = batched(network_of(seed))
    np.testing.assert_allclose(slow, compiled, rtol=1e-8, atol=1e-7)
    assert slow_share == pytest.approx(share, abs=0.1)


@pytest.mark.parametrize("seed", range(20))
def test_compiled_and_interpreted_solves_agree(seed, interpreted):
    compiled = heads(network_of(seed))
    with interpreted():
        np.testing.assert_allclose(heads(network_of(seed)), compiled, rtol=1e-8, atol=1e-7)
    assert np.isfinite(compiled).any()


@pytest.mark.parametrize("method", ["adaptive", "euler", "epanet"])
@pytest.mark.parametrize("seed", range(3))
def test_compiled_and_interpreted_runs_agree(seed, method, interpreted):
    compiled = random_plant(seed).run(method=method, step=900)
    with interpreted():
        slow = random_plant(seed).run(method=method, step=900)
    assert [event[1:] for event in slow.events] == [event[1:] for event in compiled.events]
    np.testing.assert_allclose(slow.nodes["tank"].level, compiled.nodes["tank"].level, atol=1e-6)


def test_an_answer_does_not_depend_on_the_other_lanes():
    baseline = Baseline(model_of(network_of(0)), 0.0, 1e-3, 1)
    nodes = np.flatnonzero(baseline.arrays.is_junction)
    together = baseline.answers(Cases.of_draws(nodes, DRAW)).head
    apart = [baseline.answers(Cases.of_draws(nodes[[i]], DRAW)).head[0] for i in range(len(nodes))]
    count = baseline.arrays.node_count
    np.testing.assert_array_equal(together[:, :count], np.array(apart)[:, :count])
