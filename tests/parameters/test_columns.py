"""Values as NumPy and pandas hold them."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

import pipenet as pn
from tests.helpers import PIPE, R, build, chain, close

DRAINING = chain(pn.Tank(area=2, level=10), PIPE, last=pn.Junction(demand=0.01))
"""Its level falls by 5 mm a second."""


def spans(unit):
    return np.array([60, 120], "timedelta64[s]").astype(f"timedelta64[{unit}]")


@pytest.mark.parametrize(
    "column",
    [
        pd.Series(["2 m", None], dtype="string"),
        pd.Series(["2 m", ""], dtype="string"),
        pd.Series(["2 m", None], dtype="category"),
        pd.Series([2, None], dtype="Int64"),
        pd.Series([2, None], dtype="Float64"),
        pd.array([2, None], dtype="UInt8"),
        pd.Series([2, pd.NA], dtype=object),
        np.ma.array([2, 9], mask=[False, True]),
        [2, pd.NaT],
    ],
)
def test_a_blank_leaves_the_parameter_out(column):
    network = pn.Network()
    network.add_nodes(["a", "b"], pn.Junction, elevation=column, pattern=pd.NA)
    assert list(network.nodes.values()) == [pn.Junction(elevation=2), pn.Junction()]


def test_blanks_in_columns_of_words_and_flags():
    network = build({"a": 10, "b": 0}, {})
    table = pd.DataFrame({"status": ["closed", None], "check_valve": [None, True]}).convert_dtypes()
    network.add_links("pq", "aa", "bb", pn.Pipe, length=100, diameter=0.1, friction_factor=0.02, **table)
    assert list(network.links.values()) == [PIPE.replace(status="closed"), PIPE.replace(check_valve=True)]


@pytest.mark.parametrize("unit", ["m", "s", "10s", "ms", "us", "ns", "ps"])
def test_a_span_of_time_in_any_resolution(unit):
    minute, two_minutes = spans(unit)
    network = DRAINING.copy()
    network.add_pattern("twice", [1, 2], step=minute)
    network.set("b.pattern", "twice")
    result = network.simulate(two_minutes, report_step=minute)
    assert result.time.tolist() == [0, 60, 120]
    assert result.nodes["a"].level == close([10, 9.7, 9.1])


@pytest.mark.parametrize("column", [spans("ns"), spans("m"), pd.Series(spans("ms")), pd.Index(spans("ns"))])
def test_spans_of_time_in_a_sweep(column):
    for where in (
        {"grid": {"simulation.duration": column}},
        {"scenarios": pd.DataFrame({"simulation.duration": column})},
    ):
        table = pn.sweep(DRAINING, **where, outputs=["a.level"])
        assert table["simulation.duration"].tolist() == [60, 120]
        assert table["a.level"].tolist() == close([9.7, 9.4])


def test_blanks_in_a_table_of_scenarios_keep_the_networks_values():
    rows = pd.DataFrame(
        {
            "ab.length": pd.array(["200 m", None], dtype="string"),
            "b.demand": pd.array([None, 0.02], dtype="Float64"),
            "simulation.duration": pd.to_timedelta(["1 min", None]),
        }
    )
    table = pn.sweep(DRAINING, scenarios=rows, outputs=["ab.headloss", "a.level"])
    assert table["ab.headloss"].tolist() == close([2e-4 * R, 4e-4 * R])
    assert table["a.level"].tolist() == close([9.7, 10])


def test_a_blank_in_a_grid_fails_its_own_scenario():
    table = pn.sweep(DRAINING, {"ab.length": pd.array([200, None], dtype="Int64")}, outputs=["ab.headloss"])
    assert table["ab.headloss"][0] == close(2e-4 * R)
    assert "not a finite number" in table["error"][1]


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda net: net.set("ab.length", np.timedelta64(5, "ns")), "no time is meant"),
        (lambda net: net.set("ab.length", pd.Timedelta("5s")), "no time is meant"),
        (lambda net: net.add_nodes("xy", pn.Junction, demand=spans("ns")), "x: demand: .* no time is meant"),
        (lambda net: net.add_pattern("p", spans("ns"), 60), "no time is meant"),
        (lambda net: net.add_nodes("x", pn.Junction, demand=np.array([5], "datetime64[ns]")), "is a date"),
        (lambda net: net.simulate(np.datetime64("2020-01-01")), "is a date"),
        (lambda net: net.simulate(datetime(2020, 1, 1)), "is a date"),
        (lambda net: net.simulate(np.timedelta64(1, "M")), "no fixed length"),
        (lambda net: net.simulate(np.timedelta64("NaT", "s")), "is blank"),
        (lambda net: net.add_nodes(["x", pd.NA], pn.Junction), "needs a name"),
        (lambda net: net.simulate(pd.NaT), "is blank"),
        (lambda net: net.simulate(pd.NA), "is not a number"),
        (lambda net: net.set("b.pattern", pd.NA), "must be text"),
    ],
)
def test_refusals(act, message):
    with pytest.raises(pn.InputError, match=message):
        act(DRAINING.copy())
