"""The four kinds of source, their patterns, and the controls that set them or watch quality."""

import numpy as np
import pytest

import pipenet as pn
from tests.helpers import close, times_of, warnings_of
from tests.solver.transport.plants import (
    AGE,
    CHEMICAL,
    METHODS,
    MG,
    Q,
    history,
    main,
    pipe,
    through_tank,
    trace,
)

ONE = {"quality": MG}


@pytest.mark.parametrize(
    ("booster", "leaving"),
    [
        ({"dose": "0.5 mg/L"}, 1.5),
        ({"dose_rate": "1.2 g/min"}, 3),
        ({"dose_to": "1.8 mg/L"}, 1.8),
        ({"dose_to": "0.8 mg/L"}, 1),
        ({"dose": "0.5 mg/L", "dose_rate": "1.2 g/min", "dose_to": "3 mg/L"}, 3.5),
    ],
)
@pytest.mark.parametrize("place", ["junction", "reservoir", "tank"])
def test_a_booster(place, booster, leaving):
    net, end = {
        "junction": (main(CHEMICAL, pipe(50), pipe(50), source=ONE, j1=pn.Junction(**booster)), "end"),
        "reservoir": (main(CHEMICAL, pipe(50), source=ONE | booster), "end"),
        "tank": (through_tank(CHEMICAL, feed=ONE, **ONE, **booster), "out"),
    }[place]
    steady, over_time = net.solve(), net.simulate(200)
    assert [steady.nodes[end].quality, over_time.nodes[end].quality[-1]] == close([leaving * MG] * 2)
    assert steady.mass_balance == close((0, leaving * MG * Q, 0, leaving * MG * Q, 0))
    if place == "tank":
        assert over_time.nodes["t"].quality == close(MG)


def test_topping_up_ends_as_the_water_comes_to_need_none():
    net = through_tank(CHEMICAL, feed={"quality": 2 * MG})
    net.set("out.dose_to", MG)
    result = net.simulate(3000, report_step=1000)
    until = 2000 * np.log(2)
    assert result.nodes["out"].quality[1:] == close(
        np.maximum(2 - 2 * np.exp(-result.time[1:] / 2000), 1) * MG, 1e-4
    )
    assert result.mass_balance.supplied == close(Q * MG * (2 * 3000 + 2000 - until), 1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_a_pattern_multiplies_the_supply_even_by_zero(method):
    net = main(CHEMICAL, pipe(150), source={"quality": MG, "quality_pattern": "steps"})
    net.add_pattern("steps", [1, 0, 3], 130)
    result = net.simulate(600, report_step=100, **method)
    assert result.nodes["end"].quality == close([0, 0, MG, 0, 0, 3 * MG, MG])


def test_or_the_dose_where_there_is_one():
    net = main(CHEMICAL, pipe(50), source={"quality": MG, "dose": MG, "quality_pattern": "steps"})
    net.add_pattern("steps", [2, 0], 100)
    assert history(net.simulate(200, report_step=100), "end", [100, 200]) == close([3 * MG, MG])


def test_a_traced_junction_or_tank_marks_all_that_leaves_it():
    assert history(
        main(trace("j1"), pipe(50), pipe(150)).simulate(200, report_step=100), "end", [100, 200]
    ) == close([0, 1])
    net = through_tank(trace("t"))
    assert [net.solve().nodes["out"].quality, net.simulate(10).nodes["t"].quality[-1]] == close([1, 1])


def test_a_source_may_be_old_already():
    assert main(AGE, pipe(100), source={"quality": "1 h"}).solve().nodes["end"].quality == close(3700)


@pytest.mark.parametrize("method", METHODS)
def test_a_control_injects_a_slug(method):
    net = main(CHEMICAL, pipe(100), pipe(1000))
    net.add_control(at=250, set={"j1.dose_rate": "10 g/s"})
    net.add_control(at=310, set={"j1.dose_rate": 0})
    result = net.simulate(2000, report_step=100, **method)
    assert history(result, "end", [1200, 1300, 1400]) == close([0, 1, 0])
    assert result.mass_balance.drawn == close(0.6)


def test_a_ramp_is_followed_between_reports():
    net = main(CHEMICAL, pipe(300), source=ONE)
    net.add_control(at=0, set={"r.quality": 3 * MG}, over=1000)
    result = net.simulate(1500, report_step=500)
    assert history(result, "end", [500, 1000, 1500]) == close([1.4 * MG, 2.4 * MG, 3 * MG])


def test_so_is_one_of_a_dose():
    net = main(CHEMICAL, pipe(100), source=ONE)
    net.add_control(at=0, set={"end.dose": MG}, over=1000)
    assert history(net.simulate(1000, report_step=600), "end", [600]) == close([1.6 * MG])


def test_what_is_meant_for_a_chemical_plays_no_part_in_a_trace():
    source = {"quality": "20 %", "source_quality": "1 mg/L"}
    net = main(trace("end"), pipe(100), pipe(100), source=source, j1=pn.Junction(dose=MG))
    net.add_control(at=0, set={"r.source_quality": "90 mg/L", "j1.dose": 5 * MG}, over=1000)
    assert net.simulate(900, report_step=300).nodes["j1"].quality[1:] == close(0.2)


def test_a_change_part_way_through_a_stepped_run_counts_from_then():
    run = main(CHEMICAL, pipe(100), source=ONE).start(1000, report_step=1000)
    run.step(333)
    run.set("r.quality", 0)
    assert run.result().mass_balance.drawn == close(333 * Q * MG)


@pytest.mark.parametrize(("method", "late"), list(zip(METHODS, [1e-3, 1e-3, 1])))
def test_a_condition_acts_as_the_front_arrives(method, late):
    net = main(trace(), pipe(1234.5), pipe(100))
    net.add_control(when="j1.quality > 50 %", set={"end.demand": 0})
    (time,) = times_of(net.simulate(3600, report_step=3600, **method), "control")
    assert 0 <= time - 1234.5 <= late


def test_it_sees_a_slug_that_comes_and_goes_between_reports():
    net = main(CHEMICAL, pipe(1000), source={"quality": MG, "quality_pattern": "slug"})
    net.add_pattern("slug", [0, 1, *[0] * 400], 10)
    result = net.simulate(3600, report_step=3600, stop_when="end.quality > 0.5 mg/L")
    assert result.time[-1] == close(1010)


def test_a_run_stops_once_a_tank_is_flushed():
    result = through_tank(trace("in")).simulate("1 d", stop_when="t.quality >= 99 %")
    assert result.time[-1] == close(2000 * np.log(100), 1e-3)


def test_a_booster_keeps_a_tank_within_a_band():
    net = through_tank(CHEMICAL, **ONE)
    net.add_control(when="t.quality < 0.5 mg/L", set={"in.dose": 2 * MG})
    net.add_control(when="t.quality > 1 mg/L", set={"in.dose": 0})
    falls, rises = 2000 * np.log(2), 2000 * np.log(1.5)
    expected = np.cumsum([falls, rises, falls, rises])
    assert times_of(net.simulate(5000), "control") == close(expected, 1e-4)


def test_one_with_no_band_is_said_to_chatter():
    net = main(CHEMICAL, pipe(100))
    net.add_control(when="end.quality < 0.5 mg/L", set={"end.dose": MG}, otherwise={"end.dose": 0})
    with pytest.raises(pn.SolveError, match="'end' chatters"):
        net.simulate(3600)


def test_a_steady_state_obeys_a_condition_too():
    net = main(AGE, pipe(1000))
    net.add_control(when="end.quality > 10 min", set={"end.demand": 4 * Q})
    assert net.solve().nodes["end"].quality == close(250)


def test_a_condition_cannot_be_left_untested():
    net = main(AGE, pipe(1000))
    with pytest.raises(pn.InputError, match=r"end: quality: a condition .* follows no quality"):
        net.simulate(100, quality=False, stop_when="end.quality > 1 min")


def test_a_dose_that_outweighs_its_flow_is_named():
    result = main(CHEMICAL, pipe(10), end={"dose_rate": "50 kg/s"}).simulate(10)
    assert "outweighs the 10 L/s" in warnings_of(result, "end")


def test_an_unknown_traced_node_is_named():
    with pytest.raises(pn.InputError, match="quality: source: there is no node 'ned'"):
        main(trace("ned"), pipe(10)).solve()


@pytest.mark.parametrize(
    ("quality", "rows", "halfway"),
    [
        (AGE, ["1 h", "3 h"], 7200),
        (trace("end"), ["10 %", "30 %"], 0.2),
        (CHEMICAL, ["1 mg/L", "3 mg/L"], 2 * MG),
    ],
)
def test_a_table_against_time_takes_the_unit_of_what_is_followed(quality, rows, halfway, tmp_path):
    net = main(quality, pipe(0), pipe(0))
    net.add_control(at=0, set={"r.quality": [["0 h", rows[0]], ["2 h", rows[1]]]})
    net.save(tmp_path / "ramp.yaml")
    for network in net, pn.load(tmp_path / "ramp.yaml"):
        assert history(network.simulate("2 h", report_step="1 h"), "j1", [3600]) == close(halfway)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mixing", ["stirred", "fifo"])
def test_a_source_that_starts_late_meets_the_tank_as_it_is_by_then(method, mixing):
    """The tank has grown from 20 to 56 m³ of plain water, and takes 36 m³ at 1 mg/L in the next hour."""
    net = through_tank(CHEMICAL, outflow=0, mixing=mixing)
    net.add_control(at=3600, set={"in.quality": MG})
    result = net.simulate(7200, report_step=3600, **method)
    assert history(result, "t", [3600, 7200]) == close([0, 36 / 92 * MG if mixing == "stirred" else 0])
    assert result.mass_balance.final == close(36 * MG)
