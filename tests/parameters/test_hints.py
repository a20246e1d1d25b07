"""A hint is given for a slip of the fingers, and not for another word."""

import pytest

import pipenet as pn
from pipenet.components.base import TYPES
from pipenet.errors import suggestion
from pipenet.model.controls import Control
from pipenet.parameters.declared import parameters_of

PIPE, PUMP, CONTROL = parameters_of(pn.Pipe), parameters_of(pn.Pump), parameters_of(Control)


@pytest.mark.parametrize(
    ("typed", "known"),
    [
        ("balancing_valve", TYPES),
        ("vacuum_valve", TYPES),
        ("foot_valve", TYPES),
        ("needle_valve", TYPES),
        ("plug_valve", TYPES),
        ("delay", CONTROL),
        ("displacement", PUMP),
        ("depth", PIPE.keys() - {"depth"}),
        ("thickness", parameters_of(pn.Tank)),
        ("min_level", parameters_of(pn.Tank).keys() - {"min_level"}),
    ],
)
def test_another_word_gets_no_hint(typed, known):
    assert "did you mean" not in suggestion(typed, known)


@pytest.mark.parametrize(
    ("typed", "known", "meant"),
    [
        ("bal_valve", TYPES, "ball_valve"),
        ("checkvalve", TYPES, "check_valve"),
        ("check_vlave", TYPES, "check_valve"),
        ("valve_check", TYPES, "check_valve"),
        ("butterfly", TYPES, "butterfly_valve"),
        ("resevior", TYPES, "reservoir"),
        ("dialy", CONTROL, "daily"),
        ("diam", PIPE, "diameter"),
        ("Diametre", PIPE, "diameter"),
        ("rougness", PIPE, "roughness"),
        ("hazen_wiliams", PIPE, "hazen_williams"),
        ("efficency", PUMP, "efficiency"),
        ("flowrate", ["flow", "head"], "flow"),
        ("J-101", ["J101", "T1"], "J101"),
        ("net.yml", ["net.yaml", "pump.csv"], "net.yaml"),
    ],
)
def test_a_slip_gets_its_hint(typed, known, meant):
    assert suggestion(typed, known) == f"; did you mean '{meant}'?"
