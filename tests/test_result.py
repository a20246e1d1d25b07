"""The public face of a result."""

import pipenet as pn
from benchmarks.reference_cases import example
from tests.helpers import PIPE, R, chain, close


def test_results_as_tables_and_quantities():
    result = chain(pn.Junction(demand="-36 m3/h"), PIPE).solve()
    assert result.links["ab"].quantity("flow", "gpm").m_as("L/s") == close(10)
    assert result.to_frame("links", {"headloss": "ft"}).loc["ab", "headloss"] == close(1e-4 * R / 0.3048)
    assert result.to_frame("nodes", "us").attrs["units"]["pressure"] == "psi"
    assert example("two_tanks").run().to_frame("nodes").loc[(500, "one"), "level"] == close(1.16511623)
