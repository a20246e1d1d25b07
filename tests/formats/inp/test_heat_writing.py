import pytest

import pipenet as pn
from tests.helpers import PIPE, R, chain, close
from tests.model.test_heat_checks import FOLLOWER, HEAT, SIDE, leading, mixing, with_control, with_pattern

TABULATED = 1.5e-3
"""In flow: the chord of a square, between points that are 11% apart, is 0.26% above it."""


def saved(network, tmp_path):
    notices = network.save(tmp_path / "saved.inp")
    return pn.load(tmp_path / "saved.inp"), " ".join(notices)


def test_heaters_and_exchangers_become_their_losses(tmp_path):
    heater = pn.Heater(power="1 kW", pattern="day")
    network = with_pattern(chain(FOLLOWER, heater, leading("cd"), SIDE, PIPE, **HEAT))
    network.add_pattern("day", [1, 0], "1 h")
    network.add_control(when="b.temperature > 90 degC", set={"ab.power": 0})
    network.add_control(at="1 min", set={"ab.power": 500, "de.status": "closed"})
    copy, notices = saved(network, tmp_path)
    flow = copy.simulate("2 min", report_step="2 min").links["ab"].flow[[0, -1]]
    assert flow == close([(2 / 0.01**2 + R) ** -0.5, 0], TABULATED, 1e-9)
    assert "EPANET has no heat" in notices
    assert "'ab', 'bc', 'cd': it becomes only its loss" in notices
    assert "'control 1', 'control 2': what it does to temperatures is left out" in notices


@pytest.mark.parametrize(("head", "flow"), [(10, 0.005), (0.04, 0.002), (-1, 0)])
def test_a_consumer_of_fixed_flow_becomes_a_valve(tmp_path, head, flow):
    consumer = pn.HeatConsumer(load="1 kW", flow=0.005, rated_flow=0.01, rated_loss=1)
    copy, notices = saved(chain(head, consumer, **HEAT), tmp_path)
    assert copy.solve().links["ab"].flow == close(flow, TABULATED, 1e-7)
    assert "takes no load" in notices


def test_flows_that_temperatures_move_get_a_notice(tmp_path):
    oil = pn.Fluid("iso_vg_46", temperature="20 degC")
    hot = pn.Reservoir(head=1, temperature="80 degC")
    network = chain(hot, pn.Pipe(length=100, diameter=0.05, roughness=0), fluid=oil, heat=pn.Heat())
    assert "in the saved file the flow differs" in saved(network, tmp_path)[1]


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (mixing("h", "c"), "v: EPANET cannot express a mixing valve"),
        (chain(1, pn.HeatConsumer(load=1, return_temperature=280), **HEAT), "ab: .* give it a `flow`"),
        (
            with_control(chain(1, PIPE, **HEAT), when="a.temperature > 300", set={"ab.status": "closed"}),
            "control 1: .* a condition on a temperature",
        ),
    ],
)
def test_what_moves_flows_by_temperature_is_refused(tmp_path, network, words):
    with pytest.raises(pn.InputError, match=words):
        network.save(tmp_path / "saved.inp")
