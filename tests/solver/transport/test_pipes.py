"""Water in pipes: fronts, age, mixing, and flow that rests or turns."""

from math import pi

import numpy as np
import pytest

import pipenet as pn
from pipenet.solver.runner import Runner
from pipenet.solver.transport.pieces import MOST_PIECES
from tests.helpers import build, close
from tests.solver.transport.plants import AGE, CHEMICAL, METHODS, MG, Q, chemical, history, main, pipe, trace

LONG = {"length": 2000, "diameter": 0.2, "friction_factor": 0.02}
TRAVEL = 2000 * pi / 4 * 0.2**2 / Q


def test_steady_age_is_volume_over_flow():
    result = main(AGE, pn.Pipe(**LONG)).solve()
    assert result.nodes["end"].quality == close(6283.185307)
    assert result.links["p1"].quality == close(TRAVEL / 2)
    assert result.nodes["end"].quantity("quality", "h").magnitude == close(TRAVEL / 3600)


@pytest.mark.parametrize("method", METHODS)
def test_a_front_stays_sharp(method):
    result = main(trace(), pn.Pipe(**LONG)).simulate(7200, report_step=60, **method)
    assert result.nodes["end"].quality == close(1.0 * (result.time > TRAVEL))
    assert result.links["p1"].quality == close(np.minimum(result.time / TRAVEL, 1))


def test_and_does_so_through_a_hundred_pipes_and_valves():
    links = [link for n in range(50) for link in (pipe(10 + n / 7), pn.GateValve(diameter=0.2))]
    arrival = 500 + 175
    run = main(trace(), *links).start(1e5, report_step=1e5)
    assert run.step(arrival - 1e-3).nodes["end"].quality == 0
    assert run.step(2e-3).nodes["end"].quality == close(1)


def test_chlorine_decays():
    net = main(chemical(bulk_rate="-5 1/d"), pn.Pipe(**LONG), source={"quality": "1 mg/L"})
    assert net.simulate(14400, report_step=600).nodes["end"].quality[-1] == close(0.0006951620738, 2e-5)
    assert net.solve().nodes["end"].quality == close(0.0006951620738)


@pytest.mark.parametrize("method", METHODS)
def test_a_check_valves_pipe_holds_water(method):
    result = main(AGE, pn.Pipe(**LONG, check_valve=True)).simulate(14400, report_step=600, **method)
    assert result.nodes["end"].quality == close(np.minimum(result.time, TRAVEL))


def test_only_a_pipes_own_length_holds_water():
    result = main(AGE, pipe(100, equivalent_length=500), pn.Bend(diameter=0.2)).solve()
    assert result.nodes["end"].quality == close(100)


@pytest.mark.parametrize("drawn_backwards", [False, True])
def test_water_that_rests_and_turns_leaves_by_the_way_it_came(drawn_backwards):
    """For 1000 s it goes in, for 1000 s it rests, and then the last in is the first out."""
    ends = ("far", "j") if drawn_backwards else ("j", "far")
    nodes = {"j": pn.Junction(demand=-Q, pattern="tide"), "far": 10}
    net = build(nodes, {"p": (*ends, pipe(5000))}, quality=pn.Quality(kind="age", initial="1 d"))
    net.add_pattern("tide", [1, 0, -1, -1], 1000)
    result = net.simulate(4000, report_step=250)
    expected = [1000 + 2 * 250, 1000 + 2 * 750, 86400 + 3250]
    assert history(result, "j", [2250, 2750, 3250]) == close(expected, 1e-4)
    assert history(result, "j", [1500, 2000]) == close([500, 1000], 1e-4)


def test_streams_mix_by_their_flows_and_each_front_keeps_its_time():
    nodes = {
        "a": pn.Junction(demand=-Q, source_quality="4 mg/L"),
        "b": pn.Junction(demand=-3 * Q, source_quality="8 mg/L"),
        "out": pn.Outlet(),
    }
    links = {
        "pa": ("a", "m", pipe(150)),
        "pb": ("b", "m", pipe(350, 3 * Q)),
        "po": ("m", "out", pipe(100, 4 * Q)),
    }
    net = build(nodes, links, quality=CHEMICAL)
    assert history(net.simulate(600, report_step=100), "out", [200, 300, 400, 500]) == close(
        [0, MG, MG, 7 * MG]
    )
    assert net.solve().nodes["out"].quality == close(7 * MG)


def test_a_junction_mixes_its_whole_feed_though_an_emitter_takes_some():
    feed = pn.Junction(demand=-Q / 2, source_quality="2 mg/L", emitter_flow=Q / 4, emitter_pressure="5 bar")
    result = main(CHEMICAL, pipe(10), pipe(10), j1=feed).solve()
    assert result.nodes["end"].quality == close(2 * MG * (Q / 2) / (Q / 2 + result.links["p1"].flow))


def test_steady_age_in_a_looped_network_is_its_volume_over_its_flow():
    """Danckwerts's result, whatever the paths."""
    links = {
        f"{a}{b}": (a, b, pipe(seconds))
        for a, b, seconds in [
            ("r", "a", 10),
            ("a", "b", 70),
            ("a", "c", 300),
            ("b", "c", 20),
            ("b", "d", 900),
            ("c", "d", 50),
        ]
    }
    net = build({"r": 50, "d": pn.Junction(demand=Q)}, links, quality=AGE)
    assert net.solve().nodes["d"].quality == close(1350)
    assert net.simulate(20000).nodes["d"].quality[-1] == close(1350, 1e-4)


def test_a_flow_that_changes_within_a_step():
    """With q = Q·t/T, what arrives at t left when the volume since passed was V: at √(t² − 2VT/Q)."""
    net = main(AGE, pipe(100))
    net.set("end.demand", 0)
    net.add_control(at=0, set={"end.demand": Q}, over=2000)
    result = net.simulate(2000, report_step=500)
    times = np.array([1000, 1500, 2000])
    assert history(result, "end", times) == close(times - np.sqrt(times**2 - 2 * 100 * 2000), 1e-3)


def test_a_dead_end_ages_and_has_no_steady_age():
    net = main(AGE, pipe(100))
    net.add_node("dead", pn.Junction())
    net.add_link("leg", "end", "dead", pipe(100))
    assert net.simulate(5000).nodes["dead"].quality[-1] == close(5000)
    result = net.solve()
    assert np.isnan([result.nodes["dead"].quality, result.links["leg"].quality]).all()
    assert result.warnings == [("dead", "no water from a source reaches it, so it has no steady quality")]


def test_a_line_starts_as_one_pipe_and_reports_its_mean():
    line = pn.Line(parts=[pipe(100), pn.GateValve(diameter=0.2), pipe(300)])
    result = main(CHEMICAL, line, source={"quality": MG}, end={"quality": 3 * MG}).simulate(
        200, report_step=100
    )
    assert result.links["p1"].quality == close([3 * MG, 2.5 * MG, 2 * MG])
    assert result.nodes["p1/1"].quality[0] == close(3 * MG)


@pytest.mark.parametrize(("rule", "first"), [("downstream", 3 * MG), ("to", MG)])
def test_what_a_pipe_starts_with(rule, first):
    nodes = {"r": pn.Reservoir(head=50, quality=MG), "end": pn.Junction(demand=Q, quality=3 * MG)}
    net = build(nodes, {"p": ("end", "r", pipe(100))}, quality=chemical(pipes_start=rule))
    assert net.simulate(10).links["p"].quality[0] == close(first)


def test_parcels_stay_few_when_the_flow_trickles():
    """Each of 3000 minutes brings a new front into a pipe that takes a year to pass."""
    net = main(CHEMICAL, pipe(3e7), source={"quality": MG, "quality_pattern": "flicker"})
    net.add_pattern("flicker", [0, 1], 60)
    runner = Runner(net._model, settings={"duration": 180_000})
    record = runner.finish()
    assert 2 < runner._transport._march.now.parcels.count <= MOST_PIECES
    assert record.links["quality"][-1, 0] == close(MG / 2 * 180_000 / 3e7)


def test_stopping_to_look_changes_nothing():
    net = main(chemical(bulk_rate="-20 1/d"), pipe(700), pipe(450), source={"quality": MG})
    run = net.start(3000, report_step=1000)
    while not run.done:
        run.step(137)
    assert (
        run.result().nodes["end"].quality == net.simulate(3000, report_step=1000).nodes["end"].quality
    ).all()


def test_it_can_be_turned_off_and_moves_no_flow():
    net = main(AGE, pipe(100), j=pn.Tank(area=1, level=1))
    net.add_link("fill", "end", "j", pipe(1000))
    on, off = net.simulate(600), net.simulate(600, quality=False)
    assert (on.nodes["j"].level == off.nodes["j"].level).all()
    assert not hasattr(off.nodes["end"], "quality")
    assert not hasattr(off, "mass_balance")
    assert "quality" in on.to_dict()["links"]["p1"]


def test_a_surge_says_that_it_follows_none():
    result = main(AGE, pipe(100, wave_speed=1000)).simulate(0.1, method="surge")
    assert result.warnings == [(None, "water quality is not followed in a surge")]
    assert not hasattr(result.nodes["end"], "quality")


def test_a_steady_state_follows_each_edit():
    net = main(CHEMICAL, pipe(100), source={"quality": MG})
    first = net.solve()
    net.set("r.quality", 2 * MG)
    second = net.solve()
    net.set({"quality.bulk_rate": -0.01})
    values = [result.nodes["end"].quality for result in (first, second, net.solve())]
    assert values == close([MG, 2 * MG, 2 * MG / np.e])


def test_the_interpreter_gives_the_same(interpreted):
    net = main(chemical(bulk_rate="-90 1/d", bulk_order=2), pipe(700), pipe(450), source={"quality": MG})
    compiled = net.simulate(3000, report_step=500).nodes["end"].quality
    with interpreted():
        assert net.simulate(3000, report_step=500).nodes["end"].quality == close(compiled, 1e-9)
