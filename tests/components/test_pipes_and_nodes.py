"""Pipes and nodes at one instant."""

from math import isnan, pi, sqrt

import networkx as nx
import numpy as np
import pytest

import pipenet as pn
from benchmarks.large_networks import grid, town
from tests.helpers import AREA, PIPE, WEIGHT, G, R, build, chain, close, loss_at, warnings_of


def test_three_reservoirs_with_a_pipe_drawn_backwards():
    result = build({"a": 50, "b": 35, "c": 10}, {"a": ("a", "j"), "b": ("j", "b"), "c": ("j", "c")}).solve()
    assert result.nodes["j"].head == close(34.13552873)
    assert result.links["b"].flow == close(-0.00723145191)


def test_nothing_crosses_a_balanced_bridge_or_enters_a_dead_end():
    pipe = pn.Pipe(length=100, diameter=0.1, hazen_williams=120)
    links = {name: (*name, pipe) for name in ("sa", "sb", "ad", "bd", "ab", "dx")}
    flows = build({"s": 30, "d": pn.Junction(demand=0.02)}, links).solve().links
    assert [flows[name].flow for name in ("ab", "dx", "sa")] == close([0, 0, 0.01], abs=1e-9)


def test_a_loop_at_rest():
    result = build({"s": 30}, {name: tuple(name) for name in ("sa", "ab", "bs")}).solve()
    assert result.links["ab"].flow == close(0, abs=1e-8)
    assert result.nodes["b"].head == close(30)


def test_roughness_does_not_matter_in_laminar_flow():
    assert loss_at(pi * 5e-6, pn.Pipe(length=10, diameter=0.02, roughness=1e-3)) == close(0.004078864852)


def test_colebrook_at_a_reynolds_number_of_ten_million():
    assert loss_at(2.5 * pi, pn.Pipe(length=100, diameter=1, roughness=1e-4)) == close(6.202975001, 1e-8)


def test_a_head_inside_a_sharp_friction_jump_holds_re_at_the_switch():
    options = pn.Options(laminar_below=2300, turbulent_above=2300)
    result = chain(0.13, pn.Pipe(length=13, diameter=0.01, roughness=0), options=options).solve()
    assert result.links["ab"].reynolds == close(2300, 1e-5)


def test_a_microchannel_and_a_penstock_each_get_six_digits_in_one_network():
    links = {
        "channel": ("top", "j", pn.Pipe(length=0.01, diameter=50e-6, roughness=0)),
        "rest": ("j", "low", pn.Pipe(length=0.03, diameter=50e-6, roughness=0)),
        "penstock": ("top", "low", pn.Pipe(length=400, diameter=8, friction_factor=0.01)),
    }
    result = build({"top": 1, "low": 0}, links).solve()
    assert result.links["channel"].flow == close(WEIGHT * pi * 50e-6**4 / (128 * 1e-3 * 0.04), abs=0)
    assert result.links["penstock"].flow == close(16 * pi * sqrt(2 * G / 0.5))


def test_hazen_williams_and_manning():
    assert loss_at(0.01, PIPE.replace(hazen_williams=120)) == close(
        1067 * (0.01 / 120) ** 1.852 / 0.1**4.8704
    )
    assert loss_at(0.01, PIPE.replace(manning=0.012)) == close(
        100 * (0.012 * 0.01 / AREA) ** 2 / 0.025 ** (4 / 3)
    )


@pytest.mark.parametrize(
    ("section", "area", "diameter", "f_re"),
    [  # Shah and London, 1978
        ({"width": 0.02, "height": 0.02}, 4e-4, 0.02, 56.908),
        ({"width": 0.04, "height": 0.02}, 8e-4, 0.08 / 3, 62.192),
        ({"outer_diameter": 0.04, "inner_diameter": 0.02}, pi * 3e-4, 0.02, 95.25),
    ],
)
def test_laminar_constants_of_ducts(section, area, diameter, f_re):
    expected = f_re * 1e-6 * 5 * (1e-6 / area) / (2 * G * diameter**2)
    assert loss_at(1e-6, pn.Pipe(length=5, roughness=0, **section)) == close(expected, 1e-4)


def test_lossless_links_pass_what_the_rest_allows():
    nothing = pn.Pipe(length=0, diameter=0.1, roughness=0)
    assert chain(10, nothing, PIPE, nothing).solve().links["ab"].flow == close(sqrt(10 / R))


def test_a_path_with_no_loss_at_all_is_named():
    with pytest.raises(pn.SolveError, match="nothing limits the flow through 'ab'"):
        chain(10, pn.Fitting(diameter=0.1, k=0)).solve()


def test_a_cut_off_part_has_no_head():
    links = {"p": ("s", "a"), "shut": ("a", "b", PIPE.replace(status="closed")), "q": ("b", "c")}
    result = build({"s": 10, "a": pn.Junction(demand=0.01)}, links).solve()
    assert result.nodes["a"].head == close(8.346898341)
    assert isnan(result.nodes["c"].head)
    assert result.to_dict()["nodes"]["c"]["head"] is None


def test_a_demand_with_no_source_is_named_with_what_bars_it():
    with pytest.raises(pn.SolveError, match=r"demand at 'c' cannot be met.*'bc' closed"):
        chain(10, PIPE, PIPE.replace(status="closed"), last=pn.Junction(demand=0.01)).solve()


def test_an_outlet_above_the_surface_draws_nothing_in():
    assert chain(5, PIPE, last=pn.Outlet(elevation=8)).solve().links["ab"].flow == 0


@pytest.mark.parametrize("links", [[PIPE], [PIPE, pn.Exit(diameter=0.1)]])
def test_a_jet_carries_off_one_velocity_head(links):
    assert chain(10, *links, last=pn.Outlet()).solve().links["ab"].velocity == close(sqrt(2 * G * 10 / 21))


def test_static_pressure_is_total_pressure_less_the_dynamic():
    result = chain(10, PIPE, PIPE).solve()
    assert result.nodes["b"].pressure == close(5 * WEIGHT)
    assert result.links["bc"].inlet_pressure == close((5 - 5 / 20) * WEIGHT)


def test_a_crest_that_is_too_high_draws_a_warning():
    network = build(
        {"up": 20, "crest": pn.Junction(elevation=32), "down": 10},
        {"a": ("up", "crest"), "b": ("crest", "down")},
        fluid=pn.Fluid(),
    )
    result = network.solve()
    assert result.nodes["crest"].head == close(15)
    assert "vapour pressure" in warnings_of(result, "crest")


def test_a_sprinkler_passes_k_root_p_and_draws_nothing_in():
    network = chain(
        pn.Reservoir(elevation=0, pressure="4 bar"),
        PIPE.replace(length=0),
        last=pn.Junction(k_factor="80 L/min/bar^0.5"),
    )
    assert network.solve().nodes["b"].discharge == close(160 / 60e3)
    network.set("b.elevation", 50)
    assert network.solve().nodes["b"].discharge == 0


@pytest.mark.parametrize(("head", "share"), [(30, 1), (5, 0.5), (-5, 0)])
def test_pressure_dependent_demand(head, share):
    result = chain(
        head, PIPE.replace(length=0), last=pn.Junction(demand=0.01, required_pressure="20 m")
    ).solve()
    assert result.nodes["b"].demand == close(0.01 * share)
    assert bool(warnings_of(result, "b")) == (share < 1)


def test_a_line_is_its_parts_and_hands_down_a_reducers_bore():
    parts = [
        pn.Pipe(length=100, rise=3),
        pn.Reducer(outlet_diameter=0.05, name="neck"),
        pn.Pipe(length=1, name="tail"),
    ]
    network = chain(pn.Junction(demand=-0.01), pn.Line(diameter=0.1, friction_factor=0.02, parts=parts))
    result = network.solve()
    assert result.links["tail"].velocity == close(0.04 / AREA)
    assert result.links["ab"].headloss == close(R * 1e-4 + (0.375 + 0.4) * (0.04 / AREA) ** 2 / (2 * G))
    assert isinstance(network.graph, nx.MultiDiGraph)
    assert network.graph.nodes["ab/1"]["component"].elevation == 3


@pytest.mark.parametrize("make", [lambda: grid(100), lambda: town(20_000)])
def test_a_large_network_balances_at_every_node(make):
    network = make()
    result = network.solve()
    graph, flow = network.graph, result.to_frame("links")["flow"].to_dict()
    for name, node in network.nodes.items():
        if isinstance(node, pn.Junction):
            into, out = (
                sum(flow[key] for *_, key in edges(name, keys=True))
                for edges in (graph.in_edges, graph.out_edges)
            )
            assert abs(into - out - node.demand) < 1e-10


def test_a_grid_fed_from_a_corner_is_symmetric():
    heads = grid(30).solve().to_frame("nodes")["head"].to_numpy().reshape(30, 30)
    np.testing.assert_allclose(heads, heads.T, atol=1e-8)
