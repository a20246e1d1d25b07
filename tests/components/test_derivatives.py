"""Each law gives the exact derivative of its loss."""

import numpy as np
import pytest

import pipenet as pn
from pipenet.components.base import TYPES, is_built_in
from pipenet.network import model_of
from pipenet.physics import friction
from pipenet.solver.newton.tangent import Tangent
from pipenet.solver.runner import Runner
from tests.helpers import ROOT

EVERY = pn.load(ROOT / "tests" / "data" / "format_1.yaml")


PARTS = {name: link for *_, name, link in EVERY.graph.edges(keys=True, data="component")}


def test_the_fixture_holds_every_component():
    present = {
        type(component) for component in [*PARTS.values(), *EVERY.nodes.values(), *EVERY.links.values()]
    }
    assert present == set(filter(is_built_in, TYPES.values()))


@pytest.mark.parametrize("law", friction.FRICTION_LAWS)
def test_every_components_derivative_against_finite_differences(law):
    network = EVERY.copy()
    network.set("options.friction", law)
    runner = Runner(model_of(network), settings={"duration": 0})
    arrays, solution, checked = runner.arrays, runner.now.solution, set()
    for size in np.outer([1, -1], np.geomspace(1.1e-6, 0.3, 60)).ravel():
        flows = (np.full(arrays.links.count, size * share) for share in (1 - 1e-4, 1, 1 + 1e-4))
        below, middle, above = (Tangent(solution.states, flow, solution.head) for flow in flows)
        numeric = (above.loss - below.loss) / (2e-4 * size)
        round_off = 1e-11 * np.abs(middle.loss / size)
        right = (
            np.abs(middle.slope - np.maximum(numeric, arrays.links.least_slope))
            <= 1e-5 * middle.slope + round_off
        )
        assert [arrays.name_of_link(link) for link in np.flatnonzero(~right)] == [], size
        checked.update(map(arrays.name_of_link, np.flatnonzero(numeric > arrays.links.least_slope)))
    assert PARTS.keys() - checked == {"dosing"}  # a fixed flow has no law of head
