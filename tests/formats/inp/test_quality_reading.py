"""Water quality in EPANET files. Each value is worked out by hand, so these need no EPANET."""

import pytest

import pipenet as pn
from pipenet.model.quality_checks import require_sound_quality
from pipenet.network import model_of

DAY, FOOT = 86400, 0.3048
BASE = """[RESERVOIRS]
R 50
[TANKS]
T 40 2 0 6 8
[JUNCTIONS]
1 0 2
2a 0 -1
10 0 3
[PIPES]
1 R 1 900 150 120
2 1 2a 400 100 100
10 2a 10 300 100 110
P 10 T 200 100 90
[VALVES]
5 1 10 50 TCV 900
[PATTERNS]
shift 1 0.5
[TIMES]
Duration 2
[OPTIONS]
Units LPS
"""
FIRST_LINE = BASE.count("\n") + 1


@pytest.fixture
def opened(load_text):
    return lambda more: load_text(BASE + more.replace("|", "\n"), "a.inp")


def given(components, key, scale=1.0):
    return {name: vars(item)[key] / scale for name, item in components.items() if key in vars(item)}


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("Quality Age", {"kind": "age"}),
        ("QUAL age hours", {"kind": "age"}),
        ("Quality Trace 2a", {"kind": "trace", "source": "2a"}),
        ("Quality Chemical", {"kind": "chemical"}),
        ("Quality Chem mg/L", {"kind": "chemical"}),
        ("Quality Chlorine mg/L", {"kind": "chemical", "name": "Chlorine"}),
        ("Quality Chemical Fluoride", {"kind": "chemical", "name": "Fluoride"}),
        ("Quality Chemical THM ug/L", {"kind": "chemical", "name": "THM"}),
        ("Quality Trace R|Quality Age", {"kind": "age"}),
        ("Quality None|[REACTIONS]|Order Bulk 2", {"kind": "none", "bulk_order": 2, "tank_order": 1}),
    ],
)
def test_what_is_followed(opened, lines, expected):
    network = opened(lines)
    assert network.quality == pn.Quality(**expected, pipes_start="to")
    assert not model_of(network).notices


def test_zeros_and_defaults_are_no_quality(opened):
    network = opened(
        "Quality Age|Quality None mg/L|Diffusivity 1.0|Tolerance 0.01|[QUALITY]|1 0|[MIXING]|T MIXED|"
        "[SOURCES]|R MASS 0|[REACTIONS]|Order Bulk 0|Order Wall 1|Global Bulk 0|Wall P 0|Limiting Potential 0"
    )
    assert network == opened("")
    assert network.quality is None


@pytest.mark.parametrize(
    ("option", "in_si", "kind"),
    [
        ("Cl mg/L", 2e-3, "concentration"),
        ("THM ug/L", 2e-6, "concentration"),
        ("Chemical µg/l", 2e-6, "concentration"),
        ("Coliforms cfu/mL", 2e-3, "concentration"),
        ("Age", 7200, "age"),
        ("Trace R", 2e-3, "concentration"),
        ("None", 2e-3, "concentration"),
    ],
)
def test_the_unit_of_a_quality(opened, option, in_si, kind):
    value = opened(f"[QUALITY]|T 2|[OPTIONS]|Quality {option}").nodes["T"].quality
    assert (value, value.kind) == (pytest.approx(in_si), kind)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("1 2 5", {"1": 5, "2a": 5}),
        ("2 10 5|10 0", {"2a": 5}),
        ("0 2 5", {"1": 5, "10": 5}),
        ("A Z 5|t 3", {"R": 5, "T": 3}),
    ],
)
def test_ranges_of_nodes(opened, lines, expected):
    assert given(opened(f"[QUALITY]|{lines}").nodes, "quality", 1e-3) == pytest.approx(expected)


def test_ranges_of_pipes_and_tanks(opened):
    network = opened("[REACTIONS]|Bulk 2 10 -1|Bulk 10 0|Wall A Z -2|Tank A Z -3")
    assert given(network.links, "bulk_rate", 1 / DAY) == pytest.approx({"2": -1, "10": 0})
    assert given(network.links, "wall_rate", 1 / DAY) == pytest.approx({"P": -2})
    assert given(network.nodes, "bulk_rate", 1 / DAY) == pytest.approx({"T": -3})


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("2a CONCEN 2 shift", {"source_quality": 2e-3, "quality_pattern": "shift"}),
        ("2a 2 shift", {"source_quality": 2e-3, "quality_pattern": "shift"}),
        ("2a MASS 60 *", {"source_quality": 0, "dose_rate": 1e-6}),
        ("1 MASS 60 shift|1 Setpoint 2", {"dose_to": 2e-3}),
        ("1 FLOW 2", {"dose": 2e-3}),
        ("T CONCEN 2", {"dose": 2e-3}),
        ("R CONCEN 2", {"source_quality": 2e-3}),
        ("R CONCEN 0 shift", {}),
        ("R FLOWPACED 2", {"source_quality": 0, "dose": 2e-3}),
    ],
)
def test_sources(opened, lines, expected):
    name = lines.split()[0]
    node = opened(f"Quality Cl|[SOURCES]|{lines}|[QUALITY]|{name} 1").nodes[name]
    keys = ("source_quality", "dose", "dose_rate", "dose_to", "quality_pattern")
    assert {key: vars(node)[key] for key in keys if key in vars(node)} == pytest.approx(expected)


def test_rates_in_micrograms(opened):
    network = opened(
        "Quality THM ug/L|[SOURCES]|1 MASS 60|[REACTIONS]|Global Bulk -2|Global Wall -5|"
        "Limiting Potential 80|Order Bulk 2|Order Tank 0|Order Wall 0"
    )
    quality = network.quality
    # 2 L/µg/d is 2000 L/mg/d, and 2 µg/L/d is 0.002 mg/L/d.
    rates = [quality.bulk_rate * DAY, network.nodes["T"].bulk_rate * DAY, quality.wall_rate * DAY * 1e9]
    assert rates == pytest.approx([-2000, -0.002, -5])
    assert (quality.limit * 1e6, network.nodes["1"].dose_rate * 1e9) == pytest.approx((80, 1))
    assert ("concentration", "ug/L") in model_of(network).typed_units


@pytest.mark.parametrize(
    ("lines", "key", "in_si"),
    [
        ("Diffusivity 2", "diffusivity", 2.6e-8 * FOOT**2),
        ("Diffusivity 0", "diffusivity", 0),
        ("Diffusivity 1e-9", "diffusivity", 1e-9),
        ("Diffusivity 1e-8|Units GPM", "diffusivity", 1e-8 * FOOT**2),
        ("Units GPM|[REACTIONS]|Global Wall -1", "wall_rate", -FOOT / DAY),
        ("Units GPM|[REACTIONS]|Global Wall -1|Order Wall 0", "wall_rate", -1e-6 / FOOT**2 / DAY),
        ("[REACTIONS]|Roughness Correlation -90", "roughness_correlation", -90 / DAY),
        ("[REACTIONS]|Order Bulk -2|Limit Pot 1", "bulk_order", -1),
    ],
)
def test_settings(opened, lines, key, in_si):
    assert getattr(opened(lines).quality, key) == pytest.approx(in_si, abs=0)


@pytest.mark.parametrize(
    ("lines", "mixing", "fraction"),
    [
        ("T 2COMP 0.3", "two_compartment", 0.3),
        ("T 2comp", "two_compartment", 1),
        ("T 2COMP 0.3|T fifo 0.3", "fifo", None),
        ("T LIFO", "lifo", None),
    ],
)
def test_mixing(opened, lines, mixing, fraction):
    tank = opened(f"[MIXING]|{lines}").nodes["T"]
    assert (tank.mixing, tank.mixing_fraction) == (mixing, fraction)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("Quality Trace RR", "no node 'RR'"),
        ("Quality Trace", "missing"),
        ("Diffusivity -1", "negative"),
        ("Diffusivity fast", "fast"),
        ("[QUALITY]|X 1", "no node 'X'"),
        ("[QUALITY]|R", "missing"),
        ("[QUALITY]|R -1", "negative"),
        ("[QUALITY]|R 1 mg/L", "range"),
        ("[QUALITY]|R 1e300", "realistic"),
        ("[QUALITY]|R nan", "nan"),
        ("[SOURCES]|R CONCEN 1 shfit", "did you mean 'shift'"),
        ("[SOURCES]|R BOOSTER 1", "'BOOSTER' is not known"),
        ("[SOURCES]|R MASS", "missing"),
        ("[SOURCES]|R MASS -1", "negative"),
        ("[PATTERNS]|odd 1 -1|[SOURCES]|1 MASS 1 odd", "negative multiplier"),
        ("Quality Age|[QUALITY]|2a 3|[SOURCES]|2a CONCEN 1", "has no age"),
        ("[REACTIONS]|Bulk X -1", "no pipe 'X'"),
        ("[REACTIONS]|Wall 5 -1", "'5' is not a pipe"),
        ("[REACTIONS]|Tank R -1", "'R' is not a tank"),
        ("[REACTIONS]|Global Bulk", "missing"),
        ("[REACTIONS]|Global Bulk -1e300", "realistic"),
        ("[REACTIONS]|Decay 1 -1", "'Decay' is not known"),
        ("[REACTIONS]|Order Wall 2", "0 or 1"),
        ("[REACTIONS]|Order Bulk 9", "at most 5"),
        ("[REACTIONS]|Order Tank -1", "no Limiting Potential"),
        ("[REACTIONS]|Limiting Potential -1|Order Bulk -1", "negative"),
        ("[MIXING]|T PLUG", "'PLUG' is not known"),
        ("[MIXING]|R FIFO", "'R' is not a tank"),
        ("[MIXING]|T 2COMP 0", "the whole tank mixes"),
        ("[MIXING]|T 2COMP 20", "the whole tank mixes"),
    ],
)
def test_a_fault_is_a_notice_that_names_its_line(opened, lines, words):
    model = model_of(opened(f"Quality Cl|{lines}"))
    (notice,) = model.notices
    assert f"line {FIRST_LINE + 1 + lines.count('|')} of" in notice
    assert words in notice
    require_sound_quality(model)


def test_a_flood_of_faults_is_counted(opened):
    notices = model_of(opened("[QUALITY]" + "".join(f"|gone{i} 1" for i in range(500)))).notices
    assert len(notices) == 11
    assert "490" in notices[-1]
