"""Temperatures over time, against closed forms."""

from math import exp, log, pi

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import i0e

import pipenet as pn
from tests.solver.heat.plants import (
    CP,
    EXPANDING,
    RHO,
    C,
    circuit,
    network,
    pipe,
    source,
    thermosiphon,
    through,
)
from tests.solver.heat.test_local_liquid import OIL
from tests.solver.heat.test_steady import blender

AREA = pi / 4 * 0.1**2
METHODS = [{}, {"method": "euler", "step": 45}, {"method": "epanet", "step": 60}]
STEEL = {"thickness": 0.005, "conductivity": 1e6, "density": 7800, "heat_capacity": 480}
STEEL_STORES = 7800 * 480 * pi * 0.105 * 0.005
"""J/K for each metre."""


def at(result, values, time):
    return values[np.flatnonzero(np.isclose(result.time, time))[-1]]


@pytest.mark.parametrize("method", METHODS)
def test_a_front_arrives_sharp_on_time_and_cooled(method):
    result = through(pipe(1000, heat_loss=1), 5e-3).simulate(1800, report_step=10, **method)
    found, transit, rate = result.nodes["end"].temperature, 1000 * AREA / 5e-3, 1 / (RHO * CP * AREA)
    wanted = np.where(result.time < transit, 10 * np.exp(-rate * result.time), 70 * exp(-rate * transit))
    assert found == pytest.approx(C + 10 + wanted, abs=2e-3)
    assert abs(result.energy_balance.error) < 1e-10


def test_a_wall_delays_and_spreads_a_front_as_anzelius_found():
    """In laminar flow this far along, the film is near Nu = 3.66; the layer outside keeps the heat in."""
    layers = [STEEL, {"thickness": 0.01, "conductivity": 1e-9}]
    flow, length = 1e-5, 400
    result = through(pipe(length, roughness=0, layers=layers), flow).simulate(5e5, report_step=2500)
    graetz = 4 * flow * RHO * CP / (pi * 0.6 * length)
    contact = (3.66 + 0.0668 * graetz / (1 + 0.04 * graetz ** (2 / 3))) * 0.6 * pi
    units = contact * length / (RHO * CP * flow)

    def share(time):
        later = (time - length * AREA / flow) * contact / STEEL_STORES

        def density(x):
            return exp(-((x**0.5 - later**0.5) ** 2)) * i0e(2 * (x * later) ** 0.5)

        return 1 - quad(density, 0, units)[0] if later > 0 else 0.0

    wanted = C + 20 + 60 * np.array([share(time) for time in result.time])
    assert result.nodes["end"].temperature == pytest.approx(wanted, abs=0.6)
    assert result.energy_balance.stored == pytest.approx(60 * length * (RHO * CP * AREA + STEEL_STORES), 1e-3)
    assert abs(result.energy_balance.error) < 1e-10


def test_at_rest_the_liquid_and_its_wall_cool_together():
    layers = [STEEL, {"thickness": 0.05, "conductivity": 0.04}]
    result = through(pipe(100, roughness=0, layers=layers), 0.0).simulate(1e5, report_step=5e4)
    resistance = 1 / (3.66 * 0.6 * pi) + log(0.105 / 0.055) / (2 * pi * 0.04)
    rate = 1 / (resistance * (RHO * CP * AREA + STEEL_STORES))
    assert result.nodes["end"].temperature == pytest.approx(
        C + 10 + 10 * np.exp(-rate * result.time), abs=0.05
    )


def test_a_front_that_turns_back_leaves_by_the_way_that_it_came():
    nodes = {"source": source(80), "end": pn.Junction(demand=5e-3, temperature=C + 20)}
    net = network(nodes, {"stub": ("source", "near", pipe(0)), "it": ("near", "end", pipe(1000))})
    net.add_control(at=605, set={"end.demand": -5e-3})
    result = net.simulate(1500, report_step=100)
    assert [at(result, result.nodes["near"].temperature, time) - C for time in (1200, 1300)] == [80, 20]
    assert result.energy_balance.drawn == pytest.approx(RHO * CP * 5e-3 * 605 * 60)


def heated_tank(inflow, outflow, **tank):
    nodes = {
        "in": pn.Junction(demand=-inflow, temperature=C + 10),
        "tank": pn.Tank(area=1, level=2, temperature=C + 15, **tank),
        "out": pn.Junction(demand=outflow),
    }
    return network(nodes, {"a": ("in", "tank", pipe(0)), "b": ("tank", "out", pipe(0))})


@pytest.mark.parametrize("method", METHODS)
def test_a_stirred_tank_is_heated(method):
    result = heated_tank(2e-4, 2e-4, heat_input=5e4, heat_loss=20).simulate(3600, report_step=600, **method)
    final, rate = 5e4 / (0.2 * CP + 20), (0.2 * CP + 20) / (2 * RHO * CP)
    wanted = C + 10 + final + (5 - final) * np.exp(-rate * result.time)
    assert result.nodes["tank"].temperature == pytest.approx(wanted, abs=1e-3)
    assert result.energy_balance.heating == pytest.approx(5e4 * 3600)
    assert abs(result.energy_balance.error) < 1e-10


def test_a_tank_that_drains_warms_ever_faster():
    result = heated_tank(0, 5e-4, heat_input=2e4).simulate(3600, report_step=1800)
    wanted = C + 15 - 2e4 / (RHO * CP * 5e-4) * np.log(1 - 2.5e-4 * result.time)
    assert result.nodes["tank"].temperature == pytest.approx(wanted, abs=5e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_thermostat_switches_when_the_tank_is_warm(method):
    net = heated_tank(0, 0, heat_input=5e4)
    net.add_control(when="tank.temperature > 40 degC", set={"tank.heat_input": 0})
    result = net.simulate(7200, report_step=3600, **method)
    assert result.events[0].time == pytest.approx(25 * 2 * RHO * CP / 5e4, abs=1)
    assert result.nodes["tank"].temperature[-1] == pytest.approx(C + 40, abs=0.01)


def test_a_closed_loop_stores_all_that_it_is_given():
    net = circuit(("heater", pn.Heater(power=2e4)), ("main", pipe(50)), flow=0.01)
    result = net.simulate(3600, report_step=600)
    mean = 20 + 2e4 * 3600 / (RHO * CP * 50 * AREA)
    assert result.nodes["n0"].temperature[-1] - C == pytest.approx(mean, abs=2e4 / (RHO * CP * 0.01))
    assert result.energy_balance.stored == pytest.approx(2e4 * 3600, rel=1e-10)


@pytest.mark.parametrize("layers", [None, [STEEL, {"thickness": 0.01, "conductivity": 0.04}]])
@pytest.mark.parametrize("ends", [("source", "j"), ("j", "source")])
def test_a_steady_start_stays_steady(layers, ends):
    main = pipe(500, roughness=1e-5, **({"layers": layers} if layers else {"heat_loss": 0.5}))
    nodes = {"source": source(80), "j": pn.Junction(elevation=5), "back": pn.Reservoir(head=0)}
    links = {"p": (*ends, main), "c": ("j", "back", pn.HeatConsumer(load=5e4, return_temperature=C + 40))}
    net = network(nodes, links, {"name": "water"}, start="steady", friction=True)
    steady, result = net.solve(), net.simulate(2e4, report_step=1e3)
    assert result.nodes["j"].temperature == pytest.approx(steady.nodes["j"].temperature, abs=0.01)
    assert result.links["c"].flow == pytest.approx(steady.links["c"].flow, rel=5e-4)
    assert result.energy_balance.losses == pytest.approx(2e4 * steady.energy_balance.losses, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_consumer_follows_its_load_and_its_supply(method):
    nodes = {"source": pn.Reservoir(head=50, temperature_pattern="supply"), "back": pn.Reservoir(head=0)}
    consumer = pn.HeatConsumer(load=4e4, return_temperature=C + 40, pattern="use")
    patterns = {"supply": (1200, ["80 degC", "60 degC"]), "use": (600, [1, 0.5])}
    net = network(nodes, {"c": ("source", "back", consumer)}, patterns=patterns)
    result = net.simulate(2400, report_step=300, **method)
    found = [at(result, result.links["c"].mass_flow, time) * CP for time in (0, 600, 1200, 1800)]
    assert found == pytest.approx([1000, 500, 2000, 1000])
    assert result.energy_balance.loads == pytest.approx(3e4 * 2400)


def test_the_ambient_follows_its_pattern():
    nodes = {"tank": pn.Tank(area=1, level=1, heat_loss=4180), "j": pn.Junction()}
    patterns = {"air": (1000, ["0 degC", "30 degC"])}
    net = network(nodes, {"p": ("tank", "j", pipe())}, patterns=patterns, ambient_pattern="air", ambient=None)
    wanted = C + 30 + (20 * exp(-1) - 30) * exp(-1)
    assert net.simulate(2000).nodes["tank"].temperature[-1] == pytest.approx(wanted)


def test_a_supply_follows_a_ramp_through_a_pipe():
    net = through(pipe(100), 100 * AREA / 50, celsius=20)
    net.add_control(at=100, over=200, set={"source.temperature": C + 60})
    result = net.simulate(500, report_step=25)
    wanted = np.interp(result.time, [150, 350], [C + 20, C + 60])
    assert result.nodes["end"].temperature == pytest.approx(wanted, abs=1e-6)


def test_a_mixing_valve_holds_as_its_hot_supply_cools():
    net = blender(38, start="steady")
    net.add_control(at=100, over=1000, set={"h.temperature": C + 50})
    result = net.simulate(2000, report_step=100)
    assert result.nodes["end"].temperature == pytest.approx(C + 38, abs=0.15)
    assert result.links["hot"].flow[-1] == pytest.approx(0.7e-3, rel=1e-3)


def test_a_thermosiphon_starts_from_rest_and_comes_to_its_steady_flow():
    result = thermosiphon(("a", "b", pn.Heater(power=200))).simulate(3000, report_step=500)
    assert result.links["riser"].mass_flow[-1] == pytest.approx(0.012876, rel=5e-3)
    assert result.energy_balance.heating == pytest.approx(200 * 3000, rel=1e-3)


def test_a_cold_oil_line_speeds_up_as_hot_oil_fills_it():
    """With a share x of it hot, q = q₀/(1 − x·(1 − m)); so t = (V/q₀)·(x − x²·(1 − m)/2)."""
    nodes = {"source": source(80, head=10), "end": pn.Reservoir(head=0)}
    net = network(nodes, {"it": ("source", "end", pipe(100, roughness=0))}, OIL)
    cold = 10 * pi * 900 * 9.80665 * 1e-4 / (128 * 5 * exp(-0.6) * 100)
    duration = 100 * AREA / cold * (0.75 - 0.75**2 * (1 - exp(-3.6)) / 2)
    flow = net.simulate(duration, report_step=duration / 2).links["it"].flow
    hot = (1 - cold / flow[-1]) / (1 - exp(-3.6))
    # A step may change the flow by 0.5%, and lags by half of that.
    assert 100 * AREA / cold * (hot - hot**2 * (1 - exp(-3.6)) / 2) == pytest.approx(duration, rel=0.003)


def test_warm_liquid_sinks_into_a_cold_pipe_only_until_it_balances():
    nodes = {"top": source(80, head=20.09, elevation=10), "bottom": source(20, head=20, elevation=0)}
    net = network(nodes, {"it": ("bottom", "top", pipe(roughness=0))}, EXPANDING)
    result = net.simulate(3600, report_step=600)
    assert np.abs(result.links["it"].flow[1:]).max() < 1e-6
    assert result.energy_balance.stored == pytest.approx(RHO * CP * 5 * AREA * 60, rel=0.02)


def test_a_run_can_be_stepped_and_set():
    run = through(pn.Heater(power=0), 1e-3).start(100, report_step=50)
    assert run.step(20).nodes["end"].temperature == pytest.approx(C + 80)
    run.set("it.power", 5 * CP)
    assert run.step(10).nodes["end"].temperature == pytest.approx(C + 85)
    assert run.result().energy_balance.heating == pytest.approx(5 * CP * 80)


def test_a_surge_is_refused():
    with pytest.raises(pn.InputError, match="surge"):
        through(pipe(wave_speed=1000), 1e-3).simulate(1, method="surge")


def test_a_power_follows_its_ramp_between_reports():
    net = through(pn.Heater(power=0), 1e-3, celsius=20)
    net.add_control(at=0, over=400, set={"it.power": 40 * CP})
    result = net.simulate(400, report_step=100)
    assert result.nodes["end"].temperature == pytest.approx(C + 20 + result.time / 10, abs=0.21)
    assert result.energy_balance.heating == pytest.approx(20 * CP * 400)


def test_a_tank_that_has_run_dry_passes_its_inflow_on_unheated():
    result = heated_tank(1e-4, 1e-3, heat_input=5e3).simulate(5000, report_step=500)
    assert result.nodes["tank"].temperature[-1] == pytest.approx(C + 10)
    assert result.energy_balance.heating == pytest.approx(5e3 * 2 / 9e-4, rel=2e-3)
    assert abs(result.energy_balance.error) < 1e-10
    assert any("it is empty" in notice.message for notice in result.warnings)
