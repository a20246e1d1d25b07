"""Mangled files give a result or a `PipenetError`, and nothing else."""

import random
import re

import pytest

import pipenet as pn
from tests.helpers import ROOT

EXAMPLES = sorted(ROOT.glob("networks/*.yaml"))
WITH_HEAT = [path for path in EXAMPLES if "\nheat:" in path.read_text("utf-8")]
SAMPLES = [
    ROOT / "tests/data/town.inp",
    ROOT / "tests/data/format_1.yaml",
    *(path for path in EXAMPLES if path not in WITH_HEAT),
]
FIRST_WITH_HEAT = 400
ODDITIES = (
    "0 -1 1e30 1e-30 1e9 1e-9 1e999 nan inf 0.5 2 100 1,5 "
    "[] {} [[]] ~ * & : , ' \" \0 é <<: - . OPEN CLOSED CV 1:00 %"
).split()


def mutated(seed):
    rng = random.Random(seed)
    path = rng.choice(SAMPLES[:2] * 3 + SAMPLES if seed < FIRST_WITH_HEAT else WITH_HEAT)
    pieces = re.findall(r"[\w.]+|\s+|.", re.sub(r"#.*", "", path.read_text("utf-8")))
    words = [place for place, piece in enumerate(pieces) if piece[0].isalnum()]
    numbers = [place for place in words if pieces[place][0].isdigit()]
    for _ in range(rng.choice([1, 1, 2, 4])):
        if rng.random() < 0.5:
            pieces[rng.choice(numbers)] = rng.choice(ODDITIES[:13])
        else:
            pieces[rng.choice(rng.choice([words, range(len(pieces))]))] = rng.choice(
                ["", rng.choice(ODDITIES), pieces[rng.choice(words)]]
            )
    lines = "".join(pieces).split("\n")
    if rng.random() < 0.3:
        lines[rng.randrange(len(lines))] = rng.choice(["", rng.choice(lines)])
    return "\n".join(lines), path.suffix


def outcome(seed, folder):
    text, suffix = mutated(seed)
    (path := folder / f"mutant{suffix}").write_text(text, "utf-8")
    try:
        network = pn.load(path)
        pn.check(network)
        run = network.start(accuracy=1e-4)
        str(run.step(200))
        network.save(folder / "again.yaml")
        assert pn.load(folder / "again.yaml") == network
        if not network.heat:  # EPANET has no mixing valve or consumer
            network.save(folder / "again.inp")
    except pn.PipenetError as error:
        assert str(error)
        return "refused"
    return "ran"


@pytest.mark.parametrize("first", range(0, FIRST_WITH_HEAT + 50, 50))
def test_mutants(first, tmp_path):
    assert {outcome(seed, tmp_path) for seed in range(first, first + 50)} == {"ran", "refused"}
