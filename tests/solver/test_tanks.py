from math import pi, sqrt

import numpy as np
import pytest

import pipenet as pn
from tests.helpers import PIPE, WEIGHT, G, R, at, build, chain, close, times_of, warnings_of

HOLE = pn.Orifice(diameter=0.05, discharge_coefficient=0.6)
TORRICELLI = 0.6 * pi / 4 * 0.05**2 * sqrt(2 * G)


@pytest.mark.parametrize(
    ("shape", "seconds"),
    [
        ({"area": 1, "level": 2}, 2 * sqrt(2) / TORRICELLI),
        ({"shape": "sphere", "diameter": 2, "level": 2}, 908.3163215),
        ({"shape": "horizontal_cylinder", "diameter": 2, "length": 5, "level": 1.5}, 3162.316335),
        ({"bottom": "cone", "diameter": 2, "bottom_height": 1, "level": 1}, 0.4 * pi / TORRICELLI),
        ({"bottom": "hemisphere", "diameter": 2, "level": 1}, 14 / 15 * pi / TORRICELLI),
        ({"volume_curve": [(0, 0), (1, 1), (4, 7)], "level": 4}, (2 + 4) / TORRICELLI),
    ],
)
def test_the_time_to_drain_each_shape(shape, seconds):
    assert times_of(chain(pn.Tank(**shape), HOLE).simulate(4000), "empty") == close([seconds], 1e-4)


@pytest.mark.parametrize("level", np.linspace(0.5, 4, 8))
def test_a_level_that_comes_to_rest_at_empty_is_not_found_late(level):
    result = chain(pn.Tank(area=1.3, level=level), HOLE).simulate(4000, report_step=40)
    assert times_of(result, "empty") == close([2.6 * sqrt(level) / TORRICELLI], 1e-5)


def test_frictionless_draining_ends_in_finite_time():
    hole = pn.Pipe(length=0, diameter=0.02, friction_factor=0)
    result = chain(pn.Tank(area=1, level=2), hole, last=pn.Outlet()).simulate(2500, report_step=100)
    assert times_of(result, "empty") == close([2032.917644], 1e-4)
    assert result.nodes["a"].level[at(result, 1000)] == close(0.5163234111)


def test_small_tanks_on_a_wide_pipe_meet_without_crossing():
    pipe = pn.Pipe(length=2, diameter=0.3, roughness=1e-4)
    result = chain(pn.Tank(area=1, level=3), pipe, last=pn.Tank(area=3, level=1)).simulate(
        "24 h", report_step="1 h"
    )
    assert [result.nodes["a"].level[-1], result.nodes["a"].level.min()] == close([1.5, 1.5])
    assert result.iterations < 5000  # an explicit method would need millions of steps


def test_an_empty_tank_passes_on_what_it_receives():
    nodes = {"feed": pn.Junction(demand=-0.002), "t": pn.Tank(area=1, level=1, elevation=10), "low": 0}
    result = build(nodes, {"in": ("feed", "t"), "out": ("t", "low")}).simulate(3600)
    assert (result.links["out"].flow[-1], result.nodes["t"].level[-1]) == close((0.002, 0))
    assert len(result.events) == 1


def test_a_full_tank_spills():
    result = chain(10, PIPE, last=pn.Tank(area=1, level=0, height=2)).simulate(600)
    assert times_of(result, "full") == close([85.84833046])
    assert (result.nodes["b"].spill[-1], result.nodes["b"].level.max()) == close((0.02199860859, 2))
    assert "overflows" in warnings_of(result, "b")


def test_a_shut_full_tank_takes_nothing():
    result = chain(10, PIPE, last=pn.Tank(area=1, level=1.9, height=2, when_full="close")).simulate("24 h")
    assert (result.links["ab"].flow[-1], result.nodes["b"].level.max()) == close((0, 2))


def test_a_shut_full_tank_takes_only_what_it_gives():
    nodes = {
        "high": 10,
        "t": pn.Tank(area=1, level=1.9, height=2, when_full="close"),
        "tap": pn.Junction(demand=0.001),
    }
    result = build(nodes, {"in": ("high", "t"), "out": ("t", "tap")}).simulate("24 h")
    assert result.links["in"].flow[-1] == close(0.001)
    assert len(result.events) == 1


@pytest.mark.parametrize(("supply", "level", "flow"), [(10, 1, sqrt(7 / R)), (10, 5, sqrt(5 / R)), (0, 5, 0)])
def test_a_top_inlet_pours_from_its_mouth_until_drowned_and_never_draws(supply, level, flow):
    network = chain(supply, PIPE, pn.TopInlet(diameter=0.1, level=3, k=0), last=pn.Tank(area=1, level=level))
    assert network.solve().links["ab"].flow == close(flow)


def test_a_float_valve_keeps_the_level_between_its_marks():
    nodes = {"main": 20, "t": pn.Tank(area=1, level=1.6), "tap": pn.Junction(demand=0.001)}
    valve = pn.FloatValve(diameter=0.025, closes_at=2, opens_at=1.5)
    result = build(nodes, {"float": ("main", "t", valve), "out": ("t", "tap")}).simulate(2000)
    shut, opened, *_ = times_of(result, "control")
    assert opened - shut == close(500)
    assert (result.nodes["t"].level.min(), result.nodes["t"].level.max()) == close((1.5, 2))


@pytest.mark.parametrize("exponent", [1, 1.4])
def test_a_gas_cushion_keeps_p_v_to_the_n(exponent):
    vessel = pn.Tank(area=1, level=1, height=3, gas_pressure="1 bara", gas_exponent=exponent)
    result = chain(pn.Junction(demand=-0.01), PIPE, last=vessel).simulate(100)
    assert result.nodes["b"].pressure[-1] == close(1e5 * 2**exponent - 101325 + 2 * WEIGHT)


def test_a_demand_cut_off_by_an_empty_tank_is_named_with_its_time():
    result = chain(pn.Tank(area=1, level=1, elevation=20), PIPE, last=pn.Junction(demand=0.01)).simulate(300)
    assert "from 100 s on" in warnings_of(result, "b")
    assert np.isnan(result.nodes["b"].pressure[-1])
