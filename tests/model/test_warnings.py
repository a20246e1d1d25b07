"""How warnings reach the user: slips in every run, values that are not used, counts and units."""

import pickle

import pytest

import pipenet as pn
from benchmarks.reference_cases import example
from tests.helpers import PIPE, WEIGHT, R, build, chain, close, parabola, warnings_of

ROUGH = pn.Pipe(length=100, diameter=0.1, roughness=1e-4)


def messages(warnings):
    return " ".join(f"{name}: {text}" for name, text in warnings)


@pytest.mark.parametrize(
    ("network", "text"),
    [
        (
            chain(1, PIPE, fluid=pn.Fluid(density=900, viscosity=1e-3, temperature=350)),
            "`temperature` has no",
        ),
        (chain(1, PIPE, fluid=pn.Fluid(density=0.9, viscosity=1e-6)), "a gas's density"),
        (chain(1, PIPE, options=pn.Options(friction="haaland")), "`friction` has no effect"),
        (
            chain(1, ROUGH, options=pn.Options(friction="churchill", laminar_below=2000)),
            "`laminar_below` has no",
        ),
        (chain(1, PIPE, options=pn.Options(minimum_pressure=1e4)), "`minimum_pressure` has no effect"),
        (chain(1, PIPE, simulation=pn.Simulation(duration=10, step=1)), "`step` has no effect"),
        (chain(1, PIPE, last=pn.Junction(pressure_exponent=1)), "`pressure_exponent` has no effect"),
        (chain(1, PIPE, last=pn.Junction(required_pressure=1e5)), "`required_pressure` has no effect"),
        (chain(1, PIPE, last=pn.Junction(emitter_backflow=True)), "`emitter_backflow` has no effect"),
        (chain(pn.Tank(area=1, level=1, when_full="close"), PIPE), "`when_full` has no effect"),
        (chain(pn.Tank(area=1, level=1, gas_exponent=1.4), PIPE), "`gas_exponent` has no effect"),
        (chain(1, PIPE.replace(rise=3), PIPE), "`rise` has no effect"),
        (chain(1, PIPE.replace(name="main")), "`name` has no effect"),
        (chain(1, pn.Bend(diameter=0.1, angle="45 deg", k=0.3)), "`angle` has no effect"),
        (chain(1, pn.Valve(kv=10, rangeability=30)), "`rangeability` has no effect"),
        (chain(0, pn.Pump(flow=0.01, stages=2), last=5), "`stages` has no effect"),
        (chain(1, pn.Line(parts=[PIPE], diameter=0.2)), "`diameter` has no effect"),
        (chain(1, PIPE.replace(diameter=100)), "a diameter of 100 m is unlikely"),
        (chain(1, pn.Pipe(length=1, diameter=0.02, material="rough_concrete")), "over 5% of its bore"),
        (chain(1, pn.Pipe(length=100, diameter=0.1, manning=90)), "Manning's n of 90 is unlikely"),
        (chain(1, pn.Orifice(diameter=0.09, pipe_diameter=0.1)), "beyond ISO 5167"),
        (build({"a": 1, "b": 0, "spare": pn.Junction(x=1, y=1)}, {"p": ("a", "b")}), "spare: "),
    ],
)
def test_a_slip_reaches_both_check_and_run(network, text):
    assert text in messages(pn.check(network))
    assert text in messages(network.run().warnings)


def test_controls_that_can_never_act():
    network = chain(pn.Tank(area=1, level=1, height=2), PIPE)
    network.add_control(when="a.level > 3 m", set={"ab.status": "closed"})
    network.add_control(at="1 h", set={"ab.status": "closed"})
    text = messages(network.run().warnings)
    assert "a level of 3 m, which the tank never reaches" in text
    assert "timed controls have no effect" in text
    assert "timed controls" not in messages(network.simulate(1).warnings)


@pytest.mark.parametrize("duration", [0, 60])
def test_a_closed_loop_with_no_fixed_head(duration):
    network = build({}, {"pump": ("a", "b", parabola(20, 1e4)), "p": ("b", "a")})
    assert "cut off from every tank and reservoir, so it has no head" in warnings_of(
        network.run(duration=duration), "a"
    )


def town(count=30):
    """One street of houses, each drawing 1 L/s."""
    nodes = {"tower": 50, **{f"h{n}": pn.Junction(demand=0.001 * (n != 7)) for n in range(count)}}
    links = {
        f"p{n}": (f"h{n - 1}" if n else "tower", f"h{n}", PIPE.replace(diameter=0.3)) for n in range(count)
    }
    return build(nodes, links, simulation=pn.Simulation(duration=0, method="epanet"))


def test_one_closed_pipe_is_one_warning_with_the_count_and_the_demand_lost():
    network = town()
    network.set("p5.status", "closed")
    (warning,) = network.run().warnings
    assert "by 'p5'" in warning.message
    assert "one of 25" in warning.message
    assert "the demand lost in all is 24 L/s" in warning.message


def test_a_sustaining_valve_that_limits_a_demand_is_named():
    valve = pn.PressureSustainingValve(diameter=0.1, setting=(30 - R * 0.01**2) * WEIGHT)
    result = chain(30, PIPE, valve, last=pn.Junction(demand=0.025)).simulate(60)
    assert "held back by the setting of 'bc', so it gets as little as 40%" in warnings_of(result, "c")
    assert "it passes 10 L/s" in warnings_of(result, "bc")
    assert "cut off" not in messages(result.warnings)


@pytest.mark.parametrize("command", [["run"], ["run", "--csv"], ["report", "-o", "a.html"], ["plot"]])
def test_warnings_are_in_the_units_asked_for(command, cli, tmp_path):
    chain(0, PIPE, last=pn.Junction(elevation=10 * 0.3048, demand=1e-9)).save("a.yaml")
    finished = cli(command[0], "a.yaml", "--units", "us", *command[1:])
    text = finished.out + finished.err + "".join(path.read_text("utf-8") for path in tmp_path.glob("*.html"))
    assert "down to -4.34 psi" in text


def test_a_pickled_result_keeps_its_warnings():
    result = example("two_reservoirs").run()
    assert pickle.loads(pickle.dumps(result)).warnings == result.warnings != []


# Values that are set, but not used as they stand


def test_a_setting_that_a_control_undoes(cli):
    network = chain(1, PIPE, simulation=pn.Simulation(duration=100))
    network.add_control(at=50, set={"ab.status": "open"})
    network.save("a.yaml")
    assert (
        "ab: its status is set to closed, but a control makes it open at 50 s"
        in cli("run", "a.yaml", "--set", "ab.status=closed").out
    )
    assert "Warnings" not in cli("run", "a.yaml", "--set", "ab.length=5 m").out


def test_a_closed_pump_that_its_pattern_opens_as_in_epanet():
    network = chain(0, parabola(20, 1e4, pattern="on"), last=5)
    network.add_pattern("on", [1], 60)
    network.set("ab.status", "closed")
    assert "its pattern makes it open" in warnings_of(network.simulate(60, method="epanet", step=60), "ab")
    assert network.simulate(60).warnings == []


def patterned(values):
    network = chain(50, PIPE, last=pn.Junction(demand=0.001, pattern="day"))
    network.add_pattern("day", values, 3600)
    return network


def test_a_demand_that_a_pattern_scales():
    network = patterned([1.5, 0.5])
    assert network.solve().warnings == []
    answer = pn.seek(network, "b.demand", (0, 0.1), "ab.flow = 30 L/s")
    assert answer.value == close(0.02)
    assert "set to 20 L/s, but with the pattern 'day' it is 30 L/s" in warnings_of(answer.result, "b")


def test_a_target_that_a_pattern_puts_out_of_reach():
    with pytest.raises(pn.SolveError, match="with the pattern 'day' it is 0 L/s at the start"):
        pn.seek(patterned([0, 1]), "b.demand", (0, 0.1), "ab.flow = 30 L/s")


def test_scenarios_side_by_side_each_get_the_warnings_of_their_own_run():
    network, grid = town(8), {"p2.status": ["open", "closed"], "p0.diameter": [0.3, 30.0]}
    table = pn.sweep(network, grid, outputs=["p0.flow"], workers=1)
    for _, row in table.iterrows():
        single = network.copy()
        single.set({path: row[path] for path in grid})
        assert row["warnings"] == "; ".join(f"{name}: {text}" for name, text in sorted(single.run().warnings))
    assert table["warnings"].astype(bool).tolist() == [False, True, True, True]


# The report's assumptions
