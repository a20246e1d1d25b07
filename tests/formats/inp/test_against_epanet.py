"""With EPANET's own toolkit as the peer."""

from importlib.util import find_spec

import numpy as np
import pytest

import pipenet as pn
from benchmarks.reference_cases import example
from pipenet.network import model_of
from tests.formats.inp.test_reading import TEXT
from tests.helpers import PIPE, ROOT, WEIGHT, chain, close

if not (find_spec("epanet") and find_spec("wntr")):
    pytest.skip("needs the `peers` extra: owa-epanet and wntr", allow_module_level=True)

from benchmarks.agreement import compare
from benchmarks.epanet_peer import answer, disagreements, shipped_with_wntr

AGREED = {"as read": [], "by way of YAML": [], "as written back": []}
PUBLIC = ROOT.parent / "shared" / "epanet"
needs_public_files = pytest.mark.skipif(
    not PUBLIC.is_dir(), reason="needs the public networks in ../shared/epanet"
)


@pytest.mark.parametrize("name", ["Net1", "Net2", "Net3", "Net6", "ky4"])
def test_the_networks_that_wntr_ships(name, tmp_path):
    assert compare(shipped_with_wntr(name), tmp_path) == AGREED


def test_the_comparison_sees_a_small_change():
    network = pn.load(path := shipped_with_wntr("Net1"))
    network.set("options.demand_multiplier", 1.01)
    assert disagreements(answer(path), network.run())


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {
            "H-W": "C-M",
            " 120 ": " 0.011 ",
            " 110\n": " 0.012\n",
            "100 100\n": "100 0.013\n",
            " 100 0 C": " 0.013 0 C",
            "0 100\n": "0 0.013\n",
            "travel 100 0.013": "travel 100 100",
        },
        {
            "H-W": "D-W",
            " 120 ": " 0.1 ",
            " 110\n": " 0.2\n",
            "100 100\n": "100 0.5\n",
            " 100 0 C": " 0.5 0 C",
            "0 100\n": "0 0.5\n",
            "travel 100 0.5": "travel 100 100",
        },
        {
            "Quality": "Demand Model PDA\nMinimum Pressure 5\nRequired Pressure 35\n"
            "Pressure Exponent 0.7\nQuality"
        },
        {
            "Quality": "Specific Gravity 1.2\nPressure kPa\nEmitter Exponent 0.8\nQuality",
            "PRV 25": "PRV 290",
            "prv 28": "prv 310",
        },
        {"Quality": "Pressure psi\nQuality", "PRV 25": "PRV 40"},
        {"Quality": "Pressure feet\nDemand Multiplier 0.7\nQuality"},
        {
            "Quality": "Pressure bar\nQuality",
            "PRV 25": "PRV 2.5",
            "prv 28": "prv 2.8",
            "PSV 20": "PSV 2",
            "PBV 10": "PBV 1",
        },
        {"Start Clock": "Pattern Start 3:00\nReport Start 2:00\nRule Timestep 0:05\nStart Clock"},
    ],
    ids=["H-W", "C-M", "D-W", "PDA", "kPa", "psi", "feet", "bar", "times"],
)
def test_one_of_everything(changes, tmp_path):
    text = TEXT
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    (tmp_path / "town.inp").write_text(text)
    assert compare(tmp_path / "town.inp", tmp_path) == AGREED


@pytest.mark.parametrize(
    "unit", ["CFS", "GPM", "MGD", "IMGD", "AFD", "LPS", "LPM", "MLD", "CMH", "CMD", "CMS"]
)
def test_every_flow_unit(unit, tmp_path):
    text = "[JUNCTIONS]\nj 3 0.01\n[RESERVOIRS]\nr 50\ns 20\n[PIPES]\np r j 900 90 0.5 2\nq j s 500 80 1\n"
    (tmp_path / "a.inp").write_text(f"{text}[OPTIONS]\nUNITS {unit}\nHEADLOSS D-W")
    assert pn.load(tmp_path / "a.inp").run().links["p"].flow == close(
        answer(tmp_path / "a.inp").flows[0, 0], 1e-5
    )


def plant():
    """A part for each way of being lowered to EPANET's links."""
    return [
        chain(
            10,
            PIPE,
            pn.CheckValve(diameter=0.1, cracking_pressure=WEIGHT),
            pn.Reducer(diameter=0.1, outlet_diameter=0.05),
        ),
        chain(
            10, pn.Pipe(width=0.2, height=0.05, length=50, hazen_williams=120), pn.Valve(kv=100, opening=0.5)
        ),
        chain(0, pn.Pump(power=3000, speed=0.9), PIPE, last=10),
        chain(
            80,
            pn.PressureReducingValve(diameter=0.1, setting=5e5),
            pn.PressureReducingValve(diameter=0.1, setting=2e5),
            PIPE,
        ),
        chain(10, PIPE, pn.TopInlet(diameter=0.1, level=3), last=pn.Tank(area=1, level=1)),
        chain(pn.Outlet(), pn.Orifice(diameter=0.05), last=10),
    ]


EXAMPLES = [
    path.stem
    for path in sorted(ROOT.glob("networks/*.yaml"))
    if not any(beyond_epanet in path.read_text("utf-8") for beyond_epanet in ("method: surge", "\nheat:"))
]


@pytest.mark.parametrize("network", [*map(example, EXAMPLES), *plant()])
def test_epanet_runs_what_we_write_from_our_own_components(network, tmp_path):
    network.save(tmp_path / "out.inp")
    theirs, result = answer(tmp_path / "out.inp"), network.run()
    rows = np.searchsorted(getattr(result, "time", [0]), theirs.times)
    for name in theirs.links & result.links.keys():
        ours = np.atleast_1d(result.links[name].flow)[rows]
        assert (
            np.abs(theirs.flows[:, theirs.links.index(name)] - ours).mean()
            <= 0.03 * np.abs(ours).max() + 1e-9
        )


def test_ky10_differs_only_in_a_pump_that_epanet_leaves_shut():
    network = pn.load(path := shipped_with_wntr("ky10"))
    theirs, valve = answer(path), network.links["~@RV-4"]
    wanted = network.nodes["O-RV-4"].elevation + valve.setting / model_of(network).site.specific_weight
    assert wanted - theirs.heads[0, theirs.nodes.index("O-RV-4")] > 23
    assert network.run().nodes["O-RV-4"].head == close(wanted)
    network.set("~@Pump-11.status", "closed")
    assert disagreements(theirs, network.run()) == []


@needs_public_files
def test_ky15_differs_only_in_a_demand_that_epanet_serves_through_a_closed_valve(tmp_path):
    network = pn.load(path := PUBLIC / "agree" / "ky15.inp")
    theirs = answer(path)
    assert np.isnan(theirs.heads[0, theirs.nodes.index("J-465")])
    ours = network.run()
    network.set("J-465.demand", 0)
    network.save(tmp_path / "without.inp")
    assert disagreements(answer(tmp_path / "without.inp"), ours) == []


@needs_public_files
def test_awkward_files_end_in_a_balanced_result_or_a_message():
    solved = 0
    for path in (PUBLIC / "awkward").iterdir():
        try:
            result = (network := pn.load(path)).run()
        except pn.PipenetError as error:
            assert "line" in str(error) or "'" in str(error)
            continue
        surplus = {
            name: -sum(getattr(node, key, 0) for key in ("demand", "discharge", "inflow"))
            for name, node in result.nodes.items()
        }
        for start, end, name in network.graph.edges(keys=True):
            surplus[start] -= result.links[name].flow
            surplus[end] += result.links[name].flow
        assert np.abs(list(surplus.values())).max() < 1e-9, path.name
        solved += 1
    assert solved >= 15
