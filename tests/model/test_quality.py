"""How water quality is described, and what is said of its faults and slips."""

import pickle
from datetime import timedelta

import numpy as np
import pint
import pytest

import pipenet as pn
from pipenet.model.quality import bulk_coefficient
from tests.helpers import PIPE, chain

DAY = 86400
FILE = """
quality: {QUALITY}
patterns:
  shift: {{step: 1 h, values: [1, 0]}}
nodes:
  r: {{type: reservoir, head: 50 m, {r}}}
  t: {{type: tank, area: 10 m^2, level: 2 m, height: 4 m, {t}}}
  j: {{demand: 1 L/s, pattern: shift, {j}}}
links:
  a: {{type: pipe, from: r, to: j, length: 100 m, diameter: 100 mm, roughness: 0.1 mm, {a}}}
  b: {{type: pipe, from: j, to: t, length: 100 m, diameter: 100 mm, roughness: 0.1 mm}}
"""


@pytest.fixture
def opened(tmp_path):
    def load(quality="chemical", r="quality: 1 mg/L", t="", j="", a="", more=""):
        text = FILE.format(QUALITY=quality, r=r, t=t, j=j, a=a) + more
        (tmp_path / "n.yaml").write_text(text if quality else text.replace("quality: \n", ""))
        return pn.load(tmp_path / "n.yaml")

    return load


@pytest.mark.parametrize(
    ("given", "in_si", "kind"),
    [
        ("1.5 mg/L", 1.5e-3, "concentration"),
        ("80 µg/l", 8e-5, "concentration"),
        ("2 ppm", 2e-3, "concentration"),
        ("2 h", 7200, "age"),
        ("1 d 6 h", 108000, "age"),
        (timedelta(hours=2), 7200, "age"),
        ("40 %", 0.4, "fraction"),
        (pint.Quantity(3, "mg/L"), 3e-3, "concentration"),
        (pint.Quantity(3, "hour"), 10800, "age"),
    ],
)
def test_the_unit_of_a_quality_tells_its_kind(given, in_si, kind):
    value = pickle.loads(pickle.dumps(pn.Junction(quality=given))).quality
    assert (value, value.kind) == (pytest.approx(in_si), kind)


def test_a_number_with_no_unit_is_what_the_network_follows():
    net = pn.Network(quality=pn.Quality(kind="age", initial=60))
    net.add_node("one", pn.Junction(quality=7200))
    net.add_nodes(["two"], pn.Junction, quality=np.array([3600.0]))
    kinds = {net.quality.initial.kind, net.nodes["one"].quality.kind, net.nodes["two"].quality.kind}
    assert kinds == {"age"}


@pytest.mark.parametrize(
    ("rate", "order", "in_si"),
    [
        ("-2 1/d", 1, -2 / DAY),
        ("-2 per day", 1, -2 / DAY),
        ("-2 /d", 0, -2e-3 / DAY),
        ("-2 mg/L/d", 0, -2e-3 / DAY),
        ("-2 1/d", 2, -2e3 / DAY),
        ("-2 L/mg/d", 2, -2e3 / DAY),
    ],
)
def test_a_rate_per_time_counts_in_milligrams_per_litre(rate, order, in_si):
    quality = pn.Quality(kind="chemical", bulk_rate=rate, bulk_order=order)
    assert bulk_coefficient(quality.bulk_rate, order) == pytest.approx(in_si)


def test_all_of_it_is_saved_and_carried_by_the_graph(opened, tmp_path):
    net = opened(
        "{kind: chemical, bulk_rate: -0.3 L/mg/d, bulk_order: 2, wall_rate: -5 mg/ft^2/d, wall_order: 0}",
        t="mixing: two_compartment, mixing_fraction: 20%, quality: 3 h, dose_to: 1 mg/L",
        j="quality: 33.3 %, dose_rate: 5 g/min, quality_pattern: shift",
        a="bulk_rate: -1 1/d",
        more="controls:\n- {when: j.quality < 0.2 mg/L, set: {t.dose_to: 2 mg/L, r.quality: 2 mg/L}}",
    )
    net.save(tmp_path / "again.yaml")
    for other in pn.load(tmp_path / "again.yaml"), pn.Network.from_graph(net.graph):
        assert other == net
        assert [other.nodes[name].quality.kind for name in "rtj"] == ["concentration", "age", "fraction"]
        assert other.quality.bulk_rate.kind == "second_order_rate"


def test_a_path_turns_it_on(opened):
    net = opened("", r="")
    net.set({"quality.kind": "trace", "quality.source": "r"})
    assert net.quality == pn.Quality(kind="trace", source="r")


def test_a_line_hands_its_rates_down():
    net = pn.Network()
    net.add_nodes("ab", pn.Junction)
    parts = [pn.Pipe(length=1), pn.Pipe(length=1, wall_rate="-2 m/d")]
    net.add_link("main", "a", "b", pn.Line(diameter=0.1, roughness=0, wall_rate="-1 m/d", parts=parts))
    rates = [link.wall_rate * DAY for *_, link in net.graph.edges(data="component")]
    assert sorted(rates) == pytest.approx([-2, -1])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"quality": "{kind: trace, source: rr}"}, r"quality: source: there is no node 'rr'"),
        ({"quality": "trace"}, "source: is missing"),
        ({"quality": "{bulk_rate: -1 1/d}"}, "kind: is missing"),
        ({"quality": "{kind: chemical, bulk_rate: -1}"}, "needs a unit, such as 1/d"),
        ({"quality": "{kind: chemical, bulk_rate: -1 mg/L/d}"}, "unit of order 0, but the order is 1"),
        ({"quality": "{kind: chemical, bulk_order: -1}"}, "needs its constant as `limit`"),
        ({"quality": "{kind: chemical, wall_order: 0.5}"}, "must be 0 or 1"),
        ({"a": "wall_rate: -1 mg/m^2/d"}, r"a: wall_rate: needs a unit such as m/d"),
        ({"t": "bulk_rate: -1 L/mg/d"}, r"t: bulk_rate: has the unit of order 2"),
        ({"t": "mixing: two_compartment"}, "t: mixing: .*mixing_fraction"),
        ({"r": "quality: 1"}, "r: quality: .*needs a unit, such as mg/L"),
        ({"r": "quality: -1 mg/L"}, "r: quality: must be at least 0"),
        ({"r": "quality: 1 m"}, "r: quality: .*mg/L, h or %"),
        ({"j": "dose: 1 g/min"}, "j: dose: .*not in a unit of concentration"),
        ({"j": "dose: 1 mg/L, quality_pattern: shfit"}, "j: quality_pattern: .*did you mean 'shift'"),
        ({"quality": "{kind: trace, source: r}", "r": "", "t": "quality: 50"}, "t: quality: .*at most 100%"),
        ({"more": "controls:\n- {when: j.quality > 5 h, set: {a.status: closed}}"}, "with an age, but"),
        (
            {"quality": "", "r": "", "more": "controls:\n- {at: 1 h, set: {j.dose: 1 mg/L}}"},
            "needs a `quality` section",
        ),
    ],
)
def test_a_fault_is_named(opened, given, message):
    with pytest.raises(pn.InputError, match=message):
        opened(**given)


@pytest.mark.parametrize(
    ("given", "component", "words"),
    [
        ({"quality": ""}, "r", "without a `quality` section"),
        ({"quality": "age"}, "r", "is a concentration, and this run follows an age"),
        ({"quality": "age", "r": "", "j": "dose: 1 mg/L"}, "j", "but on a `chemical`"),
        ({"quality": "{kind: chemical, bulk_rate: 0.5 1/d}"}, None, "for decay it is negative"),
        ({"r": ""}, None, "nothing brings the chemical in"),
        ({"j": "source_quality: 1 mg/L"}, "j", "for a booster, give a `dose`"),
        ({"j": "quality_pattern: shift"}, "j", "without a dose"),
        ({"t": "mixing_fraction: 0.2"}, "t", "without `mixing: two_compartment`"),
    ],
)
def test_a_slip_is_named(opened, given, component, words):
    ((named, message),) = pn.check(opened(**given))
    assert named == component
    assert words in message


def test_a_sound_file_has_no_slips(opened):
    assert pn.check(opened("{kind: chemical, bulk_rate: -0.5 1/d}", j="dose_to: 1 mg/L")) == []
    assert pn.check(opened("none")) == []


def test_a_node_whose_quality_is_of_another_kind_starts_at_0_in_an_inp_file_too(tmp_path):
    tank = pn.Tank(area=1, level=1, quality="2 mg/L")
    network = chain(tank, PIPE, quality=pn.Quality(kind="age", initial="3 h"))
    network.save(tmp_path / "saved.inp")
    for each in network, pn.load(tmp_path / "saved.inp"):
        assert each.simulate(60).nodes["a"].quality[0] == 0


def test_a_pattern_that_turns_a_demand_negative_makes_a_source():
    well = pn.Junction(demand=0.01, pattern="both_ways", source_quality="1 mg/L")
    network = chain(well, PIPE, quality=pn.Quality(kind="chemical"))
    network.add_pattern("both_ways", [1, -1], "1 h")
    assert pn.check(network) == []
