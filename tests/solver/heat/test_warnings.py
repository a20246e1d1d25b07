"""What a run with heat warns of, and where it has no steady state."""

import pytest

import pipenet as pn
from tests.solver.heat.plants import CP, PLAIN, C, circuit, network, pipe, source, through, warnings_of
from tests.solver.heat.test_steady import blender

WATER = {"name": "water"}


@pytest.mark.parametrize("over_time", [False, True])
def test_a_trickle_in_a_frost_freezes(over_time):
    net = through(pipe(100, heat_loss=5), 1e-5, celsius=10, fluid=WATER, ambient=C - 15)
    result = net.simulate(1e5) if over_time else net.solve()
    assert "the liquid freezes: it would fall to -15 °C" in warnings_of(result)["end"]


def test_glycol_does_not():
    fluid = {"name": "ethylene_glycol", "fraction": 0.4}
    assert (
        through(pipe(100, roughness=0, heat_loss=5), 1e-5, 10, fluid, ambient=C - 15).solve().warnings == []
    )


def heated(head, celsius):
    nodes = {"source": source(20, head), "cold": pn.Junction(demand=-0.1), "end": pn.Junction(demand=0.101)}
    links = {
        "it": ("source", "end", pn.Heater(outlet_temperature=C + celsius)),
        "p": ("cold", "end", pipe(1, 1)),
    }
    return warnings_of(network(nodes, links, WATER).solve())


def test_a_heater_boils_though_the_node_after_it_is_cool():
    """Water at 120 °C needs 198.7 kPa, which is 9.95 m above the air."""
    assert "the liquid boils: at 120 °C" in heated(9.8, 120)["it"]
    assert heated(10.1, 120) == {}


def test_a_pump_cavitates_at_its_own_temperature():
    def warned(celsius):
        pump = pn.Pump(flow=1e-3, npsh_required=3)
        nodes = {"source": source(celsius, head=1, elevation=0), "end": pn.Reservoir(head=20)}
        return warnings_of(network(nodes, {"pump": ("source", "end", pump)}, WATER).solve())

    assert "cavitates" in warned(95)["pump"]
    assert warned(80) == {}


def test_a_property_outside_its_rows_is_named():
    fluid = PLAIN | {"viscosity": [[C + 10, 1.3e-3], [C + 60, 4.7e-4]]}
    message = warnings_of(through(pn.Heater(outlet_temperature=C + 75), 1e-3, 20, fluid).solve())["end"]
    assert "at 75 °C it is outside the range of the liquid's viscosity, from 10 °C to 60 °C" in message


@pytest.mark.parametrize(
    "consumer",
    [{"flow": 2e-4}, {"return_temperature": C + 60}, {"return_temperature": C + 49, "max_flow": 1e-3}],
)
def test_a_load_that_cannot_be_met_leaves_no_impossible_return(consumer):
    nodes = {"source": source(50, head=10), "back": pn.Reservoir(head=0)}
    links = {"p": ("source", "j", pipe()), "c": ("j", "back", pn.HeatConsumer(load=1e5, **consumer))}
    result = network(nodes, links, WATER).solve()
    assert "c" in warnings_of(result)
    assert C + 10 - 1e-9 <= result.links["c"].outlet_temperature <= C + 50 + 1e-9


def test_a_heater_with_no_flow_is_told():
    result = through(pn.Heater(power=1e3), 0.0).solve()
    assert "it" in warnings_of(result)
    assert result.links["it"].heat == 0


@pytest.mark.parametrize(("setting", "inlet"), [(90, "hot"), (5, "cold")])
def test_a_mixing_valve_that_cannot_hold_says_why(setting, inlet):
    assert f"with only its {inlet} inlet open" in warnings_of(blender(setting).solve())["valve"]


@pytest.mark.parametrize(
    ("power", "fault"), [(2e4, "heated and never cooled"), (-2e4, "cooled and never heated")]
)
def test_a_loop_with_no_steady_state_is_named(power, fault):
    with pytest.raises(
        pn.SolveError, match=f"the loop of 'heater', 'main', 'pump' is {fault}, by a net 20 kW"
    ):
        circuit(("heater", pn.Heater(power=power)), ("main", pipe()), fluid=WATER).solve()


def test_friction_alone_heats_such_a_loop():
    with pytest.raises(pn.SolveError, match="all by friction and pumps"):
        circuit(("main", pipe()), flow=0.01, friction=True).solve()


def test_so_it_is_with_a_boiler_that_gives_more_than_the_load():
    consumer = pn.HeatConsumer(load=3e4, flow=2e-3)
    with pytest.raises(pn.SolveError, match="heated and never cooled, by a net 20 kW"):
        circuit(("boiler", pn.Heater(power=5e4)), ("house", consumer), ("main", pipe())).solve()


def test_and_with_two_loops_that_only_heat_each_other():
    loss = {"rated_flow": 1e-3, "rated_loss": 1}
    net = circuit(("heater", pn.Heater(power=1e3)), ("a", pn.Exchanger(partner="b", ua=CP, **loss)))
    net.add_node("x", pn.Junction())
    net.add_node("y", pn.Junction())
    net.add_link("fill", "vessel", "x", pipe())
    net.add_link("second", "x", "y", pn.Pump(flow=2e-3))
    net.add_link("b", "y", "x", pn.Exchanger(**loss))
    with pytest.raises(pn.SolveError, match=r"heated and never cooled, by a net 1000 W"):
        net.solve()


def test_and_with_a_heated_tank_that_nothing_passes_through():
    net = network({"tank": pn.Tank(area=1, level=1, heat_input=1e3)}, {"p": ("tank", "j", pipe())})
    with pytest.raises(pn.SolveError, match="nothing passes through 'tank'"):
        net.solve()


@pytest.mark.parametrize("is_given", [False, True])
def test_a_loop_that_runs_through_its_reservoir_is_told_unless_that_is_meant(is_given):
    vessel = source(20) if is_given else pn.Reservoir(head=50)
    links = {"pump": ("vessel", "a", pn.Pump(flow=1e-3)), "heater": ("a", "vessel", pn.Heater(power=12 * CP))}
    message = warnings_of(network({"vessel": vessel}, links).solve()).get("vessel", "")
    assert ("returns to it at 32 °C and leaves at 20 °C" in message) is not is_given


@pytest.mark.parametrize("over_time", [False, True])
def test_a_draining_tank_with_no_temperature_is_told(over_time):
    nodes = {
        "in": pn.Junction(demand=-1e-3, temperature=C + 80),
        "tank": pn.Tank(area=1, level=2),
        "out": pn.Junction(demand=2e-3),
    }
    net = network(nodes, {"a": ("in", "tank", pipe()), "b": ("tank", "out", pipe())}, start="steady")
    assert "give its `temperature`" in warnings_of(net.simulate(10) if over_time else net.solve())["tank"]
