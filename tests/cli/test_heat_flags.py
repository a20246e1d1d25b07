"""Heat on the command line."""

import json
import shlex

import pytest

from tests.display.warm_plants import ZERO, hot_main
from tests.helpers import close


@pytest.fixture
def command(cli):
    def run(text, network=None):
        (network or hot_main()).save("net.yaml")
        name, *words = shlex.split(text)
        return cli(name, "net.yaml", *words)

    return run


def test_no_heat_takes_the_section_away(command):
    found = json.loads(command("run --json --no-heat").out)
    assert "energy_balance" not in found
    assert "temperature" not in found["nodes"]["house"]


def test_set_gives_the_section(command):
    found = json.loads(
        command("run --json --set heat.ambient=80degC --set heat.friction=false", hot_main(heat=None)).out
    )
    assert found["nodes"]["house"]["temperature"] == close(ZERO + 80)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("run --no-heat --set heat.ambient=0degC", "would bring back the section"),
        ("sweep --no-heat --vary heat.ambient 0degC", "would bring back the section"),
        ("check --set heat.ambient=10K", "was 10 degC meant?"),
        ("run --duration 1s --method surge --set options.wave_speed=1km/s", "a surge holds one temperature"),
        ("check --set simulation.duration=1s --set simulation.method=surge", "a surge holds one temperature"),
        ("seek --vary heat.ambient --between 200K 300K --target 'house.temperature = 0 degC'", "= 0 °C"),
        ("compare --set heat.ambient=0degC", "of the span of all temperatures"),
        ("plot temperature plant house", "wrote net_temperature.png"),
    ],
)
def test_commands_know_of_heat(command, text, words):
    done = command(text)
    assert words in done.out + done.err


def test_an_idle_flag_is_noted(command):
    assert "--no-heat has no effect" in command("run --no-heat", hot_main(heat=None)).err
