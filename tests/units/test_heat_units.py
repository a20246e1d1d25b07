"""The factors for US units are those of NIST Special Publication 811, appendix B.9."""

import pint
import pytest

import pipenet as pn
from pipenet.units import Reader, as_units, quantity, readable, si_unit, spelled
from pipenet.units.choice import units_of_file
from pipenet.units.spellings import FACTORS
from tests.helpers import close

Q = pint.get_application_registry().Quantity


@pytest.mark.parametrize(
    ("kind", "value", "spellings"),
    [
        ("conductivity", 2, ["2 W/m/K", "2 W/(m K)", "2 W/mK", "2 W/m·°C", "2 W/K/m", "2000 mW/m/K"]),
        ("conductivity", 2, [Q(2, "W/m/K"), Q(2, "W/m/degC")]),
        ("conductivity", 1.730735, ["1 Btu/h/ft/degF", "1 BTU/hr-ft-F", "12 Btu*in/h/ft2/degF"]),
        ("conductivity", 1.163, ["1 kcal/(m h °C)"]),
        ("film", 5.678263, ["1 Btu/h/ft²/°F", "1 Btu/(h ft^2 degF)", "5.678263 W/m2K"]),
        ("conductance", 2000, ["2 kW/K", "2000 W/degC", "0.002 MW/K", "2e6 mW/K"]),
        ("heat_capacity", 4186.8, ["4.1868 kJ/kg/K", "4186.8 J/(kg K)", "1 Btu/lb/degF", "1 kcal/kgK"]),
        ("heat", 3516.853, ["1 ton", "1 TR", "1 ton of refrigeration", "12 MBH", "12000 Btu/h"]),
        ("heat", 1163, ["1000 kcal/h", "1.163 kW", "0.001163 MW", "1163000 mW", Q(1.163, "kW")]),
        ("heat_energy", 3.6e9, ["3.6 GJ", "1 MWh"]),
        ("mass_flow", 1.259979, ["10000 lb/h", "4.535924 t/h", Q(1.259979, "kg/s")]),
        ("temperature_difference", 5, ["5 K", "5 degC", "9 °F", Q(9, "delta_degF")]),
    ],
)
def test_spellings(kind, value, spellings):
    assert [Reader().read(text, kind) for text in spellings] == close([value] * len(spellings), 1e-6)


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("5 MBtu/h", "heat", "ambiguous"),
        ("5 kWh", "heat", "not in a unit of heat flow"),
        ("5 W/m/K", "film", "not in a unit of heat transfer coefficient"),
        ("5 W/m", "conductivity", "not in a unit of conductivity"),
        ("5 L/s", "mass_flow", "not in a unit of mass flow"),
    ],
)
def test_refusals(text, kind, cause):
    with pytest.raises(pn.InputError, match=cause):
        Reader().read(text, kind)


@pytest.mark.parametrize("kind", ["temperature", "temperature_difference", "heat", "heat_energy"])
def test_every_unit_has_a_pint_quantity(kind):
    for name in FACTORS[kind]:
        assert quantity(300.0, kind, name, Reader()).m_as(si_unit(kind)) == close(300, 1e-9), name


@pytest.mark.parametrize(
    ("kind", "value", "si", "us"),
    [
        ("heat", 3516.853, "3.517 kW", "12000 Btu/h"),
        ("heat_energy", 3.6e6, "1 kWh", "3.412 kBtu"),
        ("mass_flow", 1.259979, "1.26 kg/s", "10000 lb/h"),
        ("heat_capacity", 4186.8, "4187 J/kg/K", "1 Btu/lb/°F"),
        ("conductivity", 1.730735, "1.731 W/m/K", "1 Btu/h/ft/°F"),
        ("conductance", 0.5275280, "0.5275 W/K", "1 Btu/h/°F"),
        ("film", 5.678263, "5.678 W/m²/K", "1 Btu/h/ft²/°F"),
        ("temperature_difference", 5, "5 K", "9 °F"),
    ],
)
def test_each_system_shows_its_own_unit(kind, value, si, us):
    assert (readable(value, kind, "si", 4), readable(value, kind, "us", 4)) == (si, us)
    assert Reader(bare=False).read(spelled(value, kind), kind) == value


def test_differences_and_mass_flows_follow_what_a_file_types():
    units = units_of_file({("temperature", "degF"): 1, ("flow", "t/h"): 1, ("heat", "mbh"): 1}, Reader())
    assert [units.unit(kind) for kind in ("temperature_difference", "mass_flow", "heat")] == [
        "°F",
        "t/h",
        "MBH",
    ]
    assert as_units("us, temperature=degC").unit("temperature_difference") == "K"
