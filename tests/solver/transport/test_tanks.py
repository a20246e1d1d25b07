"""The four ways in which a tank mixes. It starts with 20 m³, so a flow of Q turns it over in 2000 s."""

import numpy as np
import pytest

import pipenet as pn
from tests.helpers import PIPE, build, close, warnings_of
from tests.solver.transport.plants import AGE, CHEMICAL, MG, Q, chemical, history, pipe, through_tank, trace

TWO_ZONES = {"mixing": "two_compartment", "height": 10, "mixing_fraction": 0.1}
"""The inlet's holds 10 m³."""


@pytest.mark.parametrize("method", [{}, {"method": "euler", "step": 1000}])
def test_a_stirred_tank_is_flushed(method):
    result = through_tank(trace("in")).simulate(3600, report_step=600, **method)
    assert result.nodes["t"].quality[-1] == close(0.8347011118, 2e-5)
    assert result.nodes["out"].quality == close(1 - np.exp(-result.time / 2000), 1e-4)


@pytest.mark.parametrize("outflow", [0, Q / 2, 1.5 * Q, 2 * Q])
def test_and_so_while_its_level_moves(outflow):
    result = through_tank(trace("in"), outflow=outflow).simulate(1800, report_step=600)
    left = (1 + (Q - outflow) * result.time / 20) ** (-Q / (Q - outflow))
    assert result.nodes["t"].quality == close(1 - left, 1e-4)


def test_its_age_approaches_the_turnover_time():
    result = through_tank(AGE).simulate(20000, report_step=2500)
    assert result.nodes["t"].quality == close(2000 * (1 - np.exp(-result.time / 2000)), 1e-4)


@pytest.mark.parametrize(
    ("tank", "age"),
    [({}, 2000), (TWO_ZONES, 1000), ({"mixing": "fifo"}, 2000), ({"mixing": "lifo"}, 0), ({"level": 0}, 0)],
)
def test_steady_age(tank, age):
    net = through_tank(AGE, **tank)
    assert net.solve().nodes["out"].quality == close(age)
    assert net.simulate(40000).nodes["out"].quality[-1] == close(age, 1e-4, 0.1)


@pytest.mark.parametrize(
    ("rates", "tank", "left"),
    [
        ({"bulk_rate": -1e-3}, {}, 1 / 3),
        ({"bulk_rate": -1e-3}, {"mixing": "fifo"}, np.exp(-2)),
        ({"bulk_rate": -1e-3, "bulk_order": 2}, {}, 0.5),  # 1 − c = 2c²
    ],
)
def test_steady_decay(rates, tank, left):
    net = through_tank(chemical(**rates), feed={"quality": MG}, **tank)
    assert net.solve().nodes["out"].quality == close(left * MG)
    assert net.simulate(40000).nodes["out"].quality[-1] == close(left * MG, 1e-4)


def test_first_in_is_first_out():
    """What leaves at t came in when 20 m³ less had: at (t·Q/2 − 20)/Q."""
    result = through_tank(AGE, outflow=Q / 2, mixing="fifo", quality="1 h").simulate(8000, report_step=1000)
    assert history(result, "out", [3000, 5000, 8000]) == close([6600, 4500, 6000], 1e-4)


def test_last_in_is_first_out():
    net = through_tank(AGE, mixing="lifo", quality="1 h")
    net.add_pattern("fill", [2, 0, 0.5], 1000)
    net.set("in.pattern", "fill")
    result = net.simulate(3000, report_step=250)
    # It passes on its feed; then gives back what it stored; then half its feed, and half its first water.
    assert history(result, "out", [500, 1250, 1750, 2500]) == close([0, 500, 1500, (3600 + 2500) / 2], 1e-4)


def test_two_compartments_fill_in_turn_and_drain_in_reverse():
    net = through_tank(trace("in"), level=0.5, **TWO_ZONES)
    net.add_pattern("first", [1, 0], 2500)
    net.add_pattern("then", [0, 1], 2500)
    net.set({"in.pattern": "first", "out.pattern": "then"})
    result = net.simulate(4750, report_step=250)
    # The inlet's zone is half new water at 500 s, and is then flushed into the main one for 2000 s.
    inlet, main = 1 - 0.5 * np.exp(-2), 1 - 0.25 * (1 - np.exp(-2))
    drained = [main + (inlet - main) * np.exp(-seconds / 1000) for seconds in (1000, 2000, 2000)]
    assert history(result, "t", [250, 500, 2500]) == close([1 / 3, 0.5, inlet], 1e-4)
    assert history(result, "t", [3500, 4500, 4750]) == close(drained, 1e-4)


@pytest.mark.parametrize(
    "tank",
    [{}, {"mixing": "fifo"}, {"mixing": "lifo"}, {"mixing": "two_compartment", "mixing_fraction": 0.5}],
)
def test_a_spill_takes_its_share(tank):
    result = through_tank(trace("in"), outflow=0, height=2, **tank).simulate(1000)
    stored = {
        None: 20 * (1 - np.exp(-0.5)),
        "fifo": 10,
        "lifo": 0,
        "two_compartment": 10 * (1 - np.exp(-1)) + 10 * (1 - 2 * np.exp(-1)),  # two stirred zones in series
    }[tank.get("mixing")]
    assert result.mass_balance == close((0, 10, 0, 10 - stored, stored), 1e-4, 1e-9)


@pytest.mark.parametrize("mixing", ["stirred", "fifo", "lifo"])
def test_a_tank_that_runs_dry_passes_on_its_feed(mixing):
    nodes = {
        "in": pn.Junction(demand=-Q / 10, quality=MG),
        "t": pn.Tank(area=1, level=2, elevation=10, mixing=mixing, quality=5 * MG),
        "out": pn.Outlet(),
    }
    result = build(nodes, {"a": ("in", "t", pipe(0)), "b": ("t", "out", PIPE)}, quality=CHEMICAL).simulate(
        3000
    )
    assert result.nodes["t"].level[-1] == 0
    assert result.nodes["out"].quality[-1] == close(MG)
    assert result.mass_balance.drawn == close(10 * MG + (3 - np.pi / 4) * MG, 1e-6)


def test_a_steady_state_says_that_a_draining_tank_counts_as_it_starts():
    result = through_tank(AGE, outflow=2 * Q, quality=9000).solve()
    assert result.nodes["out"].quality == close((1000 + 9000) / 2)
    assert "it drains" in warnings_of(result, "t")
    alone = through_tank(CHEMICAL, inflow=0, quality=MG).solve()
    assert (alone.nodes["out"].quality, warnings_of(alone, "t")) == (close(MG), "")
