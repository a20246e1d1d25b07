"""Which sizes `size` chooses from. Bores are those of ASME B36.10M."""

import json

import pytest

import pipenet as pn
from tests.helpers import chain, close, warnings_of

LIMIT = "velocity < 2 m/s"
"""At 10 L/s this needs a bore of 79.8 mm. 3 in has 77.9 mm in schedule 40, and 82.8 mm in schedule 10."""
TUBE = pn.Pipe(length=10)


def fed(link):
    return chain(pn.Junction(demand=-0.01), link)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        (TUBE.replace(diameter=0.1, material="copper"), "copper has others"),
        (TUBE.replace(size="4 in", schedule=40, material="copper"), "copper has others"),
        (TUBE.replace(diameter=0.1, material="hdpe"), "hdpe has others"),
        (TUBE.replace(diameter=0.1, material="concrete"), "concrete has others"),
        (TUBE.replace(diameter=0.1, material="pvc"), "only if it is schedule 40, 80 or 120"),
        (TUBE.replace(size="4 in", schedule=10, material="pvc"), "only if it is schedule 40, 80 or 120"),
        (TUBE.replace(width=0.1, height=0.2, material="steel"), "a duct"),
        (TUBE.replace(outer_diameter=0.2, inner_diameter=0.1, material="steel"), "an annulus"),
        (pn.Line(diameter=0.1, material="copper", parts=[TUBE]), "copper has others"),
        (pn.Line(diameter=0.1, parts=[TUBE.replace(material="copper")]), "copper has others"),
    ],
)
def test_what_is_not_sold_in_schedules_is_refused(link, cause):
    with pytest.raises(pn.InputError, match=f"{cause}.*use seek or sweep"):
        pn.size(fed(link), "ab", LIMIT)


def test_a_part_of_a_copper_line_is_refused():
    line = pn.Line(diameter=0.1, material="copper", parts=[TUBE, pn.GateValve()])
    for part in "ab/pipe1", "ab/gate_valve1":
        with pytest.raises(pn.InputError, match="copper has others"):
            pn.size(fed(line), part, LIMIT, schedule="40")


def test_a_part_with_its_own_bore_may_be_of_anything():
    hose = TUBE.replace(diameter=0.2, material="hdpe")
    line = pn.Line(diameter=0.1, material="steel", parts=[TUBE, hose])
    assert pn.size(fed(line), "ab", "ab/pipe1.velocity < 2 m/s").value == "3.5 in"


def test_pvc_in_a_schedule_that_is_named():
    assert (
        pn.size(fed(TUBE.replace(diameter=0.1, material="pvc")), "ab", LIMIT, schedule="40").value == "3.5 in"
    )
    assert pn.size(fed(TUBE.replace(size="1 in", schedule=80, material="pvc")), "ab", LIMIT).value == "3.5 in"


def test_a_pipe_keeps_its_own_schedule_unless_another_is_asked_for(cli):
    network = fed(TUBE.replace(size="1 in", schedule=10, material="steel"))
    assert pn.size(network, "ab", LIMIT).value == "3 in"
    assert pn.size(network, "ab", LIMIT, schedule="40").value == "3.5 in"
    network.save("net.yaml")
    assert "3 in schedule 10" in cli("size", "net.yaml", "ab", "--limit", LIMIT).out
    answer = json.loads(cli("size", "net.yaml", "ab", "--limit", LIMIT, "--json").out)
    assert answer["diameter"] == close(3.26 * 0.0254, 1e-3)


@pytest.mark.parametrize("wall", [{"roughness": "0.0015 mm"}, {"hazen_williams": 150}])
def test_a_wall_too_smooth_for_steel_draws_a_warning(wall):
    network = fed(TUBE.replace(diameter=0.1, **wall))
    assert "sized as steel" in warnings_of(pn.size(network, "ab", LIMIT).result, "ab")
    assert "sized as steel" not in warnings_of(pn.size(network, "ab", LIMIT, schedule="40").result, "ab")
