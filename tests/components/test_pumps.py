from math import sqrt

import numpy as np
import pytest

import pipenet as pn
from tests.helpers import PIPE, WEIGHT, R, at, build, chain, close, parabola, warnings_of

POINTS = [(0, 40), (0.02, 36), (0.04, 28), (0.06, 12)]


def lifting(pump, lift=10, **settings):
    return chain(0, pump, PIPE, last=lift, **settings)


@pytest.mark.parametrize(
    ("changes", "shutoff", "fall"),
    [
        ({}, 50, 2e4),
        ({"speed": 0.8}, 32, 2e4),
        ({"trim": 0.8}, 32, 2e4),
        ({"shaft_speed": "1160 rpm", "rated_speed": "1450 rpm"}, 32, 2e4),
        ({"parallel": 2}, 50, 5e3),
        ({"stages": 2}, 100, 4e4),
    ],
)
def test_the_affinity_laws(changes, shutoff, fall):
    assert lifting(parabola(50, 2e4, **changes)).solve().links["ab"].flow == close(
        sqrt((shutoff - 10) / (R + fall))
    )


def test_points_joined_straight_at_part_speed():
    assert lifting(pn.Pump(curve={"points": POINTS, "fit": "linear"}, speed=0.8)).solve().links[
        "ab"
    ].flow == close(0.02484975938)


@pytest.mark.parametrize("fit", ["spline", "quadratic", "power"])
def test_fits_that_hold_a_parabola_exactly(fit):
    points = [(flow, 50 - 2e4 * flow**2) for flow in (0, 0.02, 0.04)]
    assert lifting(pn.Pump(curve={"points": points, "fit": fit})).solve().links["ab"].flow == close(
        sqrt(40 / (R + 2e4))
    )


def test_a_weak_pump_beside_a_strong_one_stays_shut():
    links = {
        "strong": ("low", "j", parabola(50, 2e4)),
        "weak": ("low", "j", parabola(22, 2e4)),
        "p": ("j", "high"),
    }
    result = build({"low": 0, "high": 20}, links).solve()
    assert [result.links[name].flow for name in ("strong", "weak")] == close([0.02865693564, 0])
    assert "cannot lift" in warnings_of(result, "weak")


def test_a_drooping_curve_gives_the_stable_point():
    pump = pn.Pump(curve={"polynomial": [30, 1000, -3e4]})
    assert lifting(pump, 33).solve().links["ab"].flow == close(np.roots([-3e4 - R, 1000, -3]).max())


def test_a_pump_off_its_curve_draws_a_warning():
    assert "off the end" in warnings_of(lifting(pn.Pump(curve=POINTS), -80).solve(), "ab")


def test_a_constant_power_pump_restarts():
    network = lifting(pn.Pump(power="5 kW"))
    network.add_control(at="1 h", set={"ab.status": "closed"})
    network.add_control(at="2 h", set={"ab.status": "open"})
    result = network.simulate("3 h", report_step="30 min")
    assert result.links["ab"].flow[[at(result, 5400), at(result, 9000)]] == close([0, 0.02503803276])


def test_power_and_the_energy_to_fill_a_tank():
    network = chain(0, pn.Pump(flow=0.01, efficiency="50 %"), last=pn.Tank(area=2, level=1))
    pump = network.simulate(1000).links["ab"]
    assert pump.shaft_power[-1] == close(WEIGHT * 0.01 * 6 / 0.5)
    assert pump.energy[-1] == close(WEIGHT * 2 * (6**2 - 1) / 2 / 0.5)


@pytest.mark.parametrize(("required", "warned"), [(8, False), (9, True)])
def test_npsh_available_against_required(required, warned):
    network = chain(0, PIPE, pn.Pump(flow=0.01, npsh_required=required), last=10)
    network.set("fluid.vapor_pressure", 2000)
    result = network.solve()
    assert result.links["bc"].npsh_available == close(99325 / WEIGHT - R * 1e-4)
    assert ("cavitates" in warnings_of(result, "bc")) == warned


def test_a_polynomial_takes_no_temperatures():
    with pytest.raises(pn.InputError, match="polynomial"):
        pn.Pump(curve={"polynomial": ["30 degC", "0 K", "0 K"]})
