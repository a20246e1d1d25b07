"""What must hold for any network, tried on seeded random ones."""

import random

import numpy as np
import pytest

import pipenet as pn
from benchmarks.audit import faults
from benchmarks.random_networks import assemble, random_parts
from tests.helpers import build, close


@pytest.mark.parametrize("seed", range(150))
def test_nodes_balance_and_links_obey_their_laws(seed):
    nodes, links = random_parts(seed)
    assert faults(nodes, links, assemble(nodes, links).solve()) == []


def test_the_audit_sees_a_wrong_result():
    nodes, links = random_parts(1)
    other = assemble(nodes, links)
    other.set("fluid.density", 990)
    other.set("options.gravity", 9.7)
    assert faults(nodes, links, other.solve())


@pytest.mark.parametrize("seed", range(60))
def test_order_and_the_way_pipes_are_drawn_do_not_matter(seed):
    rng, (nodes, links) = random.Random(seed), random_parts(seed)
    turned = {
        name: (end, start, link)
        for name, (start, end, link) in links.items()
        if isinstance(link, pn.Pipe) and rng.random() < 0.5
    }
    first = assemble(nodes, links).solve()
    second = assemble(
        *(dict(rng.sample(list(items.items()), len(items))) for items in (nodes, links | turned))
    ).solve()
    for name in links:
        assert second.links[name].flow * (-1 if name in turned else 1) == close(
            first.links[name].flow, abs=1e-7
        )


@pytest.mark.parametrize("seed", range(30))
def test_save_then_load_gives_the_same_network(seed, tmp_path):
    network = assemble(*random_parts(seed))
    network.save(tmp_path / "saved.yaml")
    assert pn.load(tmp_path / "saved.yaml") == network


@pytest.mark.parametrize("seed", range(20))
def test_si_and_us_spellings_give_the_same_result(seed, load_text):
    rng = random.Random(seed)
    values = [rng.uniform(1, 2) * size for size in (900, 1e-3, 2e5, 10, 0.005, 100, 0.1, 1e-4, 2000)]
    text = """
        fluid: {{density: {}, viscosity: {}}}
        nodes: {{a: {{type: reservoir, elevation: 0, pressure: {}}},
          b: {{elevation: {}, demand: {}}}, c: {{type: outlet}}}}
        links:
          p: {{type: pipe, from: a, to: b, length: {}, diameter: {}, roughness: {}}}
          q: {{type: line, from: b, to: c,
            parts: [{{type: pump, power: {}}}, {{type: orifice, diameter: 1 in}}]}}
    """
    si = dict.fromkeys(["kg/m3", "Pa s", "Pa", "m", "m³/s", "metres", "m ", " m", "W"], 1)
    us = {"lb/ft3": 16.01846337396, "cP": 1e-3, "psig": 6894.757293168, "ft": 0.3048, "GPM": 6.30901964e-5}
    us |= {"feet": 0.3048, "in": 0.0254, "mil": 2.54e-5, "hp": 745.69987158227}
    results = [
        load_text(
            text.format(*(f"{value / size!r} {unit}" for value, (unit, size) in zip(values, units.items())))
        ).run()
        for units in (si, us)
    ]
    assert results[0].links["p"].flow == close(results[1].links["p"].flow, 1e-9)


def random_tanks(seed):
    """Tanks that exchange water only with each other."""
    rng, nodes, links = random.Random(seed), {}, {}
    for name in "abcd":
        shape = rng.choice(
            [
                {"area": 2},
                {"shape": "sphere"},
                {"bottom": "cone", "bottom_height": 1},
                {"shape": "horizontal_cylinder", "length": 2},
            ]
        )
        size = {} if "area" in shape else {"diameter": 2}
        level = rng.choice([0, 2, rng.uniform(0, 2), rng.uniform(0, 2)])
        nodes[name] = pn.Tank(
            elevation=rng.uniform(0, 4), level=level, height=2, when_full="close", **shape, **size
        )
    for number in range(rng.randint(3, 7)):
        bore = rng.choice([0.03, 0.06, 0.15])
        pump = pn.Pump(curve=[(0, 5), (0.004, 4), (0.008, 1)])
        link = rng.choice(
            [pump, pn.CheckValve(diameter=bore), *[pn.Pipe(length=20, diameter=bore, roughness=1e-4)] * 3]
        )
        links[f"l{number}"] = (*rng.sample("abcdjk", 2), link)
    return build(nodes, links)


@pytest.mark.parametrize("seed", [*range(25), 86, 170, 195, 349])  # the last four meet a pointed end
def test_volume_is_conserved(seed):
    result = random_tanks(seed).simulate(3000, report_step=300)
    assert len(result.events) < 15
    total = sum(result.nodes[name].volume for name in "abcd")
    np.testing.assert_allclose(total, total[0], rtol=1e-10, atol=1e-10)
    assert all(
        0 <= result.nodes[name].level.min() <= result.nodes[name].level.max() <= 2 + 1e-9 for name in "abcd"
    )
