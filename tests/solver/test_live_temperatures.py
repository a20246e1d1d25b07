"""Patterns and controls that move the parameters of heat."""

import pytest

import pipenet as pn
from tests.helpers import PIPE, chain, close

FLUID = pn.Fluid(density=1000, viscosity=1e-3, heat_capacity=4000, temperature=300)
DRAW = pn.Junction(demand=1e-3)
"""It takes 4000 W/K."""
METHODS = [{"method": "adaptive"}, {"method": "euler", "step": 10}, {"method": "epanet", "step": 10}]


def plant(source, link):
    return chain(source, link, last=DRAW, fluid=FLUID, heat=pn.Heat(friction=False))


@pytest.mark.parametrize("method", METHODS)
def test_patterns_set_the_temperatures_of_a_source_and_a_heater(method):
    network = plant(pn.Reservoir(head=10, temperature_pattern="in"), pn.Heater(temperature_pattern="out"))
    network.add_pattern("in", ["310 K", "320 K"], 60)
    network.add_pattern("out", ["350 K", "340 K"], 60)
    result = network.simulate(120, report_step=30, **method)
    assert result.nodes["a"].temperature[[1, 3]] == close([310, 320])
    assert result.links["ab"].heat[[1, 3]] == close([4000 * 40, 4000 * 20])


@pytest.mark.parametrize("method", METHODS)
def test_a_heaters_pattern_multiplies_the_power_that_a_control_has_set(method):
    network = plant(10, pn.Heater(power=4000, pattern="day"))
    network.add_pattern("day", [1, 0.5], 60)
    network.add_control(at=120, set={"ab.power": 8000}, epanet_control=True)
    result = network.simulate(240, report_step=30, **method)
    assert result.links["ab"].heat[1::2] == close([4000, 2000, 8000, 4000])


def test_a_ramp_starts_from_the_fluids_temperature_where_a_source_gives_none():
    network = plant(10, PIPE)
    network.add_control(at=0, over=100, set={"a.temperature": 340})
    assert network.simulate(100, report_step=25).nodes["a"].temperature == close(
        [300, 310, 320, 330, 340], 1e-3
    )
