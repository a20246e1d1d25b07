"""Each part of water quality in an .inp file, against EPANET's toolkit at a step of ten seconds."""

import numpy as np
import pytest

from tests.formats.inp.quality_files import FILES
from tests.formats.inp.test_writing import needs_epanet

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
