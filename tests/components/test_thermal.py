"""What nodes, heaters, consumers and exchangers tell the solver about heat, and what they warn of."""

import math

import numpy as np
import pytest

import pipenet as pn
from pipenet.components.base import doubts_among, patterns_of, temperature_key
from pipenet.components.findings import Amount
from pipenet.components.law import Operation, headloss_at
from pipenet.components.members import Members
from pipenet.components.nodes.mixing_valve import MixingValve
from pipenet.components.thermal.exchanger import Exchanger
from pipenet.components.thermal.heat_consumer import HeatConsumer
from pipenet.components.thermal.heater import Heater
from pipenet.model.concerns import Concern
from pipenet.model.model import Model
from tests.helpers import G, close

SITE = Model().site
LOSS = {"rated_flow": 0.002, "rated_loss": 2}
INF = math.inf


def law_of(*components):
    return type(components[0]).law(Members(components), SITE)


def warnings_at(link, flow, inlet, outlet, exchanged, headloss=10.0, enabled=True):
    running = Operation()
    running.density = SITE.density
    for name, value in [
        ("flow", flow),
        ("inlet_temperature", inlet),
        ("outlet_temperature", outlet),
        ("exchanged", exchanged),
        ("headloss", headloss),
        ("enabled", enabled),
        ("at_rest", flow == 0),
    ]:
        setattr(running, name, np.array([[value]]))

    def message(finding):
        amounts = {
            name: Amount(value(0, 0) if callable(value) else value.item(), kind)
            for name, (value, kind) in finding.amounts.items()
        }
        return Concern("", finding.text, amounts).message("si")

    return " ".join(message(finding) for finding in law_of(link).review(running) if finding.holds.any())


def test_nodes_give_their_temperatures():
    for cls, needed in (pn.Reservoir, {"head": 1}), (pn.Junction, {}), (pn.Tank, {"area": 1, "level": 1}):
        given = law_of(cls(**needed, temperature="80 degC"), cls(**needed)).temperature
        np.testing.assert_allclose(given, [353.15, np.nan])
        assert math.isnan(law_of(cls(**needed)).temperature)
    tank = law_of(pn.Tank(area=1, balanced=True, heat_input="5 kW", heat_loss=20))
    assert (tank.heat_input, tank.heat_loss) == ([5000], [20])


def test_a_temperature_pattern_is_among_those_followed():
    assert patterns_of(pn.Junction(pattern="a", temperature_pattern="b")) == ["a", "b"]
    assert patterns_of(heater := Heater(temperature_pattern="b")) == ["b"]
    assert temperature_key(heater) == "outlet_temperature"


def test_a_mixing_valve_passes_its_kv_at_one_bar():
    law = law_of(MixingValve(hot="a", cold="b", temperature="45 degC", kv=10))
    assert law.mixer.setting == close([318.15])
    assert law.mixer.resistance * (10 / 3600) ** 2 * 999.1 * G == close([1e5])
    assert math.isnan(law.temperature)


def test_the_limits_of_a_heaters_power():
    held = {"outlet_temperature": 350}
    law = law_of(
        Heater(power=-500),
        Heater(**held),
        Heater(**held, max_power=9),
        Heater(**held, max_power=9, mode="heating"),
        Heater(**held, mode="cooling"),
    )
    assert law.thermostat.least_power.tolist() == [-500, -INF, -9, 0, -INF]
    assert law.thermostat.most_power.tolist() == [-500, INF, 9, 9, 0]
    assert (law.typical_flow > 0).all()
    assert not headloss_at(law, np.ones(5)).any()


def test_what_a_consumer_holds():
    law = law_of(
        HeatConsumer(load=7, flow=0.1),
        HeatConsumer(load=7, flow=0.1, return_limit=300),
        HeatConsumer(load=-7, flow=0.1),
        HeatConsumer(load=7, return_temperature=310),
        HeatConsumer(load=0, return_temperature=310, max_flow=0.2),
    )
    np.testing.assert_equal(law.thermostat.target, [np.nan, 300, INF, 310, 310])
    np.testing.assert_equal(law.thermostat.load, [np.nan, np.nan, np.nan, 7, 0])
    assert law.thermostat.least_power.tolist() == [-7, -7, 0, -7, 0]
    assert law.thermostat.most_power.tolist() == [0, 0, 7, 0, 0]
    assert law.max_flow.tolist() == [0.1, 0.1, 0.1, INF, 0.2]
    assert (law.typical_flow > 0).all()


@pytest.mark.parametrize("loss", [LOSS, {"curve": [(0.002, 2), (0.004, 8)]}])
def test_their_loss_is_that_of_equipment(loss):
    for link in Heater(power=1, **loss), HeatConsumer(load=1, flow=1, **loss), Exchanger(**loss):
        assert headloss_at(law_of(link), np.array([0.004])) == close([8])


def test_exchangers_of_one_group_differ_in_arrangement():
    exchange = law_of(
        Exchanger(partner="b", ua=8000, arrangement="parallel", **LOSS),
        Exchanger(**LOSS),
        Exchanger(partner="d", ua=1, **LOSS),
    ).exchange
    assert list(exchange.partner) == ["b", None, "d"]
    found = exchange.effectiveness(np.array([1, np.nan, 1]), np.ones(3))
    np.testing.assert_allclose(found, [(1 - math.exp(-2)) / 2, np.nan, 1 / 2])


@pytest.mark.parametrize(
    ("cls", "values", "words"),
    [
        (Heater, {}, "needs power, outlet_temperature or"),
        (Heater, {"power": 1, "outlet_temperature": 300}, "clash"),
        (Heater, {"power": 1, "temperature_pattern": "a"}, "clash"),
        (Heater, {"outlet_temperature": 300, "pattern": "a"}, "temperature_pattern"),
        (HeatConsumer, {"load": 1, "flow": 1, "return_temperature": 300}, "clash"),
        (Exchanger, {"partner": "b"}, "ua: is missing"),
        (Exchanger, {"arrangement": "parallel"}, "the side that gives `partner`"),
        (MixingValve, {"hot": "a", "cold": "b", "kv": 1}, "needs temperature"),
        (MixingValve, {"hot": "a", "cold": "a", "kv": 1, "temperature": 300}, "another link"),
        (pn.Reservoir, {"head": 1, "temperature": "-300 degC"}, "above 0"),
    ],
)
def test_what_is_refused(cls, values, words):
    with pytest.raises(pn.InputError, match=words):
        cls(**values)


@pytest.mark.parametrize(
    ("link", "key"),
    [
        (Heater(power=1, max_power=2), "max_power"),
        (Heater(power=1, mode="heating"), "mode"),
        (HeatConsumer(load=1, flow=1, max_flow=1), "max_flow"),
        (HeatConsumer(load=1, return_temperature=300, return_limit=300), "return_limit"),
    ],
)
def test_an_idle_parameter_draws_a_doubt(link, key):
    [(_, doubt)] = doubts_among(Members([link]))
    assert doubt.text.startswith(f"`{key}` has no effect")


BY_FLOW, BY_RETURN = HeatConsumer(load=1e4, flow=1e-4), HeatConsumer(load=1e4, return_temperature=313.15)


@pytest.mark.parametrize(
    ("link", "running", "words"),
    [
        (Heater(power=1e3), (0, 300, 300, 0), "cannot carry more"),
        (Heater(outlet_temperature=353.15, max_power=1e3), (1, 300, 343.15, 1e3), "70 °C, not 80 °C, as 1"),
        (Heater(outlet_temperature=350, mode="heating"), (1, 360, 360, 0), "keeps it idle"),
        (BY_FLOW, (1e-4, 303.15, 293.15, -4e3), "at 30 °C, is too cold for a flow of only"),
        (BY_FLOW, (5e-5, 360, 312, -1e4), "gets only"),
        (BY_FLOW.replace(load=-1e4, return_limit=290), (1e-4, 285, 290, 2e3), "too warm"),
        (BY_RETURN, (0, 303.15, 303.15, 0), "too cold to return at 40 °C"),
        (BY_RETURN, (1e-5, 353, 313, -1.7e3), "the pressure difference drives only"),
        (BY_RETURN, (0, 293, 293, 0, -1.0), "the pressure difference drives only"),
    ],
)
def test_what_falls_short_draws_a_warning_with_its_cause(link, running, words):
    assert words in warnings_at(link, *running)
    assert warnings_at(link, *running, enabled=False) == ""


@pytest.mark.parametrize(
    ("link", "running"),
    [
        (Heater(power=-1e3), (1, 300, 299, -1e3)),
        (Heater(power=0), (0, 300, 300, 0)),
        (Heater(outlet_temperature=350), (0, 300, 300, 0)),
        (BY_FLOW, (1e-4, 350, 326, -1e4)),
        (BY_RETURN.replace(load=0), (0, 293, 293, 0)),
        (BY_RETURN.replace(**LOSS), (6e-5, 353, 313.15, -9950)),
    ],
)
def test_what_does_its_duty_draws_none(link, running):
    assert warnings_at(link, *running) == ""
