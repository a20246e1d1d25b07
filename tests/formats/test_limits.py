"""Past a limit comes a quick refusal, here under a cap on memory and processor time."""

import pytest

import pipenet as pn
from pipenet.formats import files
from tests.formats.test_yaml import TEXT
from tests.helpers import PIPE, chain, python

resource = pytest.importorskip("resource", reason="the caps need a Unix system")
ALIASES = "x-0: &a0 [x, x]\n" + "".join(f"x-{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 13))
FLICKER = """
nodes: {s: {type: reservoir, head: 0}, t: {type: tank, area: 1 m2, level: 1 m}, tap: {demand: 1 L/s}}
links: {pump: {type: pump, from: s, to: t, flow: 2 L/s}, p: {type: exit, from: t, to: tap, diameter: 1 m}}
simulation: {duration: 1 d}
controls:
  - {when: t.level > 1.000001 m, set: {pump.status: closed}}
  - {when: t.level < 1 m, set: {pump.status: open}}
"""
CASES = {
    "aliases": (TEXT + ALIASES, 2, "aliases add more than the limit"),
    "nesting": (TEXT + f"title: {'[' * 100_000}{']' * 100_000}", 2, "nested more deeply than the limit"),
    "report times": (
        TEXT + "simulation: {duration: 1000 d, report_step: 1 s}",
        2,
        "limit of 1,000,000 report times",
    ),
    "steps": (
        TEXT + "simulation: {duration: 1000 d, report_step: 1 d, method: euler, step: 1 s}",
        2,
        "limit of 10,000,000 steps",
    ),
    "events": (FLICKER, 3, "'pump' chatters"),
    "size": (None, 2, "larger than the limit of 250 MB"),
}


def caps():
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


@pytest.mark.parametrize("name", CASES)
def test_a_limit(name, tmp_path):
    text, status, message = CASES[name]
    with (tmp_path / "big.yaml").open("w") as file:
        file.write(text) if text else file.truncate(3 << 30)
    finished = python("-m", "pipenet", "run", tmp_path / "big.yaml", preexec_fn=caps)
    assert finished.returncode == status
    assert message in finished.stderr


def test_a_file_too_large_to_open_is_not_written(monkeypatch, tmp_path):
    monkeypatch.setattr(files, "LARGEST_FILE", 100)
    with pytest.raises(pn.InputError, match="could not be opened"):
        chain(10, PIPE).save(tmp_path / "big.yaml")
    assert list(tmp_path.iterdir()) == []
