"""Studies of networks with heat."""

from math import e, log

import numpy as np
import pytest

import pipenet as pn
from pipenet.network import model_of
from pipenet.result import record_of
from pipenet.studies.comparing import input_changes, result_changes
from pipenet.studies.goals import read_goals
from tests.display.warm_plants import (
    CARRIED,
    EXPANDING,
    PLAIN,
    ZERO,
    district,
    heated,
    hot_main,
    kettle,
    pipe,
)
from tests.helpers import WEIGHT, G, build, close


@pytest.mark.parametrize(
    ("vary", "between", "target", "expected"),
    [
        ("boiler.outlet_temperature", ("20 degC", "200 degC"), "60 degC", ZERO + 10 + 50 * e),
        ("heat.ambient", ("-60 degC", "20 degC"), "0 degC", ZERO - 80 / (e - 1)),
        ("main.heat_loss", (0, 5), "113 degF", 2 * log(2)),
    ],
)
def test_a_temperature_is_sought(vary, between, target, expected):
    assert pn.seek(hot_main(), vary, between, f"house.temperature = {target}").value == close(expected)


def test_a_temperature_is_sought_over_time():
    answer = pn.seek(kettle(), "tank.heat_input", (0, 1e5), "tank.temperature@max = 25 degC")
    assert answer.value == close(20e3, 1e-4)


def test_a_temperature_and_a_heat_are_balanced():
    targets = ["house.temperature = 40 degC", "boiler.heat = 100 kW"]
    answer = pn.seek(
        hot_main(), ["boiler.outlet_temperature", "main.heat_loss"], [(300, 370), (0, 5)], targets
    )
    assert answer.values == close([ZERO + 70, 2 * log(2)], 1e-5)


@pytest.mark.parametrize("target", ["100 K", "500 K"])
def test_a_temperature_is_met_as_nearly_whatever_its_kelvins(target):
    model = model_of(hot_main())
    (goal,) = read_goals(model, "main.heat_loss", (0, 5), f"house.temperature = {target}", model.reader())
    assert goal.met_within * goal.size == close(0.0005)


def test_each_scenario_has_its_own_ambient():
    ambient = np.array([-10.0, 0.0, 30.0])
    table = pn.sweep(hot_main(), {"heat.ambient": (ZERO + ambient).tolist()}, outputs=["house.temperature"])
    assert table["house.temperature"].to_numpy() == close(ZERO + ambient + (80 - ambient) / e)


def test_scenarios_that_turn_heat_on_are_not_solved_side_by_side():
    """A column of 10 m that is a tenth lighter has a draught of 1 m."""
    nodes = {"a": pn.Reservoir(elevation=0, head=10), "b": pn.Reservoir(elevation=10, head=10)}
    network = build(nodes, {"p": ("a", "b", pipe(length=10))}, fluid=EXPANDING)
    rows = [{"a.temperature": ZERO + 20}, {"a.temperature": ZERO + 120, "heat.friction": False}]
    velocity = (2 * G / 0.9 / (0.02 * 10 / 0.05)) ** 0.5
    table = pn.sweep(network, scenarios=rows, outputs=["p.velocity"])
    assert table["p.velocity"].tolist() == close([0, velocity], abs=1e-5)


def test_a_sweep_shows_the_heaters_unless_asked_for_more():
    table = pn.sweep(hot_main(), {"fluid.temperature": ["30 degC"]})
    assert table["boiler.heat"].tolist() == close([50 * CARRIED])


def test_a_size_may_be_limited_by_a_temperature():
    """Through a film of 10 W/m²/K alone, 1 in (33.4 mm outside) keeps 51 °C, and 1.25 in (42.2 mm) 46 °C."""
    network = hot_main(fluid=PLAIN.replace(conductivity=1e4))
    network.set({"main.heat_loss": None, "main.outer_film": 10})
    with pytest.raises(pn.SolveError, match="no size"):
        pn.size(network, "main", "outlet_temperature > 55 degC and velocity < 1 m/s")
    assert pn.size(network, "main", "outlet_temperature > 50 degC and velocity < 1 m/s").value == "1 in"


def test_what_cannot_be_read_is_refused():
    network = hot_main()
    with pytest.raises(pn.InputError, match=r"main\.outlet_temperature, or plant\.temperature"):
        pn.seek(network, "main.heat_loss", (0, 1), "main.temperature = 300")
    network.heat = None
    with pytest.raises(pn.InputError, match="give the network a `heat` section"):
        pn.seek(network, "main.heat_loss", (0, 1), "house.temperature = 300")


def test_a_change_of_temperature_counts_against_their_span():
    colder = hot_main()
    colder.set("heat.ambient", ZERO)
    changes = {
        (c.component, c.quantity): c
        for c in result_changes(*(record_of(n.solve()) for n in (hot_main(), colder)))
    }
    assert changes["house", "temperature"].share == close(10 * (1 - 1 / e) / 60)
    assert changes["energy_balance", "losses"].b == close(80 * (1 - 1 / e) * CARRIED)


def test_an_empty_section_is_a_change():
    a, b = model_of(hot_main(heat=None)), model_of(hot_main(heat=pn.Heat()))
    assert [change[:2] for change in input_changes(a, b, a.units())] == [("heat", "added")]


def test_outages_are_ranked_by_the_load_that_is_lost():
    table = pn.outages(district(), links=["main", "near", "boiler"], workers=1)
    assert table["load_lost"].to_dict() == close({"boiler": 180e3, "near": 160e3, "main": 20e3}, 1e-5)
    assert list(table.index) == ["boiler", "near", "main"]


def test_a_fire_boils_the_liquid_at_its_own_temperature():
    fluid = PLAIN.replace(vapor_pressure=[[ZERO + 20, 0], [ZERO + 120, 101325 + 10 * WEIGHT]])
    nodes = {"a": pn.Reservoir(elevation=0, head=15, temperature=ZERO + 120)}
    network = heated(nodes, {"p": ("a", "b", pipe())}, fluid)
    per_flow_squared = 0.02 * 1000 / 0.05 / (2 * G * (np.pi / 4 * 0.05**2) ** 2)
    for loss, boils in (4, False), (6, True):
        (text,) = pn.fire_flow(network, flow=(loss / per_flow_squared) ** 0.5, workers=1)["warnings"]
        assert ("under the vapour pressure" in text) == boils


def test_a_surge_estimate_says_that_heat_must_go():
    network = heated({"a": 50, "b": 0}, {"p": ("a", "b", pipe())}, simulation=pn.Simulation(duration=10))
    network.add_control(at=1, set={"p.status": "closed"})
    (estimate,) = pn.check(network, surges=True)
    assert estimate.message.endswith("`method: surge`, and without `heat`")
