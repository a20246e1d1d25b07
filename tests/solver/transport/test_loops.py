"""Water that a pump sends round again."""

import numpy as np
import pytest

import pipenet as pn
from tests.helpers import build, close, parabola, warnings_of
from tests.solver.transport.plants import AGE, CHEMICAL, MG, Q, chemical, history, pipe, trace


def with_bypass(quality, out, back, returned=3 * Q, **nodes):
    """Of what the pump lifts to `top`, Q is drawn and the rest returns. Each way takes so many seconds."""
    links = {
        "in": ("r", "low", pipe(0)),
        "pump": ("low", "lifted", parabola(50, 100)),
        "out": ("lifted", "top", pipe(out, Q + returned)),
        "valve": ("top", "held", pn.FlowControlValve(diameter=0.2, setting=returned)),
        "back": ("held", "low", pipe(back, returned)),
    }
    return build({"r": 10, "top": pn.Junction(demand=Q)} | nodes, links, quality=quality)


def closed_loop(quality, lap, **nodes):
    """A flow of Q goes round it. The reservoir only holds its pressure."""
    links = {
        "vessel": ("r", "low", pipe(0)),
        "pump": ("low", "lifted", parabola(50, 100)),
        "out": ("lifted", "top", pipe(lap / 2)),
        "valve": ("top", "held", pn.FlowControlValve(diameter=0.2, setting=Q)),
        "back": ("held", "low", pipe(lap / 2)),
    }
    return build({"r": 10} | nodes, links, quality=quality)


def test_each_lap_brings_a_step():
    result = with_bypass(trace(), 100, 200).simulate(3000, report_step=250)
    laps = np.floor((result.time[1:] - 100 - 1e-6) / 300) + 1
    times = result.time[1:][(result.time[1:] - 100) % 300 != 0]
    assert history(result, "top", times) == close((1 - 0.75**laps)[(result.time[1:] - 100) % 300 != 0])


@pytest.mark.parametrize("seconds", [0, 0.01, 3, 200])
def test_age_is_the_volume_over_the_flow_that_leaves(seconds):
    net = with_bypass(AGE, seconds, 2 * seconds)
    age = 4 * seconds + 3 * 2 * seconds
    assert net.solve().nodes["top"].quality == close(age)
    result = net.simulate("1 d")
    assert result.nodes["top"].quality[-1] == close(age, 1e-4)
    assert abs(result.mass_balance.error) < 1e-9


def test_a_loop_with_no_volume_passes_a_front_at_once():
    assert with_bypass(trace(), 0, 0).simulate(100).nodes["top"].quality[1:] == close(1)


def test_decay_counts_every_lap():
    net = with_bypass(chemical(bulk_rate=-1e-3), 100, 200, r=pn.Reservoir(head=10, quality=MG))
    expected = MG * 0.25 * np.exp(-0.1) / (1 - 0.75 * np.exp(-0.3))
    assert net.solve().nodes["top"].quality == close(expected)
    assert net.simulate(20000).nodes["top"].quality[-1] == close(expected, 2e-4)


@pytest.mark.parametrize("seconds", [0, 0.5])
def test_a_tank_in_a_quick_loop_is_still_one_stirred_tank(seconds):
    net = with_bypass(trace(), seconds, seconds, low=pn.Tank(area=10, level=2))
    net.remove("in")
    net.remove("r")
    net.add_node("r", pn.Junction(demand=-Q))
    net.add_link("in", "r", "low", pipe(0))
    result = net.simulate(6000, report_step=2000)
    assert result.nodes["low"].quality == close(1 - np.exp(-result.time / (2000 + 7 * seconds)), 1e-3)


def test_a_slug_goes_round_a_closed_loop_unchanged():
    net = closed_loop(CHEMICAL, 100)
    net.add_control(at=0, set={"lifted.dose": MG})
    net.add_control(at=10, set={"lifted.dose": 0})
    run = net.start(20000, report_step=20000)
    seen = [run.step(seconds).nodes["top"].quality for seconds in (19949, 2, 8, 2)]
    assert seen == close([0, MG, MG, 0])


@pytest.mark.parametrize("lap", [0.02, 100])
def test_water_in_a_closed_loop_only_ages(lap):
    net = closed_loop(AGE, lap)
    result = net.simulate("1 d")
    assert result.nodes["top"].quality == close(result.time, 1e-4)


def test_so_it_has_no_steady_age():
    result = closed_loop(AGE, 100).solve()
    assert np.isnan(result.nodes["top"].quality)
    assert "no steady quality" in result.warnings[0].message


@pytest.mark.parametrize(
    ("booster", "leaving"), [({"dose": MG}, 1 / (1 - np.exp(-0.1))), ({"dose_to": 2 * MG}, 2)]
)
def test_but_a_booster_may_balance_decay_there(booster, leaving):
    net = closed_loop(chemical(bulk_rate=-1e-3), 100, lifted=pn.Junction(**booster))
    assert net.solve().nodes["lifted"].quality == close(leaving * MG)


def test_growth_that_outruns_the_draw_has_no_steady_state():
    net = with_bypass(chemical(bulk_rate=2e-3), 100, 200, r=pn.Reservoir(head=10, quality=MG))
    result = net.solve()
    assert "runs away" in warnings_of(result, "pump")
    assert np.isnan(result.nodes["top"].quality)
