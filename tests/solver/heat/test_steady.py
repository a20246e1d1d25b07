"""Steady temperatures, against closed forms."""

from math import exp, pi

import pytest
from scipy.optimize import brentq

import pipenet as pn
from tests.solver.heat.plants import CP, PLAIN, RHO, C, G, circuit, network, pipe, source, through

FLOW = 1e-3


@pytest.mark.parametrize("flow", [1e-1, 5e-4, 1e-5, 1e-9])
@pytest.mark.parametrize("ends", [("source", "end"), ("end", "source")])
def test_a_pipe_cools_exponentially_at_any_flow(flow, ends):
    nodes = {"source": source(90, head=1e4), "end": pn.Junction(demand=flow)}
    result = network(nodes, {"it": (*ends, pipe(2000, heat_loss=0.5))}).solve()
    outlet = C + 10 + 80 * exp(-1000 / (RHO * CP * flow))
    assert result.nodes["end"].temperature == pytest.approx(outlet, abs=1e-9)
    assert result.links["it"].outlet_temperature == pytest.approx(outlet, abs=1e-5)
    assert result.links["it"].heat == pytest.approx(RHO * CP * flow * (outlet - C - 90))
    assert result.links["it"].mass_flow == pytest.approx(RHO * flow * (1 if ends[0] == "source" else -1))


def test_a_line_sums_its_heat_and_shows_its_last_outlet():
    line = pn.Line(diameter=0.1, friction_factor=0.02, heat_loss=0.5, parts=[pn.Pipe(length=1000)] * 2)
    found = through(line, FLOW).solve().links["it"]
    drop = 70 * (1 - exp(-1000 / (RHO * CP * FLOW)))
    assert (found.outlet_temperature, found.heat) == pytest.approx((C + 80 - drop, -RHO * CP * FLOW * drop))


def test_streams_mix_by_enthalpy():
    """With c = 1000 + 10·t, h = 1000·t + 5·t², so equal parts at 0 and 100 °C have h = 75,000."""
    fluid = PLAIN | {"heat_capacity": [[C, 1000], [C + 100, 2000]]}
    nodes = {name: pn.Junction(demand=-FLOW, temperature=C + t) for name, t in (("a", 0), ("b", 100))}
    links = {"p": ("a", "j", pipe()), "q": ("b", "j", pipe()), "out": ("j", "sink", pipe())}
    result = network(nodes | {"sink": source(20)}, links, fluid).solve()
    assert result.nodes["j"].temperature - C == pytest.approx((-1000 + (1e6 + 20 * 75_000) ** 0.5) / 10)


@pytest.mark.parametrize("load", [2e4, 2e3, 200, 20])
def test_a_consumer_takes_its_load_however_much_its_pipe_loses(load):
    nodes = {"source": source(80), "back": pn.Reservoir(head=0)}
    consumer = pn.HeatConsumer(load=load, return_temperature=C + 40)
    result = network(
        nodes, {"p": ("source", "j", pipe(500, heat_loss=0.3)), "c": ("j", "back", consumer)}
    ).solve()
    wanted = brentq(lambda m: m * CP * (70 * exp(-150 / (m * CP)) - 30) - load, 1e-3, 10, xtol=1e-15)
    assert result.links["c"].mass_flow == pytest.approx(wanted, rel=1e-8)
    assert result.links["c"].heat == pytest.approx(-load, rel=1e-8)
    assert result.warnings == []


def test_with_no_load_nothing_flows_and_the_pipe_is_at_the_ambient():
    nodes = {"source": source(80), "back": pn.Reservoir(head=0)}
    consumer = pn.HeatConsumer(load=0, return_temperature=C + 40)
    result = network(
        nodes, {"p": ("source", "j", pipe(500, heat_loss=0.3)), "c": ("j", "back", consumer)}
    ).solve()
    assert (result.links["c"].flow, result.links["p"].heat) == pytest.approx((0, 0), abs=1e-12)
    assert result.nodes["j"].temperature == pytest.approx(C + 10)


def test_a_cooling_consumer_warms_the_liquid():
    nodes = {"source": source(6), "back": pn.Reservoir(head=0)}
    result = network(
        nodes, {"c": ("source", "back", pn.HeatConsumer(load=-5e4, return_temperature=C + 14))}
    ).solve()
    assert result.links["c"].mass_flow == pytest.approx(5e4 / (CP * 8))


def test_an_adiabatic_dead_leg_is_as_the_main_beside_it():
    nodes = {"source": source(80), "end": pn.Junction(demand=FLOW)}
    links = {"main": ("source", "end", pipe()), "a": ("end", "x", pipe()), "b": ("y", "x", pipe())}
    assert network(nodes, links).solve().nodes["y"].temperature == pytest.approx(C + 80)


def exchanger(arrangement):
    nodes = {
        "h": source(90),
        "h2": pn.Junction(demand=1.5e-3),
        "c": source(20),
        "c2": pn.Junction(demand=2e-3),
    }
    loss = {"rated_flow": 2e-3, "rated_loss": 2}
    hot = pn.Exchanger(partner="b", ua=8000, arrangement=arrangement, **loss)
    return network(nodes, {"a": ("h", "h2", hot), "b": ("c2", "c", pn.Exchanger(**loss))})


UNITS = 8000 / (1.5 * CP)
EFFECTIVENESS = {
    "counterflow": (1 - exp(-0.25 * UNITS)) / (1 - 0.75 * exp(-0.25 * UNITS)),
    "parallel": (1 - exp(-1.75 * UNITS)) / 1.75,
}


@pytest.mark.parametrize("arrangement", EFFECTIVENESS)
@pytest.mark.parametrize("over_time", [False, True])
def test_an_exchanger_passes_what_its_effectiveness_says(arrangement, over_time):
    net, drop = exchanger(arrangement), 70 * EFFECTIVENESS[arrangement]
    result = net.simulate(60, report_step=30) if over_time else net.solve()
    assert result.nodes["h2"].temperature == pytest.approx(C + 90 - drop)
    assert result.nodes["c2"].temperature == pytest.approx(C + 20 + 0.75 * drop)
    assert result.links["b"].heat == pytest.approx(1.5 * CP * drop)


@pytest.mark.parametrize("over_time", [False, True])
def test_a_recuperator_feeds_its_heat_back(over_time):
    """Balanced counterflow has ε = N/(1 + N), and the heater's rise is then multiplied by 1 + N."""
    loss = {"rated_flow": FLOW, "rated_loss": 1}
    links = {
        "cold": ("source", "a", pn.Exchanger(partner="hot", ua=3 * CP, arrangement="counterflow", **loss)),
        "heater": ("a", "b", pn.Heater(power=5 * CP)),
        "hot": ("b", "end", pn.Exchanger(**loss)),
    }
    net = network({"source": source(20), "end": pn.Junction(demand=FLOW)}, links)
    result = net.simulate(60, report_step=30) if over_time else net.solve()
    assert result.nodes["b"].temperature == pytest.approx(C + 20 + 5 * 4)
    assert result.nodes["end"].temperature == pytest.approx(C + 25)


def test_friction_warms_the_liquid_by_the_head_that_it_loses():
    result = through(pipe(1000), 0.02, friction=True).solve()
    loss = 0.02 * 1000 / 0.1 * (0.02 / (pi / 4 * 0.01)) ** 2 / (2 * G)
    assert result.nodes["end"].temperature - C - 80 == pytest.approx(G * loss / CP)
    assert result.energy_balance.friction == pytest.approx(RHO * G * 0.02 * loss)


def test_all_of_a_pumps_shaft_power_ends_as_heat_in_a_closed_loop():
    net = circuit(("main", pipe(100, 0.03, heat_loss=0.2)), friction=True)
    net.set({"pump.efficiency": 0.6})
    result = net.solve()
    power = RHO * G * FLOW * 0.02 * 100 / 0.03 * (FLOW / (pi / 4 * 0.03**2)) ** 2 / (2 * G) / 0.6
    assert result.energy_balance.losses == pytest.approx(power)
    assert result.nodes["n0"].temperature == pytest.approx(C + 10 + power / 20, abs=0.01)


def test_a_boiler_at_its_limit_from_cold_still_finds_its_set_point():
    boiler = pn.Heater(outlet_temperature=C + 80, max_power=6e4, mode="heating")
    result = circuit(("boiler", boiler), ("load", pn.Heater(power=-5e4)), ("back", pipe())).solve()
    assert result.nodes["n2"].temperature == pytest.approx(C + 80)
    assert result.links["boiler"].heat == pytest.approx(5e4)


def test_a_loop_that_nothing_heats_or_cools_stays_as_it_is():
    assert circuit(("main", pipe())).solve().nodes["n1"].temperature == pytest.approx(C + 20)


def test_a_stirred_tank_balances_its_inflow_its_heater_and_its_loss():
    nodes = {
        "in": pn.Junction(demand=-2e-4, temperature=C + 10),
        "tank": pn.Tank(area=1, level=2, heat_input=5e4, heat_loss=20),
        "out": pn.Junction(demand=2e-4),
    }
    result = network(nodes, {"a": ("in", "tank", pipe()), "b": ("tank", "out", pipe())}).solve()
    assert result.nodes["tank"].temperature == pytest.approx(C + 10 + 5e4 / (0.2 * CP + 20))
    assert abs(result.energy_balance.error) < 1e-12


def blender(setting, hot=80, **heat):
    valve = pn.MixingValve(hot="hot", cold="cold", temperature=C + setting, kv=10)
    nodes = {"h": source(hot, 30), "c": source(10, 31), "valve": valve, "end": pn.Junction(demand=FLOW)}
    links = {"hot": ("h", "valve", pipe()), "cold": ("valve", "c", pipe()), "out": ("valve", "end", pipe(1))}
    return network(nodes, links, **heat)


def test_a_mixing_valve_holds_its_temperature_at_the_opening_that_its_kv_asks():
    result = blender(38).solve()
    assert result.nodes["end"].temperature == pytest.approx(C + 38, abs=1e-5)
    assert result.links["hot"].flow == pytest.approx(0.4 * FLOW)

    def loss(flow, opening):
        in_pipe = 2 * (flow / (pi / 4 * 0.01)) ** 2 / (2 * G)
        return in_pipe + 1e5 / (999.1 * G) * (3600 * flow / (10 * opening)) ** 2

    opening = brentq(lambda x: loss(0.6 * FLOW, 1 - x) - loss(0.4 * FLOW, x) - 1, 0.01, 0.99)
    assert result.nodes["valve"].opening == pytest.approx(opening, rel=1e-4)


def test_a_control_can_test_a_steady_temperature():
    net = through(pn.Heater(power=0), FLOW, celsius=30)
    net.add_control(when="source.temperature < 40 degC", set={"it.power": 10 * CP})
    assert net.solve().nodes["end"].temperature == pytest.approx(C + 40)


def test_an_edit_is_solved_anew():
    net = through(pn.Heater(power=10 * CP), FLOW)
    first = net.solve()
    net.set({"end.demand": 2 * FLOW, "source.temperature": C + 50})
    assert net.solve().nodes["end"].temperature == pytest.approx(C + 55)
    assert first.nodes["end"].temperature == pytest.approx(C + 90)


def test_the_steady_quality_goes_by_the_flows_that_heat_has_set():
    nodes = {"source": source(80), "back": pn.Reservoir(head=0)}
    consumer = pn.HeatConsumer(load=40 * CP, return_temperature=C + 40)
    net = network(nodes, {"p": ("source", "j", pipe(100)), "c": ("j", "back", consumer)})
    net.quality = pn.Quality(kind="age")
    assert net.solve().nodes["j"].quality == pytest.approx(100 * pi / 4 * 0.01 / FLOW)


def test_without_heat_a_result_has_none():
    net = through(pipe(), FLOW)
    net.heat = None
    result = net.solve()
    assert "temperature" not in result.to_dict()["nodes"]["end"]
    with pytest.raises(AttributeError, match="only a network with `heat`"):
        _ = result.energy_balance
