"""A study of flows and pressures does not follow water quality, unless a control tests it."""

import pandas as pd
import pytest

import pipenet as pn
from pipenet.solver.transport.setting import Setting
from tests.display.blends import blend
from tests.helpers import PIPE, WEIGHT, R, build, close
from tests.solver.transport.plants import AGE, Q, trace


@pytest.fixture
def no_transport(monkeypatch):
    monkeypatch.setattr(Setting, "__init__", lambda *_: pytest.fail("quality was followed"))


@pytest.mark.parametrize("duration", [0, 3600])
@pytest.mark.parametrize(
    "study",
    [
        lambda network: pn.sweep(network, {"r.head": [40, 50, 60]}, outputs=["end.head"], workers=1),
        lambda network: pn.fire_flow(network, flow=Q, time=network.simulation.duration, workers=1),
        lambda network: pn.outages(network, workers=1),
    ],
)
def test_a_table_is_that_of_the_network_without_it(study, duration, no_transport):
    plain, traced = blend(None), blend(trace())
    plain.simulation = traced.simulation = pn.Simulation(duration=duration)
    pd.testing.assert_frame_equal(study(traced), study(plain))


def test_nor_does_a_scenario_turn_it_on(no_transport):
    grid = {"quality.kind": ["trace", "age"], "end.demand": [Q, 2 * Q]}
    assert pn.sweep(blend(trace()), grid, outputs=["a.flow"])["a.flow"].tolist() == close(
        [0.0075, 0.0175] * 2
    )


def test_an_answer_keeps_it_in_its_network_but_not_in_its_result():
    answer = pn.seek(blend(trace()), "end.demand", (Q / 3, Q), "a.flow = 2.5 L/s")
    assert not hasattr(answer.result.nodes["end"], "quality")
    assert answer.network.solve().nodes["end"].quality == close(0.5)


def test_a_control_on_quality_still_acts():
    """The pipe holds 785 L. A fire makes its water young enough to open the second one."""
    links = {"a": ("r", "end"), "b": ("r", "end", PIPE.replace(status="closed"))}
    network = build({"r": 50, "end": pn.Junction(demand=Q)}, links, quality=AGE)
    network.add_control(when="end.quality < 60 s", set={"b.status": "open"})
    shared = WEIGHT * (50 - R * (2 * Q) ** 2)
    assert pn.fire_flow(network, flow=3 * Q).loc["end", "pressure"] == close(shared)
    assert pn.sweep(network, {"end.demand": [Q, 4 * Q]}, outputs=["b.flow"])["b.flow"].tolist() == close(
        [0, 2 * Q]
    )
