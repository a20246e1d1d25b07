"""Each law gives the exact derivative of its loss."""

import numpy as np
import pytest

import pipenet as pn
from pipenet.components.law import Law
from pipenet.components.members import Members
from pipenet.model.model import Model
from pipenet.network import model_of
from pipenet.physics import friction
from pipenet.solver.newton.tangent import Tangent
from pipenet.solver.runner import Runner
from tests.components.samples import WITH_A_LAW, samples
from tests.helpers import ROOT

EVERY = pn.load(ROOT / "tests" / "data" / "format_1.yaml")


PARTS = {name: link for *_, name, link in EVERY.graph.edges(keys=True, data="component")}


SITE = Model().site
FLOWS = np.outer([1, -1], np.geomspace(1.1e-6, 0.3, 30)).ravel()


def curves_of(component):
    """Each function of its law that returns a value and a derivative, with where to try it."""
    law = type(component).law(Members([component] * len(FLOWS)), SITE)
    if isinstance(law, Law):
        return [(curve, FLOWS) for curve in (law.loss, law.envelope) if curve]
    curves = [(tap.law(np.full(len(FLOWS), 0.01)).loss, FLOWS) for tap in law.taps]
    if store := law.store:
        volumes = store.least + np.linspace(0.011, 0.97, len(FLOWS)) * np.minimum(
            store.most - store.least, 10
        )
        curves += [(store.level, volumes), (store.head, volumes)]
    return curves


def is_exact(curve, x):
    """At a corner, the derivative may be that of either side."""
    step = 1e-6 * np.abs(x)
    (below, _), (value, slope), (above, _) = (curve(x + side * step) for side in (-1, 0, 1))
    sides = np.array([value - below, above - value]) / step
    allowed = 1e-5 * np.abs(slope) + 1e-13 * (np.abs(value) + 100) / step  # the latter is round-off in heads
    return bool(((sides.min(axis=0) - allowed <= slope) & (slope <= sides.max(axis=0) + allowed)).all())


@pytest.mark.parametrize("cls", WITH_A_LAW, ids=lambda cls: cls.type_name)
def test_each_type_against_finite_differences(cls):
    components = samples(cls)
    assert components, "no value in samples.py suits this type"
    assert [c for c in components if not all(is_exact(*curve) for curve in curves_of(c))] == []


@pytest.mark.parametrize("cls", [pn.Pipe, pn.Pump, pn.Equipment, pn.Reducer, pn.Tank, pn.Junction])
def test_an_error_of_a_thousandth_would_be_found(cls):
    curves = [found for component in samples(cls)[:60] for found in curves_of(component)]
    assert curves
    assert not [x for curve, x in curves if is_exact(lambda x, f=curve: (f(x)[0], 1.001 * f(x)[1] + 1e-3), x)]


@pytest.mark.parametrize("law", friction.FRICTION_LAWS)
def test_the_solvers_slopes_in_a_whole_network(law):
    network = EVERY.copy()
    network.set("options.friction", law)
    runner = Runner(model_of(network), settings={"duration": 0})
    arrays, checked = runner.arrays, set()

    def tangent_at(flow):
        tangent = Tangent(arrays.links.count, len(arrays.elevation), lanes=False)
        tangent.flow[:] = flow
        with np.errstate(all="ignore"):
            tangent.evaluate_laws(arrays.links)
        return tangent

    for size in np.outer([1, -1], np.geomspace(1.1e-6, 0.3, 60)).ravel():
        flows = (np.full(arrays.links.count, size * share) for share in (1 - 1e-4, 1, 1 + 1e-4))
        below, middle, above = map(tangent_at, flows)
        numeric = (above.loss - below.loss) / (2e-4 * size)
        round_off = 1e-11 * np.abs(middle.loss / size)
        right = (
            np.abs(middle.slope - np.maximum(numeric, arrays.links.least_slope))
            <= 1e-5 * middle.slope + round_off
        )
        assert [arrays.name_of_link(link) for link in np.flatnonzero(~right)] == [], size
        checked.update(map(arrays.name_of_link, np.flatnonzero(numeric > arrays.links.least_slope)))
    assert PARTS.keys() - checked == {"dosing"}  # a fixed flow has no law of head
