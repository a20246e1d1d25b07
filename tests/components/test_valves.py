from math import sqrt

import pytest

import pipenet as pn
from tests.helpers import PIPE, WEIGHT, R, build, chain, close, warnings_of


def reducing(head):
    return pn.PressureReducingValve(diameter=0.1, setting=head * WEIGHT)


def sustaining(head):
    return pn.PressureSustainingValve(diameter=0.1, setting=head * WEIGHT)


@pytest.mark.parametrize(
    ("up", "valve", "down", "flow", "status"),
    [
        (80, reducing(20), 10, 0.02459519211, "active"),
        (30, reducing(25), 10, 0.02459519211, "open"),
        (80, reducing(20), 40, 0, "closed"),
        (10, reducing(50), 20, 0, "closed"),
        (80, sustaining(70), 10, 0.02459519211, "active"),
        (80, sustaining(90), 10, 0, "closed"),
        (30, pn.FlowControlValve(diameter=0.1, setting=0.025, k=50), 0, 0.02008189027, "open"),
        (30, pn.FlowControlValve(diameter=0.1, setting=0.01), 0, 0.01, "active"),
        (30, pn.PressureBreakerValve(diameter=0.1, setting=10 * WEIGHT), 0, sqrt(10 / R), "active"),
    ],
)
def test_a_regulator_between_two_pipes(up, valve, down, flow, status):
    link = chain(up, PIPE, valve, PIPE, last=down).solve().links["bc"]
    assert (link.flow, link.status) == (close(flow), status)


def test_a_sustaining_valve_ahead_of_a_reducing_valve():
    links = chain(60, PIPE, sustaining(58), PIPE, reducing(35), PIPE, last=20).solve().links
    assert links["ab"].flow == close(0.0109993043)
    assert (links["bc"].status, links["de"].status) == ("active", "open")


def test_two_reducing_valves_in_series_both_regulate():
    result = chain(80, reducing(50), reducing(20), PIPE, last=10).solve()
    assert [result.nodes[name].head for name in "bc"] == close([50, 20])


def test_of_two_reducing_valves_on_one_zone_the_higher_feeds_it():
    links = {"p": ("up", "a"), "high": ("a", "zone", reducing(30.01)), "low": ("a", "zone", reducing(30))}
    result = build({"up": 80, "zone": pn.Junction(demand=0.01)}, links).solve()
    assert [result.links[name].flow for name in ("high", "low")] == close([0.01, 0])
    assert result.nodes["zone"].head == close(30.01)


@pytest.mark.parametrize(("level", "flow"), [(4, sqrt(76 / R)), (6, 0)])
def test_a_reducing_valve_straight_on_a_tank(level, flow):
    assert chain(80, PIPE, reducing(5), last=pn.Tank(area=1, level=level)).solve().links["bc"].flow == close(
        flow
    )


def test_a_regulator_cut_off_from_any_source_passes_nothing():
    result = chain(80, PIPE.replace(status="closed"), reducing(50), PIPE, last=10).solve()
    assert result.links["bc"].flow == close(0)
    assert result.nodes["c"].head == close(10)


def test_a_flow_valve_that_starves_a_demand_is_no_solution():
    with pytest.raises(pn.SolveError, match="'ab' at the limit of its setting"):
        chain(80, pn.FlowControlValve(diameter=0.1, setting=0.01), last=pn.Junction(demand=0.02)).solve()


def test_two_shut_check_valves_around_a_junction():
    valve = pn.CheckValve(diameter=0.1, k=3)
    assert [link.flow for link in chain(0, valve, valve, last=20).solve().links.values()] == [0, 0]


def test_a_relief_valve_holds_its_setting_and_says_so():
    result = chain(pn.Junction(demand=-0.01), pn.ReliefValve(diameter=0.05, setting="6 bar")).solve()
    assert result.nodes["a"].pressure == close(6e5)
    assert "lifts" in warnings_of(result, "ab")


@pytest.mark.parametrize(
    ("characteristic", "opening", "share"),
    [
        ("linear", 0.5, 0.5),
        ("equal_percentage", 0.5, 50**-0.5),
        ("quick_opening", 0.25, 0.5),
        ([(0.4, 0.1), (0.6, 0.3)], 0.5, 0.2),
        ("linear", 0, 0),
    ],
)
def test_kv_at_part_opening(characteristic, opening, share):
    valve = pn.Valve(kv=36, opening=opening, characteristic=characteristic)
    flow = chain(pn.Reservoir(elevation=0, pressure="4 bar"), valve).solve().links["ab"].flow
    assert flow == close(0.02 * share * sqrt(999.1 / 1000))
