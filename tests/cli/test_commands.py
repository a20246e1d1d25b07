import csv
import io
import json
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

import pipenet as pn
from tests.formats.test_yaml import LOSS, TEXT
from tests.helpers import ROOT, WEIGHT, chain, close, parabola, python

TWO_TANKS = ROOT / "networks" / "two_tanks.yaml"


@pytest.fixture
def file(cli):
    Path("net.yaml").write_text(TEXT)
    return "net.yaml"


def test_tables_in_either_system(cli, file):
    assert "1014.8" in cli("run", TWO_TANKS).out
    assert "10.000" in cli("run", file).out
    assert "158.50" in cli("run", file, "--units", "us").out


def test_json_has_the_contracts_keys(cli):
    data = json.loads(cli("run", TWO_TANKS, "--json").out, parse_constant=pytest.fail)
    assert data["nodes"]["one"].keys() >= {"head", "pressure", "level", "volume", "spill"}
    assert data["links"]["pump"].keys() >= {
        "flow",
        "velocity",
        "reynolds",
        "headloss",
        "inlet_pressure",
        "outlet_pressure",
        "status",
    }
    assert data["events"] == [{"time": close(1014.81493), "kind": "empty", "component": "one"}]
    assert data["events"][0]["time"] in data["time"]
    assert data["warnings"][0].keys() == {"component", "message"}


def test_csv_and_set(cli, file):
    rows = list(csv.DictReader(io.StringIO(cli("run", file, "--csv", "--set", "main.length=200 m").out)))
    assert float(rows[-1]["headloss (m)"]) == close(2 * LOSS)


def test_names_stay_text(cli, file):
    Path(file).write_text(TEXT.replace("tap", '"=1+1\\e[2J"'))
    assert "\x1b" not in cli("run", file).out
    assert "'=1+1" in cli("run", file, "--csv").out


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--set", "main.status=closed"], 3, "the demand at 'tap' cannot be met"),
        (["--set", "main.lenght=1 m"], 2, "did you mean 'length'"),
        (["--set", "main.length=1"], 2, "needs a unit"),
        (["--record", "tapp"], 2, "did you mean 'tap'"),
    ],
)
def test_a_failed_run_leaves_an_earlier_output_alone(cli, file, arguments, status, message):
    Path("out.json").write_text("earlier")
    finished = cli("run", file, "--json", "-o", "out.json", *arguments)
    assert (finished.status, finished.out) == (status, "")
    assert message in finished.err
    assert {path.name: path.read_text() for path in Path().iterdir()} == {file: TEXT, "out.json": "earlier"}


def test_the_network_is_never_overwritten(cli, file):
    assert cli("run", file, "-o", file).status == 2
    assert Path(file).read_text() == TEXT


def test_examples_are_listed_printed_and_free_of_slips(cli):
    names = [line.split()[0] for line in cli("example").out.splitlines()]
    assert len(names) == 14
    for name in names:
        Path("copy.yaml").write_text(cli("example", name).out, "utf-8")
        assert "No likely slips" in cli("check", "copy.yaml").out
        assert cli("run", "copy.yaml").status == 0


@pytest.mark.parametrize(
    ("old", "new", "doubt"),
    [
        ("type: reservoir, head: 50 m", "elevation: 50 m", "no source"),
        ("links:", "  lost: {}\nlinks:", "lost: no link joins"),
        ("100 mm", "100 m", "main: a diameter of 100 m is unlikely"),
    ],
)
def test_check_points_out_slips(cli, file, old, new, doubt):
    Path(file).write_text(TEXT.replace(old, new))
    assert doubt in cli("check", file).out


@pytest.mark.parametrize("file", [TWO_TANKS, TWO_TANKS.with_name("cooling_loop.yaml")])
def test_a_small_run_loads_no_heavy_library(file):
    code = f"import sys; from pipenet.cli import main; main(['run', {str(file)!r}]); print(*sys.modules)"
    loaded = set(python("-c", code).stdout.split())
    assert "numpy" in loaded
    assert not loaded & {"numba", "pandas", "matplotlib", "pint", "networkx", "CoolProp"}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a Unix terminal")
def test_a_long_run_shows_progress_and_ends_cleanly_on_ctrl_c(tmp_path):
    import os
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [
        sys.executable,
        "-m",
        "pipenet",
        "run",
        "networks/sump.yaml",
        "--duration",
        "300 d",
        "-o",
        tmp_path / "out",
    ]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a shell's background job ignores it
    with subprocess.Popen(command, cwd=ROOT, stderr=terminal, preexec_fn=heed) as process:
        os.close(terminal)
        shown = b""
        while b"left" not in shown:
            shown += os.read(screen, 1000)
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert b"Traceback" not in os.read(screen, 10_000)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flow", [1e-6, 0.02])
def test_an_exported_column_has_one_unit_whatever_its_size(cli, flow):
    network = chain(0, parabola(50, 2e4), last=pn.Junction(demand=flow))
    network.save("net.yaml")
    expected = close((1e3 * flow, WEIGHT * flow * (50 - 2e4 * flow**2) / 1e3))

    *_, row = csv.DictReader(io.StringIO(cli("run", "net.yaml", "--units", "si", "--csv").out))
    assert (float(row["flow (L/s)"]), float(row["hydraulic_power (kW)"])) == expected
    assert tuple(network.solve().to_frame("links", "si").loc["ab", ["flow", "hydraulic_power"]]) == expected

    flags = "--vary ab.speed 1 --get ab.flow ab.hydraulic_power --units si -o out.csv"
    cli("sweep", "net.yaml", *flags.split())
    (row,) = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert (float(row["ab.flow (L/s)"]), float(row["ab.hydraulic_power (kW)"])) == expected
