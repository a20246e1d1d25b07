"""Every example through the commands that a new user tries first."""

import json
from pathlib import Path

import numpy as np
import pytest

import pipenet as pn
from tests.helpers import ROOT, close

EXAMPLES = sorted(ROOT.glob("networks/*.yaml"))


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_it_runs_and_every_junction_balances(cli, file):
    finished = cli("run", file, "--json")
    assert finished.status == 0, finished.err
    result, graph = json.loads(finished.out), pn.load(file).graph
    rows = 0 if "envelope" in result else ...  # in a surge, a pipe's flow is only its mean
    surplus = dict.fromkeys(graph, 0.0)
    for start, end, link in graph.edges:
        flow = np.array(result["links"][link]["flow"])[rows]
        surplus[start], surplus[end] = surplus[start] - flow, surplus[end] + flow
    largest = max(np.abs(link["flow"]).max() for link in result["links"].values())
    assert largest > 0
    for name, node in result["nodes"].items():
        taken = sum(np.array(node[key])[rows] for key in ("demand", "discharge", "inflow") if key in node)
        np.testing.assert_allclose(surplus[name], taken, atol=1e-6 * largest, err_msg=name)


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_its_report_and_map_are_drawn(cli, file):
    assert cli("report", file, "-o", "report.html").status == 0
    page = Path("report.html").read_text("utf-8")
    assert "data:image/" in page
    assert [name for name in pn.load(file).links if name not in page] == []
    assert cli("plot", file, "-o", "map.png").status == 0
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")


def test_the_machines_loop_by_hand():
    result = pn.load(ROOT / "networks/machine_cooling.yaml").run()
    nodes, links = result.nodes, result.links
    loop, cooled, tower = (4180 * links[name].mass_flow for name in ("pump", "loop_side", "tower_side"))
    assert result.warnings == []
    assert nodes["blend"].temperature == pytest.approx(303.15, abs=1e-3)
    assert links["tower_side"].flow == close(25 / 3600, 2e-3)  # its rated point

    throttled = links["furnace"].pressure_drop * links["furnace"].flow
    assert nodes["outlet"].temperature - nodes["inlet"].temperature == close((200e3 + throttled) / loop, 1e-3)

    # All the pump's work ends in the tower's water, with that which drives the water itself.
    given = 200e3 + links["pump"].shaft_power
    rise = links["tower_side"].outlet_temperature - 295.15
    assert tower * rise == close(given + 50e3 * 25 / 3600, 1e-3)

    ratio = cooled / tower
    decay = np.exp(-30e3 / cooled * (1 - ratio))
    effectiveness = (1 - decay) / (1 - ratio * decay)
    assert effectiveness * cooled * (nodes["return"].temperature - 295.15) == close(given, 2e-3)


def test_the_districts_night_by_hand():
    result = pn.load(ROOT / "networks/district_heating.yaml").solve()
    nodes, links = result.nodes, result.links
    for name, inlet, load in ("flats", "square", 120e3), ("school", "hill", 27e3), ("cottages", "lane", 16e3):
        drop = nodes[inlet].temperature - 318.15
        assert links[name].mass_flow == close(load / (4187 * drop), 4e-3)  # throttling gives 0.2% of it

    # DN32 schedule 10 has a bore of 36.66 mm. Its inner film is under 0.3% of the resistance.
    diameters = 0.03666 + 2 * np.cumsum([0, 0.003, 0.035, 0.003])
    layers = np.log(diameters[1:] / diameters[:-1]) / [50, 0.026, 0.5]
    resistance = (layers.sum() + np.arccosh(2 * 0.8 / diameters[-1]) / 1.5) / (2 * np.pi)
    units = 250 / (resistance * 4192 * links["spur"].mass_flow)
    entering, leaving = (nodes[name].temperature - 278.15 for name in ("hill", "lane"))
    assert np.log(entering / leaving) == close(units, 5e-3)


def test_the_districts_day_meets_its_loads():
    result = pn.load(ROOT / "networks/district_heating.yaml").run()
    homes, lessons = 5.6 * 3 * 3600, 3.6 * 3 * 3600  # each pattern's sum, times its step
    assert result.warnings == []
    assert result.energy_balance.loads == close((300e3 + 40e3) * homes + 180e3 * lessons, 1e-3)
