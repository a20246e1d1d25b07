"""Liquids as a data sheet gives them."""

from math import log10

import pytest
from chemicals.viscosity import viscosity_index

import pipenet as pn
from pipenet.physics import oils
from tests.helpers import PIPE, chain, close, warnings_of

SHEET = [("40 degC", "220 cSt"), ("100 degC", "19.0 cSt")]


def property_of(key, *name, **values):
    return pn.Network(fluid=pn.Fluid(*name, **values)).get(f"fluid.{key}")


def test_specific_gravity_is_against_water_at_15_degrees():
    assert property_of("density", specific_gravity=1.2, viscosity="3 cP") == close(1.2 * 999.1)
    assert property_of("specific_gravity", "water", temperature="15 degC") == close(1, 1e-5)


@pytest.mark.parametrize("celsius", [5, 40, 60, 100, 130])
def test_two_viscosities_follow_walthers_line(celsius):
    (x1, y1), (x2, y2) = ((log10(t), log10(log10(nu + 0.7))) for t, nu in ((313.15, 220), (373.15, 19)))
    expected = 10**10 ** (y1 + (y2 - y1) * (log10(celsius + 273.15) - x1) / (x2 - x1)) - 0.7
    found = property_of("kinematic_viscosity", viscosities=SHEET, density=890, temperature=f"{celsius} degC")
    assert found == close(expected * 1e-6)


def test_a_thin_fuel_comes_back_to_its_own_points():
    rows = [("20 degC", "1.5 cSt"), ("80 degC", "0.7 cSt")]
    found = property_of("kinematic_viscosity", viscosities=rows, density=780, temperature="80 degC")
    assert found == close(0.7e-6, 5e-4)


@pytest.mark.parametrize("grade", oils.GRADES.values())
def test_each_grade_has_an_index_of_95(grade):
    at_40, at_100 = (
        property_of("kinematic_viscosity", f"ISO VG {grade}", temperature=f"{t} degC") for t in (40, 100)
    )
    assert at_40 == close(grade * 1e-6)
    assert viscosity_index(at_40, at_100) == close(95, abs=1)


@pytest.mark.parametrize(("grade", "at_100"), [(100, 11.2), (220, 19.0), (680, 39.2)])
def test_the_grades_are_near_a_makers_gear_oils(grade, at_100):
    """Mobilgear 600 XP, by ExxonMobil's data sheet."""
    assert property_of("kinematic_viscosity", f"iso_vg_{grade}", temperature=373.15) == close(
        at_100 * 1e-6, 0.02
    )


def test_an_oil_expands_from_its_gravity_at_15_degrees():
    """Table 54D's usual figure is 0.63 kg/m³ for each kelvin."""
    at = {"viscosities": SHEET, "temperature": "65 degC"}
    assert property_of("density", specific_gravity=0.89, **at) == close(889.2 - 50 * 0.63, abs=0.3)
    assert property_of("density", density=870, **at) == 870


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"viscosities": SHEET}, "needs a name, or else density or specific_gravity"),
        ({"viscosities": [(300, 1e-5), (350, 2e-5)], "density": 900}, "must fall"),
        ({"viscosities": SHEET, "name": "water"}, "take the name away"),
        ({"name": "iso_vg_680", "temperature": 40}, "no liquid at -233.15 °C"),
        ({"density": 900, "specific_gravity": 0.9, "viscosity": 1}, "clash"),
        ({"viscosities": SHEET, "specific_gravity": 1e-6}, "from 0.6 to 1.3"),
        ({"specific_gravity": 900, "viscosity": 1}, "at most 25"),
    ],
)
def test_what_is_refused(values, words):
    with pytest.raises(pn.InputError, match=words):
        pn.Fluid(**values)


@pytest.mark.parametrize(("temperature", "words"), [(None, "taken at 20 °C"), ("-15 degC", "is a guess")])
def test_what_is_doubted(temperature, words):
    network = chain(1, PIPE, fluid=pn.Fluid("iso_vg_32", temperature=temperature))
    assert words in warnings_of(network.solve(), None)
