"""Each part of water quality in an .inp file, against EPANET's toolkit at a step of ten seconds."""

import numpy as np
import pytest

import pipenet as pn
from tests.formats.inp.quality_files import FILES
from tests.formats.inp.test_writing import needs_epanet
from tests.helpers import ROOT

IN_SI = {"age": 3600, "trace": 0.01, "chemical": 1e-3}


@needs_epanet
@pytest.mark.parametrize("name", FILES)
def test_every_node_agrees_at_every_hour(name, load_text, tmp_path):
    from benchmarks.epanet_peer import qualities

    network = load_text(FILES[name], "a.inp")
    result, theirs = network.run(), qualities(tmp_path / "a.inp", step=10)
    scale = 1e-6 if "ug/L" in FILES[name] else IN_SI[network.quality.kind]
    bound = 0.001 * np.max(list(theirs.values()))
    for node, values in theirs.items():
        if node != "R":  # what it sends shows at the next node
            assert result.nodes[node].quality[1:] / scale == pytest.approx(values[1:], abs=bound), node


@needs_epanet
def test_the_example_agrees_under_the_adaptive_stepper(tmp_path):
    """The two need one law of friction and short steps, or their pumps start at other times."""
    from benchmarks.epanet_peer import qualities

    network, path = pn.load(ROOT / "networks" / "chlorine.yaml"), tmp_path / "town.inp"
    network.set(
        {"options.friction": "swamee_jain", "options.constants": "epanet", "simulation.duration": "2 d"}
    )
    network.save(path)
    path.write_text(path.read_text().replace("[END]", "[TIMES]\nHydraulic Timestep 0:00:20\n[END]"))
    result = network.run()
    rows = np.searchsorted(result.time, np.arange(0, 2 * 86400 + 1, 900) - 1e-6)
    theirs = qualities(path, step=5, tolerance=1e-5)
    for node in "tower", "farm":
        assert result.nodes[node].quality[rows] / 1e-3 == pytest.approx(theirs[node], abs=0.001), node
