"""PIPE loses R·q², and a demand d gets d·√(p/p_req), so every value here has a closed form."""

from math import sqrt

import numpy as np
import pandas as pd
import pytest

import pipenet as pn
from pipenet import plots
from tests.helpers import PIPE, WEIGHT, R, build, chain, close

PSI = 6894.757293168


def twin_mains(demand=0.04, **settings):
    """Two mains to a town at b, and a spur to two houses."""
    nodes = {"a": 30, "b": pn.Junction(demand=demand), "c": pn.Junction(), "d": pn.Junction()}
    links = {"north": ("a", "b"), "south": ("a", "b"), "bc": ("b", "c"), "cd": ("c", "d")}
    return build(nodes, links, **settings)


def through_one_main(required_head, demand=0.04):
    """The flow q at which 30 − R·q² is the head that gives q."""
    return sqrt(30 / (R + required_head / demand**2))


def test_demand_falls_with_pressure():
    table = pn.outages(twin_mains(), required_pressure=20 * WEIGHT)
    flow = through_one_main(20)
    assert list(table.index) == ["north", "south", "bc", "cd"]
    assert list(table["demand_lost"]) == close([0.04 - flow, 0.04 - flow, 0, 0])
    assert list(table["cut_off"]) == [0, 0, 2, 1]
    assert list(table["lowest_pressure"][::2]) == close([(30 - R * q**2) * WEIGHT for q in (flow, 0.02)])
    assert set(table["lowest_at"]) == {"b"}


def test_whose_required_pressure_counts():
    def lost(network, **arguments):
        return pn.outages(network, links="north", **arguments)["demand_lost"]["north"]

    network = twin_mains()
    assert lost(network) == close(0.04 - through_one_main(20 * PSI / WEIGHT))
    network.set("options.required_pressure", 18 * WEIGHT)
    assert lost(network) == close(0.04 - through_one_main(18))
    assert lost(network, required_pressure="16 m") == close(0.04 - through_one_main(16))
    network.set("b.required_pressure", 12 * WEIGHT)
    assert lost(network, required_pressure="16 m") == close(0.04 - through_one_main(12))
    assert network.options.required_pressure == 18 * WEIGHT


def test_a_part_that_is_cut_off_loses_all():
    network = twin_mains(0.01)
    network.set({"c.demand": 0.002, "d.demand": 0.003})
    table = pn.outages(network)
    assert table["demand_lost"].to_dict() == close({"bc": 0.005, "cd": 0.003, "north": 0, "south": 0})


def test_a_link_stays_shut_whatever_the_controls_say():
    network = twin_mains()
    network.add_link("spare", "a", "b", PIPE.replace(status="closed"))
    network.add_control(when="b.head < 20 m", set={"north.status": "open", "north.friction_factor": 0.001})
    assert pn.outages(network, links=["north"])["demand_lost"]["north"] > 0.005


def test_a_standby_starts_for_each_outage_that_needs_it():
    network = twin_mains()
    network.add_link("spare", "a", "b", PIPE.replace(status="closed"))
    network.add_control(when="b.head < 20 m", set={"spare.status": "open"})
    assert list(pn.outages(network)["lowest_pressure"]) == close([(30 - R * 0.02**2) * WEIGHT] * 5)


def test_a_line_is_one_link_and_its_joints_are_not_counted():
    line = pn.Line(
        diameter=0.1,
        friction_factor=0.02,
        parts=[pn.Pipe(length=5), pn.Bend(), pn.Pipe(length=5, name="tail")],
    )
    network = chain(30, line, last=pn.Junction(demand=0.002))
    for name, table in ("ab", pn.outages(network)), ("tail", pn.outages(network, links=["tail"])):
        assert table[["demand_lost", "cut_off"]].to_dict("index") == {
            name: {"demand_lost": close(0.002), "cut_off": 1}
        }
        assert (np.isnan(table["lowest_pressure"][name]), table["lowest_at"][name]) == (True, "")
        assert plots.outages(network, table).get_title("left").startswith("Network: outages")


def test_what_is_short_anyway_is_named_and_not_counted():
    with pytest.warns(UserWarning, match="already not met, at 'b'"):
        table = pn.outages(twin_mains(), required_pressure=40 * WEIGHT)
    assert table["demand_lost"]["north"] == close(sqrt(30 / (R / 4 + 40 / 0.04**2)) - through_one_main(40))


def test_a_case_with_no_solution_is_the_first_row():
    network = twin_mains(0.01)
    network.add_link("spare", "a", "b", PIPE.replace(status="closed"))
    network.add_control(when="south.flow > 8 L/s", set={"spare.status": "open"})
    network.add_control(when="spare.flow > 1 L/s", set={"spare.status": "closed"})
    table = pn.outages(network)
    assert (table.index[0], "chatter" in table["error"]["north"]) == ("north", True)
    assert list(table["error"][1:]) == [""] * 4
    assert table["lowest_pressure"]["cd"] == close((30 - R * 0.005**2) * WEIGHT)
    assert "no solution" in [
        text.get_text() for text in plots.outages(network, table).get_legend().get_texts()
    ]


def test_the_command(cli):
    twin_mains().save("net.yaml")
    finished = cli("outages", "net.yaml", "--required-pressure", "20 m", "-o", "out.csv", "--map", "map.svg")
    assert finished == (0, "", "wrote out.csv\nwrote map.svg\n")
    assert pd.read_csv("out.csv")["demand_lost (m^3/s)"][0] == close(0.04 - through_one_main(20))
    assert "4 links, with full demand from 137.9 kPa" in cli("outages", "net.yaml").out
    assert "did you mean 'north'" in cli("outages", "net.yaml", "--links", "nort").err


def test_a_map_needs_its_own_table():
    network = twin_mains()
    with pytest.raises(pn.InputError, match=r"the table that pipenet\.fire_flow returns"):
        plots.fire_flow(network, pn.outages(network))
    with pytest.raises(pn.InputError, match="of another network"):
        plots.outages(chain(30, PIPE), pn.outages(network))
    with pytest.raises(pn.InputError, match="no column 'flow'"):
        plots.outages(network, pn.outages(network), "flow")
