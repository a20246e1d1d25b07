import numpy as np
import pytest
from scipy.integrate import quad

import pipenet as pn
from pipenet.model.fluid import properties_of
from pipenet.model.liquid import liquid_of
from pipenet.physics import liquids
from tests.helpers import PIPE, chain, close, warnings_of
from tests.model.test_heat import NODES, loaded, saved_and_loaded

ROWS = {
    "density": [["10 degC", 1000], ["90 degC", 960]],
    "viscosity": [["10 degC", "100 cP"], ["90 degC", "1 cP"]],
    "heat_capacity": [["10 degC", 2000], ["40 degC", 3000], ["90 degC", 2500]],
    "vapor_pressure": [["10 degC", 0], ["90 degC", "80 kPa"]],
}
FLUIDS = [
    pn.Fluid(),
    pn.Fluid("water", temperature="81.3 degC", density=950),
    pn.Fluid("water", kinematic_viscosity="3 cSt", heat_capacity=4000),
    pn.Fluid("propylene_glycol", fraction=0.3, temperature="5 degC"),
    pn.Fluid("iso_vg_46", temperature="55 degC"),
    pn.Fluid("iso_vg_46", temperature="55 degC", density=850, viscosity=0.02),
    pn.Fluid(specific_gravity=0.9, viscosity=[[280, "9 cSt"], [350, "2 cSt"]], heat_capacity=2000),
    pn.Fluid(**ROWS, temperature="33.3 degC"),
    pn.Fluid(**ROWS, temperature="120 degC"),
]


@pytest.mark.parametrize("fluid", FLUIDS)
def test_at_its_own_temperature_it_is_the_liquid_of_a_run_without_heat(fluid):
    liquid = liquid_of(fluid)
    at = np.array([liquid.reference])
    found = liquid.density(at), liquid.viscosity(at), liquid.vapor_pressure(at), liquid.enthalpy(at)
    assert np.concatenate(found).tolist() == [*properties_of(fluid), 0]


@pytest.mark.parametrize("fluid", FLUIDS)
def test_temperature_undoes_enthalpy_far_beyond_the_range(fluid):
    liquid, temperatures = liquid_of(fluid), np.append(np.linspace(100, 900, 999), np.inf).reshape(4, -1)
    assert liquid.temperature(liquid.enthalpy(temperatures)) == close(temperatures, 1e-14)


def test_rows_are_joined_straight_or_in_the_logarithm_and_then_held():
    liquid, at = liquid_of(pn.Fluid(**ROWS)), 273.15 + np.array([0, 50, 100])
    assert liquid.density(at) == close([1000, 980, 960])
    assert liquid.viscosity(at) == close([0.1, 0.01, 0.001])
    assert liquid.vapor_pressure(at) == close([0, 4e4, 8e4])
    assert liquid.ranges == dict.fromkeys(ROWS, close((283.15, 363.15)))
    assert not (liquid.has_conductivity or liquid.has_uniform_density or liquid.has_uniform_viscosity)
    knots = [283.15, 313.15, 363.15]
    for end in at:
        heat = quad(np.interp, 293.15, end, (knots, [2000, 3000, 2500]), points=knots)[0]
        assert liquid.enthalpy(end) == close(heat, 1e-12)


@pytest.mark.parametrize(("name", "fraction"), [("water", None), ("ethylene_glycol", 0.4)])
def test_a_named_liquid_follows_its_library(name, fraction):
    liquid = liquid_of(pn.Fluid(name, fraction=fraction))
    at = np.linspace(*liquid.ranges["properties"], 313)
    density, viscosity, _ = np.transpose([liquids.properties(name, t, fraction) for t in at])
    assert liquid.density(at) == close(density, 1.5e-6)
    assert liquid.viscosity(at) == close(viscosity, 1.5e-4)


def test_water_beside_the_steam_tables():
    """Saturated, at 10 and 150 °C. The tables' enthalpy also holds v·dp, which is 0.4 kJ/kg."""
    water, at = liquid_of(pn.Fluid()), np.array([283.15, 423.15])
    assert np.diff(water.enthalpy(at)) == close(632.18e3 - 42.02e3, 1e-3)
    assert water.conductivity(at) == close([0.579, 0.681], 2e-3)
    assert water.freezes_at == 273.15


def test_an_oil_follows_cragoe_in_his_own_units():
    oil = liquid_of(pn.Fluid(viscosities=[[313.15, 46e-6], [373.15, 7e-6]], specific_gravity=0.9))
    at_212_f = np.array(373.15)
    assert oil.heat_capacity(at_212_f) == close(4186.8 * (0.388 + 0.00045 * 212) / 0.9**0.5, 2e-4)
    assert oil.conductivity(at_212_f) == close(0.1442279 * 0.813 * (1 - 0.0003 * 180) / 0.9, 2e-4)
    assert oil.viscosity(at_212_f) / oil.density(at_212_f) == close(7e-6, 2e-4)


def test_a_liquid_with_no_name_needs_its_heat_capacity():
    with pytest.raises(pn.InputError, match="fluid: heat_capacity: is missing"):
        liquid_of(pn.Fluid(density=1000, viscosity=1e-3))


def test_without_heat_rows_are_read_at_the_fluids_temperature(tmp_path):
    rows = {key: ROWS[key] for key in ("density", "viscosity")}
    network = chain(1, PIPE, fluid=pn.Fluid(**rows, temperature="50 degC"))
    assert saved_and_loaded(tmp_path, network) == network
    assert network.get("fluid.kinematic_viscosity") == close(0.01 / 980)
    assert not network.solve().warnings
    network.set("fluid.temperature", "95 degC")
    assert "outside the rows of `density`" in warnings_of(network.solve(), None)


def test_one_data_sheet_gives_each_property_its_column(tmp_path):
    sheet = "T (°C);Density (kg/m3);Viscosity (cSt);Specific heat (kJ/(kg K))\n20;900;100;1,8\n80;860;10;2,1"
    (tmp_path / "oil.csv").write_text(sheet, "utf-8")
    network = loaded(
        tmp_path, NODES + "fluid: {density: oil.csv, viscosity: oil.csv, heat_capacity: oil.csv}"
    )
    found = [network.get(f"fluid.{key}")[1] for key in ("density", "kinematic_viscosity", "heat_capacity")]
    assert np.array(found) == close(np.array([[353.15, 860], [353.15, 1e-5], [353.15, 2100]]))
