"""EPANET files as people have them. These need no EPANET."""

import re

import numpy as np
import pytest

import pipenet as pn
from pipenet.network import model_of
from tests.helpers import PIPE, ROOT, build, chain, close, warnings_of

PATH = ROOT / "tests" / "data" / "town.inp"
TEXT = PATH.read_text()
TOWN = pn.load(PATH)
TITLE, *SECTIONS, END = re.split(r"(?m)^(?=\[)", TEXT)[1:]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "utf-16"),
        (TEXT.replace("\n", "\r\n"), "utf-8-sig"),
        (TEXT + "\0" * 500, "utf-8"),
        (TEXT.replace(";name", ";dépôt"), "cp1252"),
        (TITLE + "".join(SECTIONS).replace(" ", "\t"), "utf-8"),
        (TITLE + "".join(SECTIONS).lower(), "utf-8"),
        (TITLE + "".join(SECTIONS[::-1]), "utf-8"),
        (TEXT.replace("p5 e f", "[JUNCTIONS]\n[PIPES]\np5 e f"), "utf-8"),
        (
            TEXT.replace("Hydraulic Timestep 0:30", "HYDR TIME 0.5").replace("[CONTROLS]", "[CONTROL]"),
            "utf-8",
        ),
        (TEXT.replace("24:00", "1 DAY").replace("4 PM", "16:00").replace("a 10 0", "a 10"), "utf-8"),
    ],
    ids=range(10),
)
def test_ways_to_save_one_file(load_text, text, encoding):
    found = load_text(text, "TOWN.INP", encoding)
    assert (found.nodes, found.links, found.simulation) == (TOWN.nodes, TOWN.links, TOWN.simulation)
    assert set(map(repr, model_of(found).rules)) == set(map(repr, model_of(TOWN).rules))


def test_a_no_break_space_is_part_of_a_name(load_text):
    assert "old\xa0tower" in load_text(TEXT.replace("tower", "old\xa0tower"), "a.inp", "cp1252").nodes


def test_no_break_spaces_between_words_are_named_as_the_cause(load_text):
    with pytest.raises(pn.InputError, match=r"line 4: .*no-break spaces"):
        load_text("[RESERVOIRS]\nr 5\n[PIPES]\np\xa0r\xa0j\xa0100\xa0150\xa0120\n[JUNCTIONS]\nj 0", "a.inp")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("p2 b c 300", "p2 b cc 300", "line 27: .*p2: there is no node 'cc'"),
        ("p2 b c 300", "p2 b c 3OO", "line 27: .*p2: length"),
        ("300 150 110", "300 -150 110", "line 27: p2: diameter: must be above 0"),
        ("HEAD head", "HEAD hed", "line 36: .*did you mean 'head'"),
        ("Units LPS", "Units LSP", "flow unit: 'LSP' is not known"),
        ("[PIPES]", "[PIEPS]", "line 25: .*did you mean 'PIPES'"),
    ],
)
def test_a_bad_line_gets_its_number_and_cause(load_text, old, new, message):
    with pytest.raises(pn.InputError, match=message):
        load_text(TEXT.replace(old, new), "bad.inp")


def test_a_rule_with_no_name_survives_yaml(load_text, tmp_path):
    network = load_text(TEXT.replace("RULE peak", "RULE"), "a.inp")
    network.save(tmp_path / "a.yaml")
    assert pn.load(tmp_path / "a.yaml") == network


def test_a_demand_that_is_cut_off_is_named_and_the_run_goes_on(load_text):
    result = load_text(
        TEXT.replace("[RULES]", "LINK p4 2 DISABLED\nLINK prv CLOSED AT TIME 20\n[RULES]"), "a.inp"
    ).run()
    assert result.time[-1] == 86400
    assert "0% of its demand (from 20 h on)" in warnings_of(result, "f")


def test_power_in_kilowatts_is_converted_once(load_text):
    text = "[JUNCTIONS]\nj 0 100\n[RESERVOIRS]\nr 0\n[PUMPS]\np r j POWER 9.81\n[OPTIONS]\nUNITS LPS"
    assert load_text(text, "a.inp").run().nodes["j"].head == close(10, 1e-3)


def test_to_yaml_nothing_is_lost(cli):
    assert cli("convert", PATH, "town.yaml").status == 0
    assert pn.load("town.yaml") == TOWN


@pytest.mark.parametrize(
    ("network", "message"),
    [
        (chain(0, pn.Pump(flow=0.01)), "ab: EPANET cannot express a pump of fixed flow"),
        (
            chain(pn.Tank(area=1, level=1, height=2, gas_pressure=1e5), PIPE),
            "a: EPANET cannot express a gas cushion",
        ),
        (
            chain(1, PIPE.replace(manning=0.01), PIPE.replace(roughness=0)),
            "more than one loss formula, as 'ab', 'bc'",
        ),
    ],
)
def test_what_epanet_cannot_express_is_refused_by_name(network, message, tmp_path):
    with pytest.raises(pn.InputError, match=message):
        network.save(tmp_path / "out.inp")
    assert not list(tmp_path.iterdir())


def test_what_is_approximated_gets_a_notice(tmp_path):
    notices = build({"my tank": pn.Tank(shape="sphere", diameter=2, level=1)}, {"p": ("my tank", "j")}).save(
        tmp_path / "a.inp"
    )
    assert {notice.split(":")[0] for notice in notices} >= {"'my tank'", "'p'"}
    assert "my_tank" in pn.load(tmp_path / "a.inp").nodes


def test_the_adaptive_stepper_follows_two_close_tanks_between_epanets_steps(load_text):
    tanks = "[TANKS]\na 0 8 0 12 10\nb 0 2 0 12 10\n[PIPES]\np a b 50 300 120\n[OPTIONS]\nUnits LPS\n"
    network = load_text(f"{tanks}[TIMES]\nDuration 2:00\nHydraulic Timestep 1:00", "close.inp")
    level = network.run(method="adaptive", report_step=300).nodes["a"].level
    resistance, power = 10.667 * 50 / (120**1.852 * 0.3**4.871), 1 - 1 / 1.852
    gap = (6**power - 300 * power * 2 / (25 * np.pi) * resistance ** (-1 / 1.852)) ** (1 / power)
    assert level[[1, -1]] == close([5 + gap / 2, 5], 1e-5)
