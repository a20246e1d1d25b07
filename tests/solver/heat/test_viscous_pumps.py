"""A pump that is corrected for viscosity follows the oil in it, whichever liquid the heads count in."""

import pytest

import pipenet as pn
from tests.solver.heat.plants import C

OIL = {
    "density": [[C, 910], [C + 100, 840]],
    "viscosity": [[C, 2.0], [C + 100, 0.014]],
    "heat_capacity": 2000,
}
PUMP = pn.Pump(
    curve=[[0, 80], [0.011, 70], [0.022, 40]],
    efficiency=[[0, 0], [0.014, 0.7], [0.022, 0.55]],
    rated_speed="1450 rpm",
    viscous_correction=True,
    energy_price=0.2,
)


def hot_line(celsius, heat, end):
    """Oil at 90 °C, in a network whose fluid is at `celsius`."""
    net = pn.Network(fluid=pn.Fluid(**OIL, temperature=C + celsius), heat=heat)
    net.add_node("source", pn.Reservoir(pressure=1e5, elevation=0, temperature=C + 90))
    net.add_node("end", end)
    net.add_link("pump", "source", "end", PUMP)
    return net


def both(end, **heat):
    return hot_line(20, pn.Heat(**{"friction": False} | heat), end), hot_line(90, None, end)


@pytest.mark.parametrize(("demand", "runs_off"), [("14 kg/s", False), ("19 kg/s", True)])
def test_its_power_and_its_warnings_are_those_of_the_hot_oil(demand, runs_off):
    found, wanted = (net.solve() for net in both(pn.Junction(demand=demand)))
    for key in "efficiency", "shaft_power", "input_power":
        assert getattr(found.links["pump"], key) == pytest.approx(getattr(wanted.links["pump"], key), 1e-6)
    said = [it.message for it in found.warnings]
    assert said == [it.message for it in wanted.warnings if it.component == "pump"]
    assert any("off the end of its curve" in message for message in said) is runs_off


@pytest.mark.parametrize("steps", [{}, {"method": "euler", "step": 300}])
def test_so_are_its_energy_and_its_cost(steps):
    nets = both(pn.Reservoir(pressure=5e5, elevation=0), start="steady")
    found, wanted = (net.simulate(600, report_step=300, **steps).links["pump"] for net in nets)
    for key in "energy", "cost", "peak_power":
        assert getattr(found, key) == pytest.approx(getattr(wanted, key), 1e-6)


def test_the_oil_gains_the_power_that_does_not_become_head():
    """It warms by a fifth of a kelvin, which thins it and adds under 0.1% to the efficiency."""
    hot, plain = both(pn.Junction(demand="14 kg/s"), friction=True)
    wanted = plain.solve().links["pump"]
    waste = wanted.shaft_power - wanted.hydraulic_power
    assert hot.solve().links["pump"].heat == pytest.approx(waste, rel=2e-3)
