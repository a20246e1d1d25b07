import numpy as np
import pytest

import pipenet as pn
from benchmarks.reference_cases import example
from tests.helpers import PIPE, at, build, chain, close, times_of


def filling():
    """The level rises by 3 mm/s from the pump, and falls by 1 mm/s to the tap."""
    nodes = {"sump": 0, "t": pn.Tank(area=10, level=2, elevation=10), "tap": pn.Junction(demand=0.01)}
    return build(nodes, {"pump": ("sump", "t", pn.Pump(flow=0.03)), "p": ("t", "tap")})


def test_level_switches_cycle_a_pump():
    network = filling()
    network.add_control(when="t.level > 3 m", set={"pump.status": "closed"})
    network.add_control(when="t.level < 1 m", set={"pump.status": "open"})
    result = network.simulate(4000, report_step=400)
    assert times_of(result, "control") == close([500, 2500, 3500])
    assert result.nodes["t"].level[-1] == close(2.5)


def test_a_pattern_repeats():
    network = chain(
        pn.Tank(area=100, level=5, elevation=20), PIPE, last=pn.Junction(demand=0.01, pattern="day")
    )
    network.add_pattern("day", [0.5, 2], "1 h")
    assert network.simulate("3 h", report_step="1 h").nodes["a"].level[-1] == close(3.92)


@pytest.mark.parametrize(
    ("trigger", "seconds"),
    [
        ({"at": "0:05"}, 300),
        ({"daily": "6:10 AM"}, 600),
        ({"when": "t.level > 2.5 m and time > 400 s"}, 400),
        ({"when": "t.volume > 25 m3 or time > 400 s"}, 250),
        ({"when": "pump.headloss < -12.2 m"}, 100),
    ],
)
def test_exact_switching_times(trigger, seconds):
    network = filling()
    network.add_control(**trigger, set={"pump.status": "closed"})
    assert times_of(network.simulate(1000, start_clock="6 AM"), "control") == close([seconds])


def test_a_control_that_changes_nothing_is_no_event():
    network = filling()
    network.add_control(at=100, set={"pump.status": "open"})
    assert network.simulate(200).events == []


def test_the_higher_priority_wins():
    network = filling()
    network.add_control(when="time > 10 s", set={"pump.speed": 0.5}, priority=1)
    network.add_control(when="time > 20 s", set={"pump.speed": 0.2})
    assert network.simulate(100).links["pump"].flow[-1] == close(0.015)


def test_a_ramp_delivers_the_mean_of_its_ends():
    network = filling()
    network.add_control(at=100, set={"pump.speed": 0}, over="200 s")
    result = network.simulate(400, report_step=100)
    assert result.links["pump"].flow[at(result, 200)] == close(0.015)
    assert result.nodes["t"].level[-1] == close(2 + 0.003 * 200 - 0.4)


def test_a_stop_condition_ends_the_run():
    result = filling().simulate(4000, stop_when="t.level >= 2.7 m")
    assert [result.time[-1], *times_of(result, "stop")] == close([350, 350])


def test_a_control_that_chatters_is_named():
    network = filling()
    network.add_control(
        when="t.level > 3 m", set={"pump.status": "closed"}, otherwise={"pump.status": "open"}
    )
    with pytest.raises(pn.SolveError, match=r"'pump' chatter"):
        network.simulate("1 d")


@pytest.mark.parametrize("settings", [{}, {"method": "euler", "step": 20}, {"method": "epanet", "step": 20}])
def test_pausing_does_not_change_the_result(settings):
    whole, run = example("sump").run(**settings), example("sump").start(**settings)
    while not run.done:
        run.step(333.3)
    assert run.result().to_dict() == whole.to_dict()


def test_settings_change_between_steps_but_the_network_does_not():
    network = filling()
    run = network.start(1000)
    assert run.step("125 s").nodes["t"].level == close(2.25)
    run.set("pump.speed", "50 %")
    assert run.result().nodes["t"].level[-1] == close(2.25 + 0.0005 * 875)
    assert network == filling()


def test_a_run_can_keep_only_some_components():
    whole, some = example("sump").run(), example("sump").run(record=["sump", "duty"])
    assert [*some.nodes, *some.links] == ["sump", "duty"]
    np.testing.assert_array_equal(some.links["duty"].energy, whole.links["duty"].energy)
    np.testing.assert_array_equal(some.nodes["sump"].level, whole.nodes["sump"].level)


@pytest.mark.parametrize("settings", [{}, {"method": "epanet", "step": 50}])
def test_a_pressure_switch_sees_a_main_that_has_run_dry(settings):
    nodes = {"t": pn.Tank(area=1, level=1, elevation=30), "tap": pn.Junction(demand=0.01), "street": 25}
    network = build(nodes, {"p": ("t", "tap"), "standby": ("street", "tap", PIPE.replace(status="closed"))})
    network.add_control(when="tap.pressure < 1 bar", set={"standby.status": "open"})
    result = network.simulate(200, **settings)
    assert times_of(result, "control") == close([100])
    assert result.nodes["tap"].demand[-1] == close(0.01)
