"""Qualities and rates of reaction that a study varies. Each may be in several kinds of unit."""

from math import log

import pytest

import pipenet as pn
from tests.display.blends import blend
from tests.helpers import close
from tests.solver.transport.plants import AGE, DAY, MG, chemical, main, pipe, trace

ZERO_ORDER = main(chemical(bulk_order=0), pipe(DAY), source={"quality": MG})


@pytest.mark.parametrize(
    ("network", "path", "values", "unit", "expected"),
    [
        (main(AGE, pipe(600)), "r.quality", ["1 h", 60.0, 0], "s", [4200, 660, 600]),
        (blend(trace()), "well.quality", ["40 %", 1.0], "", [0.85, 1]),
        (ZERO_ORDER, "p1.bulk_rate", ["-0.25 mg/L/d", 0], "kg/m^3/s", [0.75 * MG, MG]),
        (ZERO_ORDER, "quality.bulk_rate", ["-0.25 1/d"], "1/s", [0.75 * MG]),
    ],
)
def test_a_sweep_keeps_the_kind_of_its_values(network, path, values, unit, expected):
    table = pn.sweep(network, {path: values}, outputs=["end.quality"])
    assert (table.attrs["units"][path], table["end.quality"].tolist()) == (unit, close(expected))


def test_so_do_samples():
    sample = {"quality.bulk_rate": ("uniform", "-0.5 mg/L/d", 0)}
    table = pn.sweep(ZERO_ORDER, sample=sample, count=3, outputs=["end.quality"])
    assert table["end.quality"].tolist() == close((MG + DAY * table["quality.bulk_rate"]).tolist())


def test_so_does_a_seek():
    answer = pn.seek(ZERO_ORDER, "quality.bulk_rate", ("-1 mg/L/d", 0), "end.quality = 0.6 mg/L")
    assert answer.value == close(-0.4 * MG / DAY)


def test_a_source_and_a_rate_are_found_together():
    """Each day halves it."""
    network = main(chemical(), pipe(DAY), pipe(DAY), source={"quality": MG})
    ranges, targets = [(0, "9 mg/L"), ("-3 1/d", 0)], ["j1.quality = 2 mg/L", "end.quality = 1 mg/L"]
    answer = pn.seek(network, ["r.quality", "quality.bulk_rate"], ranges, targets)
    assert answer.values == close([4 * MG, -log(2) / DAY], rel=1e-4)


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"r.quality": ["1 h"]}, "'1 h' is not what this run follows"),
        ({"p1.bulk_rate": ["-1 1/d", "-1 mg/L/d"]}, "values of different kinds"),
        ({"p1.wall_rate": ["-1 kg"]}, "must be in a unit such as m/d"),
    ],
)
def test_values_of_the_wrong_kind_are_refused(grid, message):
    with pytest.raises(pn.InputError, match=message):
        pn.sweep(ZERO_ORDER, grid, outputs=["end.quality"])
