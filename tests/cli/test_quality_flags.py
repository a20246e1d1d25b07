"""`--quality`, `--trace` and `--no-quality`."""

import json
import shlex

import pytest

import pipenet as pn
from tests.display.blends import blend
from tests.helpers import close
from tests.solver.transport.plants import AGE, MG, chemical, main, pipe, trace


@pytest.fixture
def command(cli):
    def run(network, text, file="net.yaml"):
        network.save(file)
        name, *words = shlex.split(text)
        return cli(name, file, *words)

    return run


@pytest.mark.parametrize(
    ("quality", "flags", "expected"),
    [
        (None, "--quality age", 0.75 * 3600 + 0.25 * 7200),
        (None, "--trace well", 0.25),
        (trace(), "--trace well", 0.25),
        (None, "--quality chemical --set r.quality=2mg/L", 1.5 * MG),
        (None, "--trace well --set r.quality=0.2", 0.4),
        (AGE, "--no-quality", None),
    ],
)
def test_the_flags_choose_what_is_followed(command, quality, flags, expected):
    found = json.loads(command(blend(quality), f"run --json {flags}").out)
    assert found["nodes"]["end"].get("quality") == (expected and close(expected))
    assert ("mass_balance" in found) == bool(expected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("seek --trace r --vary end.demand --between 3L/s 9L/s --target 'end.quality = 50 %'", "= 5 L/s"),
        ("sweep --quality age --range r.quality 0 4h 2 --get end.quality", "4.2500"),
        ("size a --trace r --limit 'end.quality > 70 % and velocity < 1 m/s'", "a: 4 in"),
        ("check --quality chemical", "nothing brings the chemical in"),
    ],
)
def test_other_commands_take_them(command, text, words):
    finished = command(blend(None), text)
    assert (words in finished.out, finished.err) == (True, "")


def test_a_converted_file_keeps_the_choice(command):
    command(blend(None), "convert traced.yaml --trace well")
    assert pn.load("traced.yaml").quality == trace("well")


def test_a_map_is_coloured_by_what_was_asked_for(command, monkeypatch):
    colours = []
    monkeypatch.setattr(pn.plots, "network", lambda result, colour, **_: colours.append(colour))
    command(blend(None), "plot --quality age -o map.svg")
    assert colours == ["quality"]


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("run --trace wel", 2, "--trace: there is no node 'wel'"),
        ("run --trace r --trace well", 2, "given twice"),
        ("run --quality age --set quality.kind=chemical", 2, "two values"),
        ("run --trace r --set quality.source=well", 2, "two values"),
        ("run --no-quality", 0, "--no-quality has no effect"),
        ("sweep --vary r.head 40m --quality age", 0, "--quality 'age' has no effect on the results"),
        ("size a --limit 'velocity < 1 m/s' --trace r", 0, "--trace 'r' has no effect on the results"),
    ],
)
def test_bad_or_idle_use_is_told(command, text, status, message):
    finished = command(blend(None), text)
    assert (finished.status, message in finished.err) == (status, True)


def test_only_one_of_them_may_be_given(command, capsys):
    with pytest.raises(SystemExit):
        command(blend(None), "run --quality age --no-quality")
    assert "not allowed with" in capsys.readouterr().err


def test_an_inp_file_is_told_that_its_concentrations_are_no_ages(command):
    network = main(chemical(), pipe(7200, friction_factor=None, hazen_williams=100), source={"quality": MG})
    finished = command(network, "run --quality age --json", "net.inp")
    assert json.loads(finished.out)["nodes"]["end"]["quality"] == close(7200, rel=1e-4)
    assert "every node starts at 0" in finished.err


@pytest.mark.parametrize(
    ("flags", "idle"),
    [("--quality age", []), ("--trace r", []), ("--quality age --set end.dose=1mg/L", ["end"])],
)
def test_the_files_chemical_is_no_slip_when_a_flag_asks_for_another_kind(command, flags, idle):
    network = main(chemical(name="chlorine", bulk_rate=-1e-5), pipe(100), source={"quality": MG})
    warnings = json.loads(command(network, f"run --json {flags}").out)["warnings"]
    assert [warning["component"] for warning in warnings] == idle
