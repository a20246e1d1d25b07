"""What STATUS and SETTING read as, and what each command does, for every type of link in every state."""

from importlib.util import find_spec
from itertools import product

import pytest

import pipenet as pn
from tests.helpers import PIPE, at, chain, close, parabola

needs_epanet = pytest.mark.skipif(not find_spec("epanet"), reason="needs the `peers` extra: owa-epanet")

LINKS = {  # its row, its setting there, and another setting
    "PIPE": ("[PIPES]\nx a b 50 100 120", 120, 1),
    "PUMP": ("[PUMPS]\nx a b HEAD lift SPEED 0.6", 0.6, 0.9),
    "PRV": ("[VALVES]\nx a b 100 PRV 25 3", 25, 28),
    "PSV": ("[VALVES]\nx a b 100 PSV 38 3", 38, 36),
    "FCV": ("[VALVES]\nx a b 100 FCV 6 3", 6, 9),
    "PBV": ("[VALVES]\nx a b 100 PBV 4 3", 4, 7),
    "TCV": ("[VALVES]\nx a b 100 TCV 40 3", 40, 90),
    "PCV": ("[VALVES]\nx a b 100 PCV 30 3", 30, 60),
    "GPV": ("[VALVES]\nx a b 100 GPV loss", 2, None),
}


def bench(kind, start, far_head, logic):
    """A link between two reservoirs, and beside it a pipe that shuts for each thing that a rule may read."""
    row, own, other = LINKS[kind]
    tests = [*(f"STATUS IS {word}" for word in ("OPEN", "CLOSED", "ACTIVE")), "SETTING < 1000"]
    tests += [f"SETTING = {value}" for value in (own, other or 5, 0, 1)]
    lamps = "".join(f"lamp{n} up down 500 50 100\n" for n in range(len(tests)))
    rules = "".join(
        f"RULE {n}\nIF LINK x {test}\nTHEN PIPE lamp{n} STATUS IS CLOSED\nELSE PIPE lamp{n} STATUS IS OPEN\n"
        for n, test in enumerate(tests)
    )
    return (
        f"[JUNCTIONS]\na 0\nb 0\n[RESERVOIRS]\nup 40\ndown {far_head}\n"
        f"[PIPES]\np up a 400 150 120\nq b down 400 150 120\n{lamps}"
        f"main up down 500 100 120\n{row}\n"  # the scale of flow: EPANET's PCV at 0 leaks 0.02 L/s
        "[CURVES]\nlift 20 30\nloss 0 0\nloss 10 4\nloss 50 40\n"
        f"[STATUS]\n{f'x {start}' if start else ''}\n{logic}\n[RULES]\n{rules}"
        "[TIMES]\nDuration 2\n[OPTIONS]\nUnits LPS"
    )


def cases(kind):
    other = LINKS[kind][2]
    commands = ["OPEN", "CLOSED", *([other, 0] if other else [])]
    controls = [f"[CONTROLS]\nLINK x {command} AT TIME 0:30" for command in commands]
    actions = [f"{'STATUS' if isinstance(c, str) else 'SETTING'} IS {c}" for c in [*commands, "ACTIVE"]]
    rules = [f"[RULES]\nRULE act\nIF SYSTEM TIME = 0:30\nTHEN LINK x {action}" for action in actions]
    return product(["", "OPEN", "CLOSED"], [20, 60], controls + rules)


@needs_epanet
@pytest.mark.parametrize("kind", LINKS)
def test_every_command_on_every_state(kind, tmp_path):
    from benchmarks.epanet_peer import answer, disagreements

    wrong = []
    for case in cases(kind):
        (path := tmp_path / "a.inp").write_text(bench(kind, *case))
        network = pn.load(path)
        network.save(tmp_path / "a.yaml")
        assert pn.load(tmp_path / "a.yaml") == network
        wrong += [case] * bool(disagreements(answer(path), network.run()))
    assert wrong == []


def lamps_shut(result):
    return [n for n in range(8) if result.links[f"lamp{n}"].status[-1] == "closed"]


@pytest.mark.parametrize("method", ["epanet", "adaptive"])
@pytest.mark.parametrize(
    ("kind", "start", "shut"),
    [
        ("TCV", "", [2, 3, 4]),  # active, at its setting
        ("TCV", "OPEN", [0]),  # open, with no setting
        ("PRV", "CLOSED", [1]),  # closed, with no setting
        ("PUMP", "CLOSED", [1, 3, 6]),  # closed, at a setting of 0
    ],
)
def test_what_a_rule_reads(kind, start, shut, method, load_text):
    assert lamps_shut(load_text(bench(kind, start, 20, ""), "a.inp").run(method=method)) == shut


@pytest.mark.parametrize("method", ["epanet", "adaptive"])
def test_a_rule_that_opens_a_pump_which_cannot_lift_resets_its_speed(method, load_text):
    rule = "[RULES]\nRULE go\nIF SYSTEM TIME > 0.5\nTHEN PUMP x STATUS IS OPEN"
    speed = load_text(bench("PUMP", "", 60, rule), "a.inp").run(method=method).links["x"].speed
    assert (speed[0], speed[-1]) == (0.6, 1)


@pytest.mark.parametrize("method", ["epanet", "adaptive"])
def test_active_only_keeps_lesser_rules_off_a_valve(method, load_text):
    rules = "".join(
        f"RULE {word}\nIF SYSTEM TIME > 0\nTHEN VALVE x STATUS IS {word}\nPRIORITY {priority}\n"
        for word, priority in (("CLOSED", 1), ("ACTIVE", 5))
    )
    result = load_text(bench("PRV", "", 20, f"[RULES]\n{rules}"), "a.inp").run(method=method)
    assert result.nodes["b"].head == close(25)


def test_a_rule_reads_the_systems_demand_in_full_though_it_is_not_met(load_text):
    rule = "[RULES]\nRULE r\nIF SYSTEM DEMAND > 12\nTHEN PIPE p STATUS IS CLOSED"
    text = bench("PIPE", "", 20, rule).replace("a 0", "a 0 15")
    result = load_text(f"{text}\nDemand Model PDA\nRequired Pressure 200", "a.inp").run()
    assert result.nodes["a"].demand[0] < 0.008
    assert result.links["p"].status[-1] == "closed"


def test_under_adaptive_a_control_sets_a_patterned_pumps_speed_until_the_patterns_next_step(load_text):
    logic = "[CONTROLS]\nLINK x 0.8 AT TIME 0:30\n[PATTERNS]\nrun 0.9"
    text = bench("PUMP", "", 50, logic).replace("SPEED 0.6", "PATTERN run")
    result = load_text(text, "a.inp").run(method="adaptive", report_step=900)
    assert [result.links["x"].speed[at(result, time)] for time in (900, 2700, 4500)] == [0.9, 0.8, 0.9]


def test_our_own_controls_keep_none_of_epanets_quirks():
    network = chain(0, parabola(40, 1e4, speed=0.5, pattern="run"), PIPE, last=20)
    network.add_pattern("run", [0.9], 3600)
    network.add_control(when="time > 10 s", set={"ab.status": "open"})
    network.add_control(at=100, set={"ab.speed": 0.6})
    result = network.simulate(7200, report_step=50)
    assert result.links["ab"].speed[[1, -1]] == close([0.45, 0.54])


def test_a_full_tank_that_drains_has_no_fill_time():
    network = chain(pn.Tank(area=100, level=2, height=2, elevation=5), PIPE)
    network.add_control(when="a.fill_time < 1 h", set={"ab.status": "closed"})
    assert network.simulate(60).events == []
