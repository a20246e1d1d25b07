"""Small .inp files whose meaning is easy to mistake. Values are closed forms, unless marked as EPANET's."""

from math import pi, sqrt

import pytest

import pipenet as pn
from tests.helpers import close, warnings_of

PER_K = 0.02517 / 0.3048 / 0.1**4
"""Under EPANET's constant, a K of 1 in a bore of 100 mm loses this times q²."""


@pytest.fixture
def inp(load_text):
    return lambda text: load_text(f"{text}\n[OPTIONS]\nUNITS LPS", "a.inp")


def valve(row, fall=10, more=""):
    return f"[RESERVOIRS]\nup {50 + fall}\ndown 50\n[VALVES]\nv up down 100 {row}\n{more}"


def drawn(row, demand, more=""):
    return f"[JUNCTIONS]\nj 0 {demand}\n[RESERVOIRS]\nr 60\n[VALVES]\nv r j 100 {row}\n{more}"


def tank(row, more=""):
    return f"[JUNCTIONS]\nj 0 10\n[TANKS]\nt {row}\n[PIPES]\np t j 300 150 120\n[TIMES]\nDuration 1\n{more}"


@pytest.mark.parametrize("text", ["180 MINS", "3 HOURS", "3 hrs", "10800 SECS", "0.125 DAY", "180 min."])
def test_a_unit_of_time_goes_by_its_first_three_letters(inp, text):
    assert inp(valve("TCV 1", more=f"[TIMES]\nDuration {text}")).simulation.duration == 10800


@pytest.mark.parametrize(("demand", "loss"), [(35, 8.5), (0.5, 3.75), (10.5, 6.75)])
def test_a_loss_curve_may_dip(inp, demand, loss):
    result = inp(drawn("GPV g", demand, "[CURVES]\ng 0 0\ng 1 7.5\ng 20 6\ng 50 11")).run()
    assert result.links["v"].headloss == close(loss)
    assert ("loss falls as flow rises" in warnings_of(result, "v")) == (demand == 10.5)


@pytest.mark.parametrize(("demand", "loss"), [(8, 0.8), (3, 0)])
def test_a_loss_curve_goes_straight_back_until_it_loses_nothing(inp, demand, loss):
    result = inp(drawn("GPV g", demand, "[CURVES]\ng 10 2\ng 20 8")).run()
    assert result.links["v"].headloss == close(loss, abs=1e-9)


@pytest.mark.parametrize(("row", "fall"), [("PBV 1 50", -10), ("PBV -4 50", 10), ("PBV 1 50", 10)])
def test_a_breaker_whose_own_loss_passes_its_setting_is_an_open_valve(inp, row, fall):
    result = inp(valve(row, fall)).run()
    assert result.links["v"].flow == close(fall / 10 * sqrt(10 / (50 * PER_K)))
    assert result.links["v"].status == "open"
    assert not warnings_of(result, "v")


def test_a_breaker_that_keeps_its_setting_is_active(inp):
    link = inp(drawn("PBV 7 1", 5)).run().links["v"]
    assert (link.headloss, link.status) == (close(7), "active")


def test_a_breaker_has_a_flow_for_a_head_inside_its_jump(inp):
    assert inp(valve("PBV 4 50", 1)).run().links["v"].flow == close(-sqrt(4 / (50 * PER_K)), 1e-3)


@pytest.mark.parametrize(("opening", "share"), [(100, 1), (75, 0.5), (140, 1)])
def test_a_pcv_that_is_fully_open_passes_its_full_flow_whatever_its_curve(inp, opening, share):
    network = inp(valve(f"PCV {opening} 50 g", more="[CURVES]\ng 0 0\ng 50 20\ng 100 80"))
    assert network.run().links["v"].flow == close(share * sqrt(10 / (50 * PER_K)))


def test_a_short_pipe_row_gets_epanets_defaults_and_a_notice(inp):
    network = inp("[RESERVOIRS]\nr 9\ns 0\n[PIPES]\np r s 1500 100")
    assert network.links["p"].hazen_williams == 130
    assert "'p': its row is short, so it gets EPANET's roughness 130" in warnings_of(network.run(), None)


def test_the_defaults_follow_the_options_above_the_row(load_text):
    pipes, options = "[RESERVOIRS]\nr 9\ns 0\n[PIPES]\np r s\n", "[OPTIONS]\nUNITS LPS\n"
    found = [load_text(text, "a.inp").links["p"] for text in (options + pipes, pipes + options)]
    assert [(pipe.length, pipe.diameter) for pipe in found] == [(100, 0.254), (330, 0.01)]  # EPANET's


def test_a_number_for_a_pipe_in_status_is_passed_over_with_a_notice(inp):
    result = inp("[RESERVOIRS]\nr 9\ns 0\n[PIPES]\np r s 100 100 120\n[STATUS]\np 0").run()
    assert result.links["p"].status == "open"
    assert "'p': a number for a pipe" in warnings_of(result, None)


@pytest.mark.parametrize(
    ("row", "curve", "level"),
    [
        ("0 33 30 36 10 0 v", "v 0 0\nv 30 0\nv 36 600", 32.64),  # a tower on a riser that holds nothing
        ("0 33 30 36 10 0 v", "v 30 0\nv 36 600\nv 40 600", 32.64),
        ("20 3 0 6.0000004 10 0 v", "v 0 0\nv 6 600", 2.64),  # rounded a little short of the top
        ("20 3.1 0 6 10 0 v", "v 0 0\nv 2 200\nv 3 200\nv 6 500", 1.74),
    ],
)
def test_volume_curves(inp, row, curve, level):
    assert inp(tank(row, f"[CURVES]\n{curve}")).run().nodes["t"].level[-1] == close(level, 1e-5)


def test_a_tanks_minimum_volume_counts_in_its_volume(inp, tmp_path):
    network = inp(tank("20 3 1 6 10 500"))
    network.save(tmp_path / "b.inp")
    for found in network.run().nodes["t"], pn.load(tmp_path / "b.inp").run().nodes["t"]:
        assert found.volume == close([500 + 50 * pi, 500 + 50 * pi - 36])
        assert found.level[-1] == close(3 - 36 / (25 * pi), 1e-5)


PUMPED = "[JUNCTIONS]\nj 0 10\n[RESERVOIRS]\nr 0\n[PUMPS]\np r j HEAD h SPEED 0.5\n[CURVES]\nh 20 40\n"


@pytest.mark.parametrize(
    ("energy", "efficiency"),
    [
        ("e 10 40\ne 30 80\n[ENERGY]\nPUMP p EFFIC e", 1 - 0.4 * 2**0.1),
        ("e 10 60\n[ENERGY]\nPUMP p EFFIC e", 1 - 0.4 * 2**0.1),
        ("[ENERGY]\nGLOBAL EFFIC 60", 0.6),
    ],
)
def test_an_efficiency_curve_falls_at_reduced_speed(inp, energy, efficiency):
    assert inp(PUMPED + energy).run().links["p"].efficiency == close(efficiency)


@pytest.mark.parametrize(
    ("rest", "status"),
    [("", "open"), ("PRIORITY 2", "open"), ("ELSE PIPE q STATUS IS CLOSED\nPRIORITY 2", "closed")],
)
def test_a_saved_rule_with_no_then_opens_with_a_notice(inp, rest, status):
    more = f"[PIPES]\nq t j 300 150 120\n[RULES]\nRULE idle\nIF TANK t LEVEL > 8\n{rest}"
    result = inp(tank("20 5 0 9 10", more)).run()
    assert result.links["q"].status[-1] == status
    assert "'RULE idle': it has no THEN" in warnings_of(result, None)


def test_a_pump_lifts_no_higher_than_the_first_point_of_its_curve(inp):
    text = "[RESERVOIRS]\nr 0\ns 42\n[PUMPS]\np r s HEAD h\n[CURVES]\nh 10 40\nh 20 30"
    assert inp(text).run().links["p"].flow == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[RESERVOIRS]\nr 9\ns 0\n[PIPES]\np r s -250 12 100", "length: must be at least 0, not '-250'"),
        ("[RESERVOIRS]\nr 9\ns 0\n[VALVES]\nv r s -6.5 TCV 1", "diameter: must be above 0, not '-6.5'"),
        ("[RESERVOIRS]\nr 9\ns 0\n[VALVES]\nv r s 6 FCV -80", "must not be negative, as '-80' is"),
        ("[RESERVOIRS]\nr 9\ns 0\n[PUMPS]\np r s POWER -15", "power: must be above 0, not '-15'"),
        ("[TANKS]\nt 0 25 5 20 30", "level: must be from '5' to '20', not '25'"),
        ("[JUNCTIONS]\nj 0\n[EMITTERS]\nj -0.4", "emitter_flow: must be at least 0, not '-0.4'"),
    ],
)
def test_a_refused_number_is_quoted_as_typed(load_text, text, message):
    with pytest.raises(pn.InputError, match=message):
        load_text(text, "a.inp")
