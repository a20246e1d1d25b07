"""A link that holds another liquid than the network's acts and warns as in a network of that liquid."""

from dataclasses import replace

import numpy as np
import pytest

import pipenet as pn
from pipenet.components.law import Operation, headloss_at
from pipenet.components.members import Members
from pipenet.model.model import Model
from tests.helpers import G, build, close

COLD = replace(Model().site, density=1000.0, viscosity=1e-3, vapor_pressure=2e3, has_heat=True)
THICK = replace(COLD, density=900.0, viscosity=0.2, vapor_pressure=9e4)
HOT = replace(COLD, density=960.0, viscosity=3e-4, vapor_pressure=9e4)
CURVE = [(0, 40), (0.01, 35), (0.02, 20)]
NPSH = [(0, 1), (0.02, 5)]
PUMP = pn.Pump(curve=CURVE, efficiency=[(0, 0), (0.01, 0.7), (0.02, 0.5)], npsh_required=NPSH)
LINKS = [
    pn.Pipe(length=1, diameter=0.1, roughness=1e-4, k=2),
    pn.Pipe(length=100, diameter=0.1, friction_factor=0.02),
    pn.Pipe(length=100, diameter=0.1, hazen_williams=130),
    pn.Fitting(diameter=0.05, k=1),
    pn.Fitting(diameter=0.05, k=1, k1=800),
    pn.CheckValve(diameter=0.1),
    pn.Valve(kv=10),
    pn.Orifice(diameter=0.02, pipe_diameter=0.05),
    pn.Reducer(diameter=0.1, outlet_diameter=0.05),
    pn.Equipment(rated_flow=0.004, rated_loss=2),
    pn.Equipment(curve=[(0.005, 1), (0.0095, 3)]),
    pn.Pump(power=1e3),
    PUMP,
]
FLOWS = np.array([2e-4, 1e-3, 4e-3, 0.01, 0.021])


def law_in(site, link):
    return type(link).law(Members([link] * len(FLOWS)), site)


def running(link, liquid, site):
    """At `FLOWS` of `liquid`, with 3 m of it at the inlet, as a network of `site` counts that."""
    links, ratio = Operation(), liquid.density / site.density
    links.flow, links.inlet_head = ratio * FLOWS[None], np.full((1, len(FLOWS)), 3 * ratio)
    links.headloss = links.own_loss = ratio * headloss_at(law_in(liquid, link), FLOWS)[None]
    links.outlet_head = links.inlet_head - links.headloss
    links.enabled = np.ones(links.flow.shape, bool)
    links.at_rest = links.starved = ~links.enabled
    links.density, links.viscosity = (
        np.full(links.flow.shape, x) for x in (liquid.density, liquid.viscosity)
    )
    links.vapor_head = ratio * liquid.vapor_head
    return links


def findings(link, liquid, site):
    found = law_in(site, link).review(running(link, liquid, site))
    return {finding.text: finding for finding in found if finding.holds.any()}


@pytest.mark.parametrize("link", LINKS, ids=lambda link: link.type_name)
def test_a_scaled_law_is_the_law_in_that_liquid(link):
    law = law_in(COLD, link)
    flow_scale, head_scale = law.scaling(0.9, 200.0)
    scaled = head_scale * headloss_at(law, 0.9 * FLOWS / flow_scale)
    assert scaled == close(0.9 * headloss_at(law_in(THICK, link), FLOWS), rel=1e-9)


def test_a_pump_that_follows_viscosity_in_its_own_way_is_not_scaled():
    assert law_in(COLD, pn.Pump(flow=0.01, slip=1e-4, slip_pressure=1e5)).scaling is None
    assert law_in(COLD, PUMP.replace(viscous_correction=True, rated_speed=25)).scaling is None


@pytest.mark.parametrize("link", [link for link in LINKS if not vars(link).keys() & {"k1", "hazen_williams"}])
def test_its_warnings_are_those_of_that_liquid(link):
    found, expected = findings(link, THICK, COLD), findings(link, THICK, THICK)
    assert found.keys() == expected.keys()
    assert found or isinstance(link, pn.Pump)
    for text, finding in found.items():
        assert (finding.holds == expected[text].holds).all()
        if "likely" in finding.amounts:
            assert finding.amounts["likely"].value == close(0.9 * expected[text].amounts["likely"].value)


def test_hazen_williams_warns_of_hot_water():
    pipe = pn.Pipe(length=1, diameter=0.1, hazen_williams=130)
    assert any("for cold water" in text for text in findings(pipe, HOT, COLD))
    assert not findings(pipe, COLD, COLD)


def test_a_pump_cavitates_in_hot_water_only():
    assert any("cavitates" in text for text in findings(PUMP, HOT, COLD))
    assert not any("cavitates" in text for text in findings(PUMP, COLD, COLD))


TAR = replace(COLD, density=950.0, viscosity=2.0)
CORRECTED = {
    "table": PUMP,
    "one efficiency": pn.Pump(curve=CURVE, efficiency=0.7, motor_efficiency=0.9),
    "power curve": pn.Pump(curve=CURVE, power_curve=[(0.002, 3e3), (0.01, 5e3), (0.015, 6e3)]),
    "scaled": PUMP.replace(speed=0.8, trim=0.9, parallel=2, stages=3),
    "drooping": pn.Pump(curve=[(0, 30), (0.005, 40), (0.02, 20)], efficiency=0.7),
    "unknown power": pn.Pump(curve=CURVE[1:]),
}


@pytest.mark.parametrize("name", CORRECTED)
@pytest.mark.parametrize(("liquid", "site"), [(THICK, COLD), (THICK, TAR), (HOT, TAR)])
def test_a_corrected_pump_is_as_in_a_network_of_its_liquid_with_no_heat(name, liquid, site):
    """A power curve holds for any cold water as it stands, so `COLD` is here the lightest of those."""
    pump = CORRECTED[name].replace(viscous_correction=True, rated_speed=25)
    site, plain = replace(site, density=min(site.density, 998.0)), replace(liquid, has_heat=False)
    law, pumps = law_in(site, pump), running(pump, liquid, site)
    wanted = law_in(plain, pump).report(running(pump, plain, plain))
    for key in wanted.keys() - {"head"}:
        np.testing.assert_allclose(law.report(pumps)[key], wanted[key], rtol=1e-9, err_msg=key)
    if law.meter.power:
        asked = pumps.flow, pumps.headloss, liquid.density / site.density, liquid.viscosity / site.viscosity
        assert law.meter.power(*asked) == close(wanted["input_power"])
        assert law.meter.waste(*asked) == close(wanted["shaft_power"] - wanted["hydraulic_power"])
    found, expected = findings(pump, liquid, site), findings(pump, plain, plain)
    assert {text: it.holds.tolist() for text, it in found.items()} == {
        text: it.holds.tolist() for text, it in expected.items()
    }


def test_a_pumps_powers_are_those_of_the_liquid_in_it():
    pump = PUMP.replace(motor_efficiency=0.9)
    law, pumps = law_in(COLD, pump), running(pump, HOT, COLD)
    report = {key: values[0, 3] for key, values in law.report(pumps).items()}
    useful = 960 * G * 0.01 * 35
    assert (report["hydraulic_power"], report["shaft_power"]) == close((useful, useful / 0.7))
    assert (report["npsh_available"], report["npsh_required"]) == close((3 + 11325 / (960 * G), 3))
    assert law.meter.power(pumps.flow, pumps.headloss, 0.96)[0, 3] == close(useful / 0.7 / 0.9)
    assert law.meter.waste(pumps.flow, pumps.headloss, 0.96)[0, 3] == close(useful / 0.7 - useful)


def test_a_pump_of_unknown_efficiency_wastes_nothing():
    plain = pn.Pump(curve=CURVE)
    assert law_in(COLD, plain).meter.waste is None
    waste = pn.Pump.law(Members([plain, plain.replace(efficiency=0.5)]), COLD).meter.waste
    assert waste(np.full(2, 0.01), np.full(2, -35.0)) == close([0, 1000 * G * 0.35])


@pytest.mark.parametrize(("temperature", "cavitates"), [("20 degC", False), ("95 degC", True)])
def test_a_fire_is_judged_at_the_temperature_in_the_pump(temperature, cavitates):
    """The open tank leaves 1.7 m at 95 °C, which is enough until the fire draws."""
    nodes = {"a": pn.Reservoir(head=0, elevation=0, temperature=temperature), "b": pn.Junction(demand=1e-3)}
    network = build(nodes, {"pump": ("a", "b", PUMP)}, fluid=pn.Fluid(name="water"), heat=pn.Heat())
    assert not network.solve().warnings
    assert ("cavitates" in pn.fire_flow(network, flow=0.01)["warnings"]["b"]) is cavitates
