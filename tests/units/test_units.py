from datetime import timedelta

import pint
import pytest

import pipenet as pn
from pipenet.solver.recording.quantities import LINK_QUANTITIES, NODE_QUANTITIES
from pipenet.units import Reader, quantity, si_unit
from pipenet.units.spellings import FACTORS, KINDS
from tests.helpers import PIPE, ROOT, WEIGHT, chain, close, python

GALLON, PSI = 3.785411784e-3, 6894.757293168
Q = pint.get_application_registry().Quantity


@pytest.mark.parametrize(
    ("kind", "value", "spellings"),
    [
        (
            "length",
            1.5,
            ["1,5 m", "1.5m", "150 CM", "1 500 mm", "1.5e3 mm", "1½ m", "1\xa0500 mm", Q(150, "cm")],
        ),
        ("length", 10, ["10 M", "10 metres", "1×10^1 m"]),
        ("length", 1500.5, ["1,500.5 m", "1.500,5 m", "1 500,5 m"]),
        ("diameter", 0.0381, ["1 1/2 in", '1-1/2"', "1.5″", "1½ inch"]),
        ("length", 1.6764, ["5 ft 6 in", "5'6\"", "5.5'"]),
        (
            "flow",
            0.01,
            ["36 m3/h", "36 m³/h", "36 m^3/hr", "10 l/s", "600 lpm", "0.864 ML/d", "10 kg/s", "36 t/h"],
        ),
        (
            "flow",
            100 * GALLON / 60,
            ["100 gpm", "100 GPM", "100 gal/min", "0.144 MGD", Q(100, "gallon/minute")],
        ),
        ("flow", 10, ["0.864 Mm3/d", "0.864 Mm³/day", "0.864 Mm^3/d", "0.864 hm3/d", "6.048 Mm3/week"]),
        ("volume", 2e6, ["2 Mm3", "2 Mm**3", "2000 ML", "2 GL"]),
        ("volume", 2e-9, ["2 mm3", "2 mm³", "0.002 mL"]),
        ("length", 1.5, ["1500 MM", "1500 Millimetres"]),
        ("pressure", 2 * WEIGHT, ["2 mWS", "2 mWC", "2 mH2O", "2000 MMH2O"]),
        ("pressure", 1, ["1000 mPa", "1e-6 MPa", "1e-6 MPA", "0.01 MBAR"]),
        ("power", 1, ["1000 mW", "1e-6 MW"]),
        ("flow", 0.3048**3, ["1 cfs", "1 ft3/s"]),
        ("pressure", 2e5, ["2 bar", "2 barg", "3.01325 bara", "200 KPA", "0.2 MPa", "2 bar(g)"]),
        ("pressure", 10 * PSI, ["10 psi", "10 psig", f"{10 + 101325 / PSI} psia"]),
        ("pressure", 3.048 * WEIGHT, ["10 ft", "3.048 m", "10 ft of head"]),
        ("head", 1e5 / WEIGHT, ["1 bar", Q(1, "bar")]),
        ("viscosity", 1e-3, ["1 cP", "1 mPa·s", "1 CP", "0.001 Pa s"]),
        ("kinematic_viscosity", 1e-6, ["1 cSt", "1 mm2/s"]),
        ("temperature", 293.15, ["20 C", "20 °C", "20ºC", "68 F", "293.15 K", Q(20, "degC")]),
        ("time", 5400, ["1:30", "1:30:00", "1.5 h", "90 min", "1 h 30 min", timedelta(minutes=90)]),
        ("clock", 66600, ["6:30 PM", "18:30", "6:30 p.m."]),
        ("rotation", 25, ["1500 rpm", Q(1500, "rpm")]),
        ("fraction", 0.75, ["75 %", "0,75", "7.5e-1"]),
    ],
)
def test_spellings(kind, value, spellings):
    assert [Reader(density=1000).read(text, kind) for text in spellings] == close(
        [value] * len(spellings), 1e-9
    )


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("1,500 m", "length", "ambiguous"),
        ("5 ml/d", "flow", "ambiguous"),
        ("1 MM3/D", "flow", "ambiguous"),
        ("1 km3/d", "flow", "ambiguous"),
        ("1 nm3/h", "flow", "ambiguous"),
        ("1 Mft3/d", "flow", "ambiguous"),
        ("1 G/min", "flow", "ambiguous"),
        ("1 mgal/year", "flow", "not in a unit of flow"),
        ("9**9**9**9 m", "length", "not evaluated"),
        ("2*3 m", "length", "not evaluated"),
        ("100 kg", "diameter", "not in a unit of length"),
        ("nan m", "length", "does not start with a number"),
        ("1e999 m", "length", "finite"),
        ("100", "length", "needs a unit"),
        ("1450 rpm", "fraction", "shaft_speed"),
        ("1 cSt", "viscosity", "not in a unit of viscosity"),
    ],
)
def test_refusals(text, kind, cause):
    with pytest.raises(pn.InputError, match=cause):
        Reader(bare=False).read(text, kind)


@pytest.mark.parametrize(
    "kind", "length volume time flow velocity pressure power mass dose_rate rate zero_order_rate".split()
)
def test_the_table_agrees_with_pint(kind):
    """Left out are names that pint takes otherwise: its barrel is 31.5 gallons, and our keys lack case."""
    compared = 0
    for name, factor in FACTORS[kind].items():
        try:
            theirs = Q(1.0, {"pa": "Pa", "kpa": "kPa", "w": "W", "kw": "kW"}.get(name, name)).m_as(
                si_unit(kind)
            )
        except Exception:
            continue
        if not name.startswith(("bbl", "barrel", "mgal", "lt")):
            assert factor == close(theirs, 1e-9, 0), name
            compared += 1
    assert compared >= 5


def test_a_pressure_in_metres_is_settled_by_the_network_that_it_joins():
    network = chain(
        pn.Reservoir(elevation=0, pressure="10 m"),
        pn.Exit(diameter=0.1),
        fluid=pn.Fluid(density=800, viscosity=1),
    )
    assert network.solve().nodes["a"].head == close(10)


@pytest.mark.parametrize(
    ("unit", "flow"),
    [
        ("bbl/d", 42 * GALLON / 86400),
        ("mgal/d", 1e6 * GALLON / 86400),
        ("cfm", 0.3048**3 / 60),
        ("imgd", 4546.09 / 86400),
        ("Mm3/d", 1e6 / 86400),
        ("L/week", 1e-3 / 604800),
    ],
)
def test_a_flow_as_a_quantity(unit, flow):
    answer = chain(pn.Junction(demand=-0.01), PIPE).solve().links["ab"].quantity("flow", unit)
    assert (answer.magnitude, answer.m_as("m^3/s")) == close((0.01 / flow, 0.01), 1e-9)


@pytest.mark.parametrize("atmosphere", [101325, 84000.5])
def test_an_absolute_pressure_converts_back_to_the_gauge_pressure(atmosphere):
    source = pn.Reservoir(elevation=0, pressure="2 bar")
    result = chain(source, PIPE, options=pn.Options(atmospheric_pressure=atmosphere)).solve()
    pressure = result.nodes["a"].quantity("pressure", "bara")
    assert (pressure.magnitude, pressure.m_as("bar")) == close((2 + atmosphere / 1e5, 2), 1e-9)
    assert Reader().read(pressure, "absolute_pressure") == close(2e5 + atmosphere, 1e-9)


@pytest.mark.parametrize(
    "kind", sorted({*NODE_QUANTITIES.values(), *LINK_QUANTITIES.values()} - {"status", "number"})
)
def test_every_unit_of_the_table_converts_back(kind):
    """pint cannot go between a head and a pressure, or a mass and a volume, so the test does."""
    reader = Reader(density=1000)
    by_way_of = {
        "flow": {"kg/s": 1e-3},
        "pressure": {"m": WEIGHT},
        "pressure_difference": {"m": WEIGHT},
        "head": {"Pa": 1 / WEIGHT},
        "head_difference": {"Pa": 1 / WEIGHT},
    }
    targets = {si_unit(kind): 1, **by_way_of.get(kind, {})}
    for name in (name for dimension in KINDS[kind].dimensions for name in FACTORS[dimension]):
        answer = quantity(7.0, kind, name.replace("ml/d", "mL/d"), reader)
        (back,) = (answer.m_as(si) * scale for si, scale in targets.items() if answer.is_compatible_with(si))
        assert (back, reader.read(answer, kind)) == close((7, 7), 1e-9), name


@pytest.mark.parametrize("error", ["TypeError", "ImportError"])
def test_a_pint_that_cannot_be_loaded_is_not_a_unit_error(tmp_path, error):
    (tmp_path / "pint.py").write_text(f"raise {error}('spoilt')")
    network = ROOT / "networks" / "siphon.yaml"
    finished = python("-m", "pipenet", "run", network, "--set", "tube.length=1 fathom", cwd=tmp_path)
    assert finished.returncode == 1
    assert finished.stderr.startswith(f"the library pint cannot be loaded ({error}: spoilt)")


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [("150 Mm", "diameter", 0.15), ("20 Mbar", "pressure", 2000), ("3 MPa s", "viscosity", 3e-3)],
)
def test_a_capital_that_can_only_be_a_slip_keeps_its_meaning(text, kind, value):
    assert Reader().read(text, kind) == close(value)
