"""PIPE loses R·q², so every value here has a closed form."""

from math import sqrt

import numpy as np
import pandas as pd
import pytest

import pipenet as pn
from benchmarks.large_networks import grid
from pipenet.studies import sharing, workers
from tests.helpers import PIPE, WEIGHT, R, build, chain, close, parabola


def street(**settings):
    """A source, a main to b, and a spur up to a house at c."""
    nodes = {"a": 60, "b": pn.Junction(), "c": pn.Junction(elevation=20, demand=0.005)}
    return build(nodes, {"ab": ("a", "b"), "bc": ("b", "c")}, **settings)


def test_the_pressure_under_a_draw():
    table = pn.fire_flow(street(), flow="20 L/s")
    at_b, at_c = 60 - R * 0.025**2, 60 - 2 * R * 0.025**2
    assert list(table.index) == ["c", "b"]
    assert list(table["head"]) == close([at_c, at_b])
    assert list(table["pressure"]) == close([(at_c - 20) * WEIGHT, at_b * WEIGHT])
    assert table.loc["b", "lowest_pressure"] == close((at_b - R * 0.005**2 - 20) * WEIGHT)
    assert list(table["lowest_at"]) == ["c", "c"]
    assert table.attrs["units"] == {"head": "m", "pressure": "Pa", "lowest_pressure": "Pa"}


def test_the_available_flow_and_what_limits_it():
    table = pn.fire_flow(street(), min_pressure=14 * WEIGHT)
    from_b, from_c = sqrt(26 / R - 0.005**2) - 0.005, sqrt(26 / (2 * R)) - 0.005
    assert table["available"].to_dict() == close({"c": from_c, "b": from_b}, 1e-5)
    assert list(table["limited_by"]) == ["c", "c"]


def test_both_at_once():
    both = pn.fire_flow(street(), flow=0.02, min_pressure=1e5)
    for alone in pn.fire_flow(street(), flow=0.02), pn.fire_flow(street(), min_pressure=1e5):
        pd.testing.assert_frame_equal(both[alone.columns], alone)


def test_a_high_point_with_no_demand_limits_too():
    network = build(
        {"a": 60, "hill": pn.Junction(elevation=40)}, {"up": ("a", "hill"), "down": ("hill", "c")}
    )
    row = pn.fire_flow(network, min_pressure=14 * WEIGHT, nodes="c").loc["c"]
    assert (row["available"], row["limited_by"]) == (close(sqrt(6 / R), 1e-5), "hill")


def test_a_junction_that_is_already_low_is_named_and_limits_nothing():
    network = street()
    network.set("c.elevation", 55)
    with pytest.warns(UserWarning, match="already under 137.3 kPa at 'c'"):
        table = pn.fire_flow(network, min_pressure=14 * WEIGHT)
    assert table["available"].to_dict() == close({"c": 0, "b": sqrt(46 / R) - 0.005}, 1e-5)


def test_no_pattern_multiplier_or_pressure_scales_the_draw():
    network = chain(60, PIPE, last=pn.Junction(demand=0.005, pattern="day"))
    network.add_pattern("day", [0.5, 2], "1 h")
    network.set({"options.demand_multiplier": 3, "simulation.duration": "2 h"})
    for time, demand in (None, 0.0075), ("90 min", 0.03):
        assert pn.fire_flow(network, flow=0.01, time=time)["head"]["b"] == close(
            60 - R * (demand + 0.01) ** 2
        )
    network.set("b.required_pressure", 1e5)
    row = pn.fire_flow(network, flow=0.07).loc["b"]  # the demand fails, and the draw does not
    assert row["head"] == close(60 - R * 0.07**2)
    assert "under the vapour pressure" in row["warnings"]


@pytest.mark.parametrize("method", ["adaptive", "euler", "epanet"])
def test_tanks_stand_as_they_do_at_the_time(method):
    network = chain(pn.Tank(area=36, level=10), PIPE, last=pn.Junction(demand=0.01))
    network.simulation = pn.Simulation(duration="4 h", method=method, step=600)
    assert pn.fire_flow(network, flow=0.005, time="2 h")["head"]["b"] == close(8 - R * 0.015**2)


def test_a_control_on_pressure_acts_in_its_own_case_alone():
    nodes = {"a": 50, "b": pn.Junction(), "c": pn.Junction()}
    links = {"ab": ("a", "b"), "spare": ("a", "b", PIPE.replace(status="closed")), "ac": ("a", "c")}
    for simulation in None, pn.Simulation(duration=0, method="epanet"):
        network = build(nodes, links, simulation=simulation)
        network.add_control(when="b.head < 45 m", set={"spare.status": "open", "ac.friction_factor": 0.04})
        assert pn.fire_flow(network, flow=0.03)["head"].to_dict() == close(
            {"b": 50 - R * 0.015**2, "c": 50 - R * 0.03**2}
        )


def test_a_draw_that_cannot_be_supplied_is_a_row_with_its_reason():
    network = chain(
        60,
        PIPE,
        pn.FlowControlValve(diameter=0.1, setting=0.01),
        PIPE.replace(status="closed"),
        last=pn.Junction(),
    )
    table = pn.fire_flow(network, flow=0.02)
    assert list(table.index) == ["d", "c", "b"]
    assert "'bc' at the limit of its setting" in table["error"]["c"]
    assert "'cd' closed" in table["error"]["d"]
    assert list(table["head"]) == pytest.approx([np.nan, np.nan, 60 - R * 0.02**2], nan_ok=True)

    table = pn.fire_flow(network, min_pressure=1e5)
    assert table["available"]["c"] == close(0.01, 1e-5)
    assert "beyond that" in table["warnings"]["c"]
    assert (np.isnan(table["available"]["d"]), "'cd' closed" in table["error"]["d"]) == (True, True)


def test_a_junction_behind_a_check_valve_can_draw():
    network = chain(60, PIPE.replace(check_valve=True), last=pn.Junction())
    assert pn.fire_flow(network, min_pressure=10 * WEIGHT)["available"]["b"] == close(sqrt(50 / R), 1e-5)


def test_a_fire_starts_a_pump_that_had_stalled_against_a_shut_valve():
    valve = pn.PressureReducingValve(diameter=0.1, setting=40 * WEIGHT)
    links = {"main": ("a", "b"), "pump": ("well", "c", pn.Pump(power=5e4)), "valve": ("c", "b", valve)}
    network = build({"a": 50, "well": 0}, links)
    assert pn.fire_flow(network, flow=0.01, nodes="b")["head"]["b"] == close(50 - R * 0.01**2)
    assert pn.fire_flow(network, flow=0.04, nodes="b")["head"]["b"] == close(40)


def test_a_fire_that_takes_the_supply_from_others():
    valve = pn.PressureSustainingValve(diameter=0.1, setting=40 * WEIGHT)
    network = chain(50, PIPE, valve, last=pn.Junction(demand=0.002))
    row = pn.fire_flow(network, flow=0.04, min_pressure=1e5, nodes="b").loc["b"]
    assert (row["head"], row["warnings"]) == (close(50 - R * 0.04**2), "it takes the supply from 'c'")
    assert (row["available"], row["limited_by"]) == (close(sqrt(10 / R) - 0.002, 1e-5), "c")


def test_a_source_with_no_loss_has_no_limit():
    network = chain(60, pn.Fitting(diameter=0.1, k=0), last=pn.Junction())
    assert pn.fire_flow(network, min_pressure=1e5)["available"]["b"] == np.inf


def test_a_pump_that_a_fire_runs_off_its_curve_is_named():
    pump = pn.Pump(curve={"points": [(0, 60), (0.01, 55), (0.02, 45)]})
    network = chain(0, pump, last=pn.Junction(demand=0.005))
    assert pn.fire_flow(network, flow=0.01)["warnings"]["b"] == ""
    assert (
        "ab: the pump runs off the end of its curve, at 25 L/s"
        in pn.fire_flow(network, flow=0.02)["warnings"]["b"]
    )


def test_a_component_of_ones_own():
    class Cubic(pn.Link):
        @classmethod
        def law(cls, members, site):
            return pn.Law(loss=lambda q: (1e6 * q**3, 3e6 * q**2), typical_flow=0.01)

    network = chain(0, parabola(40, R), Cubic(), last=pn.Junction())
    assert pn.fire_flow(network, flow=0.02)["head"]["c"] == close(40 - R * 0.02**2 - 8)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "give the flow to draw"),
        ({"flow": -1}, "flow: must be above 0"),
        ({"flow": "2 m"}, "flow: "),
        ({"min_pressure": "2 L/s"}, "min_pressure: "),
        ({"flow": 0.01, "nodes": ["a"]}, "nodes: there is no junction 'a'"),
        ({"flow": 0.01, "nodes": []}, "no junction to study"),
        ({"flow": 0.01, "time": "1 h"}, "time: needs a run over time"),
        ({"flow": 0.01, "workers": 0}, "at least 1"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(pn.InputError, match=message):
        pn.fire_flow(street(), **arguments)


def test_a_time_that_the_run_does_not_reach():
    network = street(simulation=pn.Simulation(duration="2 h", stop_when="time > 30 min"))
    for time, message in ("3 h", "outside the run"), ("1 h", "stops before that, at 1800 s"):
        with pytest.raises(pn.InputError, match=message):
            pn.fire_flow(network, flow=0.01, time=time)


def test_a_moment_with_no_demand_is_pointed_out():
    network = street()
    network.add_pattern("night", [0, 1], "1 h")
    network.set("c.pattern", "night")
    with pytest.warns(UserWarning, match="every demand 0"):
        pn.fire_flow(network, flow=0.01)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_several_cores_give_identical_results(monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_SHARING", 0)
    one, two = (pn.fire_flow(grid(20), flow=0.03, workers=count) for count in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)


def test_a_dask_cluster_gives_identical_results():
    distributed = pytest.importorskip("distributed", reason="needs the `dask` extra")
    settings = {"threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, **settings) as cluster:
        there = pn.fire_flow(grid(20), flow=0.03, scheduler=cluster.scheduler_address)
    pd.testing.assert_frame_equal(there, pn.fire_flow(grid(20), flow=0.03, workers=1), check_exact=True)


def test_the_command(cli):
    street().save("net.yaml")
    finished = cli("fire-flow", "net.yaml", "--flow", "20 L/s", "--map", "map.png")
    assert "2 junctions, drawing 20 L/s; the worst first" in finished.out
    assert finished.out.splitlines()[-2].split()[:2] == ["c", f"{60 - 2 * R * 0.025**2:.3f}"]
    assert finished.err == "wrote map.png\n"
    cli("fire-flow", "net.yaml", "--min-pressure", "14 m", "--nodes", "c", "-o", "out.csv", "--units", "si")
    assert pd.read_csv("out.csv")["available (L/s)"][0] == close(1e3 * sqrt(26 / (2 * R)) - 5, 1e-5)
    assert cli("fire-flow", "net.yaml") == (2, "", "give --flow, or --min-pressure, or both\n")


def test_the_command_gives_the_warnings_of_the_network_itself(cli):
    network = street()
    network.add_node("lost", pn.Junction())
    network.save("net.yaml")
    finished = cli("fire-flow", "net.yaml", "--flow", "20 L/s")
    assert "lost: it is cut off from every tank and reservoir" in finished.err
    assert "1 of 3 junctions failed" in finished.err


def test_a_network_with_no_links():
    table = pn.fire_flow(build({"a": 10, "b": pn.Junction()}, {}), flow=0.01)
    assert "no path leads to a tank or reservoir" in table["error"]["b"]


def test_an_interrupted_command_keeps_its_rows_apart(cli, monkeypatch):
    def interrupted(work, pieces, count):
        yield 0, work(pieces[0])
        raise KeyboardInterrupt

    monkeypatch.setattr(sharing, "on_cores", interrupted)
    grid(15).save("net.yaml")
    assert cli("fire-flow", "net.yaml", "--flow", "20 L/s", "-o", "out.csv").status == 130
    errors = pd.read_csv("out.partial.csv")["error"].fillna("")
    assert (errors.iloc[0], errors.iloc[-1]) == ("", "interrupted")
