import pandas as pd
import pint
import pytest

import pipenet as pn
from pipenet.network import model_of
from tests.helpers import PIPE, build, chain, close
from tests.model.test_heat import NODES, loaded, saved_and_loaded

HOT = pn.Reservoir(head=1, temperature="80 degC")
HEAT = {"heat": pn.Heat(ambient="10 degC"), "fluid": pn.Fluid()}
LOSS = {"rated_flow": 0.01, "rated_loss": 1}
SIDE = pn.Exchanger(**LOSS)
FOLLOWER = pn.Reservoir(head=1, temperature_pattern="p")


def leading(partner):
    return pn.Exchanger(partner=partner, ua=100, **LOSS)


def mixing(hot, cold, outlets=1):
    valve = pn.MixingValve(hot=hot, cold=cold, temperature=320, kv=10)
    line = pn.Line(parts=[PIPE, PIPE.replace(name="last")])
    links = {"h": ("a", "v", line), "c": ("v", "b"), "out": ("v", "z")}
    return build({"a": HOT, "b": 1, "z": 0, "v": valve}, dict(list(links.items())[: 2 + outlets]), **HEAT)


def with_pattern(network, values=("70 degC", "65 degC")):
    network.add_pattern("p", values, "1 h")
    return network


def with_control(network, **control):
    network.add_control(**control)
    return network


def changed(network, **settings):
    for name, setting in settings.items():
        setattr(network, name, setting)
    return network


FAULTS = {
    "ab: partner: there is no link 'bd'": lambda: chain(1, leading("bd"), SIDE),
    "ab: partner: must be the link that is its other side": lambda: chain(1, leading("ab")),
    "'bc' must be an exchanger, but its type is pipe": lambda: chain(1, leading("bc"), PIPE),
    "'cd' is already the other side of 'ab'": lambda: chain(1, leading("cd"), leading("cd"), SIDE),
    "only one of the two sides may": lambda: chain(1, leading("bc"), leading("ab")),
    "ab: has no other side": lambda: chain(1, SIDE, SIDE),
    "v: hot: 'x' is none of its links": lambda: mixing("x", "c"),
    "v: cold: must be another link": lambda: mixing("h", "last"),
    "v: needs a third link": lambda: mixing("h", "c", outlets=0),
    "v: a mixing valve needs a `heat` section": lambda: changed(mixing("h", "c"), heat=None),
    "ab: return_temperature: needs a `heat`": lambda: chain(
        1, pn.HeatConsumer(load=1, return_temperature=300)
    ),
    "a surge holds one temperature": lambda: chain(
        1, PIPE.replace(wave_speed=1000), simulation=pn.Simulation(duration=1, method="surge"), **HEAT
    ),
    "fluid: heat_capacity: is missing": lambda: chain(1, PIPE, heat=pn.Heat()),
    "fluid: conductivity: is missing, and the film inside 'ab'": lambda: chain(
        1,
        PIPE.replace(outer_film=10),
        heat=pn.Heat(),
        fluid=pn.Fluid(density=900, viscosity=1, heat_capacity=2000),
    ),
    "heat: ambient_pattern: there is no pattern": lambda: chain(1, PIPE, heat=pn.Heat(ambient_pattern="p")),
    "a: temperature_pattern: 'p' holds multipliers": lambda: with_pattern(chain(FOLLOWER, PIPE), [343, 338]),
    "a: pattern: 'p' holds temperatures": lambda: with_pattern(chain(FOLLOWER.replace(pattern="p"), PIPE)),
    "a: temperature: a control cannot set it": lambda: with_control(
        with_pattern(chain(FOLLOWER, PIPE, **HEAT)), at=1, set={"a.temperature": 300}
    ),
    "b: temperature: a condition on it needs a `heat`": lambda: changed(
        with_control(chain(1, PIPE, **HEAT), when="b.temperature > 300", set={"ab.status": "closed"}),
        heat=None,
    ),
}
SLIPS = {
    "`temperature` has no effect without a `heat` section": lambda: chain(HOT, PIPE),
    "`heat_loss` has no effect without a `heat` section": lambda: chain(1, PIPE.replace(heat_loss=1)),
    "`heat_capacity` has no effect without": lambda: chain(1, PIPE, fluid=pn.Fluid(heat_capacity=4000)),
    "neither heats nor cools": lambda: chain(1, pn.Heater(power=1), PIPE),
    "without a negative demand": lambda: chain(1, PIPE, last=pn.Junction(temperature=300), **HEAT),
    "gives no `ambient`": lambda: chain(1, PIPE.replace(heat_loss=1), heat=pn.Heat(), fluid=pn.Fluid()),
    "was 80 degC meant?": lambda: chain(HOT.replace(temperature=80), PIPE, **HEAT),
    "heat: `ambient` is 10 K": lambda: chain(1, PIPE, heat=pn.Heat(ambient=10), fluid=pn.Fluid()),
    "a condition's `temperature` is 60 K": lambda: with_control(
        chain(1, PIPE, **HEAT), when="b.temperature > 60", set={"ab.status": "closed"}
    ),
    "beside `temperature_pattern`": lambda: with_pattern(
        chain(FOLLOWER.replace(temperature=300), PIPE, **HEAT)
    ),
    "takes every tank as stirred": lambda: chain(
        pn.Tank(area=1, level=1, mixing="fifo"), PIPE, quality=pn.Quality(kind="age"), **HEAT
    ),
}


@pytest.mark.parametrize("words", FAULTS)
def test_faults(words):
    with pytest.raises(pn.InputError) as error:
        pn.check(FAULTS[words]())
    assert words in str(error.value)


@pytest.mark.parametrize("words", SLIPS)
def test_slips(words):
    ((_, message),) = pn.check(SLIPS[words]())
    assert words in message


def test_sound_networks_draw_no_warning():
    by_pattern = chain(1, PIPE, last=pn.Junction(demand=1e-3, pattern="p", temperature=300), **HEAT)
    outdoors = chain(1, PIPE.replace(heat_loss=1), heat=pn.Heat(ambient_pattern="p"), fluid=pn.Fluid())
    networks = [mixing("h", "c"), chain(HOT, leading("bc"), SIDE, **HEAT)]
    networks += [with_pattern(by_pattern, [1, -1]), with_pattern(outdoors)]
    assert [pn.check(network) for network in networks] == [[]] * 4


@pytest.mark.parametrize("hot", ["h", "last"])
def test_a_line_stands_for_its_part_at_a_mixing_valve(hot):
    layout = model_of(mixing(hot, "c")).layout
    assert layout.mixers.tolist() == [
        [layout.node_index["v"], layout.link_index["last"], layout.link_index["c"]]
    ]


def test_a_file_gives_the_line_of_a_fault(tmp_path):
    with pytest.raises(pn.InputError, match="line 2: heat: ambient_pattern: there is no pattern"):
        loaded(tmp_path, NODES + "heat: {ambient_pattern: year}")


@pytest.mark.parametrize(
    "values",
    [
        ["70 degC", "149 °F"],
        pint.get_application_registry().Quantity([70, 65], "degC"),
        pd.DataFrame({"hour": [0, 1], "Temperature (°C)": [70, 65]}),
        pd.DataFrame({"hour": [0, 1], "supply_temp_degC": [70, 65], "wind": [3, 4]}),
    ],
)
def test_a_pattern_of_temperatures_survives_a_file_and_a_graph(tmp_path, values):
    network = with_pattern(chain(FOLLOWER, PIPE, **HEAT), values)
    for copy in network, saved_and_loaded(tmp_path, network), pn.Network.from_graph(network.graph):
        pattern = model_of(copy).patterns["p"]
        assert pattern.holds_temperatures
        assert pattern.values == close((343.15, 338.15))


@pytest.mark.parametrize("text", ["Temperature\n°C\n70\n65", "hour,Temp (degC),wind\n0,70,3\n1,65,4"])
def test_a_pattern_of_temperatures_from_a_csv_file(tmp_path, text):
    (tmp_path / "p.csv").write_text(text, "utf-8")
    network = loaded(tmp_path, NODES + "patterns: {p: {step: 1 h, values: p.csv}}")
    assert model_of(network).patterns["p"].values == close((343.15, 338.15))


def test_a_bare_number_among_temperatures_is_refused():
    with pytest.raises(pn.InputError, match="'65' needs a unit of temperature"):
        with_pattern(pn.Network(), ["70 degC", 65])


def test_controls_on_temperatures_survive_a_file_and_a_graph(tmp_path):
    network = chain(1, PIPE, last=pn.Tank(area=1, level=1), **HEAT)
    network.add_control(
        when="b.temperature > 60 degC", set={"b.heat_input": 0}, otherwise={"b.heat_input": "2 kW"}
    )
    network.add_control(at=0, set={"a.temperature": [[0, "30 degC"], [60, "80 degC"]]})
    assert saved_and_loaded(tmp_path, network) == network
    assert pn.Network.from_graph(network.graph) == network


@pytest.mark.parametrize(
    ("settings", "when", "words"),
    [
        ({}, "b.temperature > 300", "needs a `heat` section"),
        (HEAT, "b.temperature = 300", "with < or >"),
        (HEAT, "ab.outlet_temperature > 300", "has no 'outlet_temperature'"),
    ],
)
def test_conditions_that_are_refused(settings, when, words):
    with pytest.raises(pn.InputError, match=words):
        chain(1, pn.Heater(outlet_temperature=330), **settings).add_control(
            when=when, set={"ab.status": "closed"}
        )
