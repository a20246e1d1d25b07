"""A solve after an edit reuses the last one's work, and must answer as a network with no past does."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from math import sqrt

import numpy as np
import pytest

import pipenet as pn
from benchmarks import random_edits
from benchmarks.large_networks import grid
from pipenet.solver.arrays import network_arrays
from tests.helpers import PIPE, WEIGHT, R, build, chain, close, parabola, warnings_of


def tap(demand=0.01, **settings):
    return chain(50, PIPE, last=pn.Junction(demand=demand), **settings)


def afresh(network):
    return pickle.loads(pickle.dumps(network))


@pytest.fixture
def made(monkeypatch):
    """The names of what is built, in order."""
    names = []
    for cls in network_arrays.NetworkArrays, network_arrays.Pattern:

        def counted(self, *arguments, cls=cls, init=cls.__init__):
            names.append(cls.__name__)
            init(self, *arguments)

        monkeypatch.setattr(cls, "__init__", counted)
    return names


@pytest.mark.parametrize(
    ("path", "value", "head", "built"),
    [
        ("b.demand", 0.02, 50 - R * 0.02**2, []),
        ("a.head", 60, 60 - R * 0.01**2, []),
        ("ab.friction_factor", 0.04, 50 - 2 * R * 0.01**2, []),
        ("ab.diameter", 0.2, 50 - R / 32 * 0.01**2, ["NetworkArrays"]),
        ("options.demand_multiplier", 3, 50 - R * 0.03**2, ["NetworkArrays"]),
    ],
)
def test_an_edit_builds_no_more_than_it_must(made, path, value, head, built):
    network = tap()
    network.solve()
    made.clear()
    network.set(path, value)
    assert network.solve().nodes["b"].head == close(head)
    assert made == built


def test_edits_are_found_anywhere_in_a_large_network():
    network, taps = pn.Network(), [f"tap{k}" for k in range(250)]
    network.add_nodes(taps, pn.Junction, demand=0.01)
    network.add_node("source", pn.Reservoir(head=50))
    for name in taps:
        network.add_link(f"to_{name}", "source", name, PIPE)
    network.solve()
    edited = ["tap0", "tap99", "tap100", "tap249"]
    network.set({f"{name}.demand": 0.02 for name in edited})
    nodes = network.solve().nodes
    assert [nodes[name].head for name in taps] == close(
        [50 - R * (0.02 if name in edited else 0.01) ** 2 for name in taps]
    )


def test_a_valve_into_a_reservoir_follows_its_surface():
    network = chain(50, PIPE, pn.PressureReducingValve(diameter=0.1, k=0, setting=5 * WEIGHT), last=10)
    network.solve()
    network.set("c.head", 30)
    assert network.solve().links["ab"].flow == close(sqrt(20 / R))


def test_a_change_to_a_run_stays_out_of_the_network():
    network = tap()
    network.start().set("b.demand", 0.02)
    assert network.solve().nodes["b"].head == close(50 - R * 0.01**2)
    network.start().set("b.demand", 0.02)
    network.add_control(at=0, set={"b.demand": 0.02})
    assert network.solve().nodes["b"].head == close(50 - R * 0.02**2)


def test_a_new_link_is_analysed(made):
    network = tap()
    network.solve()
    network.add_link("twin", "a", "b", PIPE)
    assert network.solve().nodes["b"].head == close(50 - R * 0.005**2)
    assert made.count("Pattern") == 2


@pytest.mark.parametrize(
    "study",
    [
        lambda network: pn.seek(network, "b.demand", (0, 0.05), "b.head = 40 m"),
        lambda network: pn.size(network, "ab", "velocity < 1 m/s"),
        lambda network: pn.sweep(network, {"b.demand": [0.01, 0.02, 0.03]}, workers=1),
    ],
)
def test_a_study_analyses_its_network_once(made, study):
    network = tap()
    network.add_control(when="b.head < 0 m", set={"ab.status": "open"})  # so that a sweep runs them apart
    study(network)
    assert made.count("Pattern") == 1


def test_it_starts_from_the_last_solution():
    network = grid(8)
    cold = network.solve().iterations
    name = next(name for name, node in network.nodes.items() if isinstance(node, pn.Junction))
    network.set(f"nodes.{name}.demand", 1.001 * network.nodes[name].demand)
    assert network.solve().iterations <= 2 < cold


def test_solving_twice_gives_the_same_digits():
    network = grid(6)
    assert network.solve().to_dict() == network.solve().to_dict()
    network.set("options.demand_multiplier", 1.3)
    assert network.solve(tolerance=0.01).to_dict() == network.solve(tolerance=0.01).to_dict()


def test_a_result_that_is_read_late_is_of_its_own_time():
    network, results = chain(0, parabola(30, R), PIPE, last=10), []
    for speed in 1.0, 0.9, 0.8:
        network.set("ab.speed", speed)
        results.append(network.solve())
    for speed, result in zip((1.0, 0.9, 0.8), results):
        assert result.links["ab"].speed == speed
        assert result.links["ab"].flow == close(sqrt((30 * speed**2 - 10) / (2 * R)))
        assert pickle.loads(pickle.dumps(result)).nodes["b"].head == result.nodes["b"].head


def test_a_control_still_overrules_an_edit():
    network = chain(0, parabola(30, R), PIPE, last=10)
    network.add_control(at=0, set={"ab.speed": 0.9})
    network.solve()
    network.set("ab.speed", 1.2)
    result = network.solve()
    assert result.links["ab"].flow == close(sqrt((30 * 0.81 - 10) / (2 * R)))
    assert "a control makes it" in warnings_of(result, "ab")


def test_a_control_on_pressure_answers_an_edit():
    network = build({"a": 50, "b": pn.Junction(demand=0.01)}, {"main": ("a", "b")})
    network.add_link("spare", "a", "b", PIPE.replace(status="closed"))
    network.add_control(when="b.head < 45 m", set={"spare.status": "open"})
    assert network.solve().links["spare"].flow == 0
    network.set("b.demand", 0.04)
    assert network.solve().links["spare"].flow == close(0.02)
    network.set("b.demand", 0.01)
    assert network.solve().links["spare"].flow == 0


def test_a_new_control_or_tolerance_is_heeded():
    network = tap()
    network.solve(tolerance=0.1)
    network.add_control(at=0, set={"b.demand": 0.02})
    assert network.solve().nodes["b"].head == close(50 - R * 0.02**2)


def test_a_law_of_ones_own_is_asked_again():
    class Dialled(pn.Link):
        resistance = 1000.0

        @classmethod
        def law(cls, members, site):
            return pn.Law(resistance=cls.resistance, typical_flow=0.01)

    network = chain(10, Dialled())
    assert network.solve().links["ab"].flow == close(0.1)
    Dialled.resistance = 4000.0
    assert network.solve().links["ab"].flow == close(0.05)


def test_a_law_that_changes_its_members_spoils_no_later_run():
    class Doubling(pn.Link):
        r = pn.Number("number", "half its resistance")

        @classmethod
        def law(cls, members, site):
            members.r[:] *= 2
            return pn.Law(resistance=members.r, typical_flow=0.01)

    network = chain(10, Doubling(r=500))
    assert [network.solve().links["ab"].flow for _ in range(2)] == close([0.1, 0.1])


def test_an_edit_with_no_solution_can_be_undone():
    network = tap()
    network.solve()
    network.set("ab.status", "closed")
    with pytest.raises(pn.SolveError, match="barred by 'ab' closed"):
        network.solve()
    network.set("ab.status", "open")
    assert network.solve().nodes["b"].head == close(50 - R * 0.01**2)


def test_a_run_over_time_owes_nothing_to_earlier_ones():
    network = chain(pn.Tank(area=1, level=5), PIPE, last=pn.Outlet())
    network.solve()
    network.set("ab.friction_factor", 0.03)
    network.solve()
    assert network.simulate(60).to_dict() == afresh(network).simulate(60).to_dict()


def test_copies_can_be_solved_in_threads():
    network, demands = tap(), np.linspace(0.001, 0.03, 200).tolist()
    network.solve()

    def head_at(demand):
        copy = network.copy()
        copy.set("b.demand", demand)
        return copy.solve().nodes["b"].head

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(head_at, demands)) == close([50 - R * demand**2 for demand in demands])


@pytest.mark.parametrize("seed", [*range(12), 152, 304, 675, 748, 992])  # the last five trap liquid
def test_random_edits_give_the_answers_of_a_cold_start(seed):
    assert list(random_edits.faults(seed)) == []
