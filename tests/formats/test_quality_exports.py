"""Water quality in the files and frames that programs read."""

import json
from math import exp

import pandas as pd
import pytest

import pipenet as pn
from tests.display.blends import blend
from tests.helpers import close
from tests.solver.transport.plants import AGE, DAY, MG, chemical, main, pipe, trace

DECAYING = main(chemical(bulk_rate="-1 1/d"), pipe(DAY), source={"quality": MG})


@pytest.mark.parametrize(
    ("network", "units", "unit", "value"),
    [
        (main(AGE, pipe(1800)), None, "s", 1800),
        (main(AGE, pipe(1800)), "si", "h", 0.5),
        (main(AGE, pipe(1800)), "us, quality=min", "min", 30),
        (main(AGE, pipe(1800)), {"quality": "min"}, "min", 30),
        (DECAYING, None, "kg/m^3", MG / exp(1)),
        (DECAYING, "us", "mg/L", 1 / exp(1)),
        (DECAYING, "quality=ug/L", "ug/L", 1000 / exp(1)),
        (blend(trace()), None, "", 0.75),
        (blend(trace()), "si", "%", 75),
    ],
)
def test_a_quality_has_the_unit_of_what_it_measures(network, units, unit, value, tmp_path):
    result = network.solve()
    frame = result.to_frame("nodes", units)
    assert (frame.attrs["units"]["quality"], frame.loc["end", "quality"]) == (unit, close(value))
    result.to_csv(tmp_path / "run.csv", units)
    table = pd.read_csv(tmp_path / "run.csv", index_col="name")
    assert table.loc["end", f"quality ({unit})" if unit else "quality"] == close(value)


def test_a_unit_of_another_quality_is_refused():
    with pytest.raises(pn.InputError, match="'mg/L' is not in a unit of age"):
        main(AGE, pipe(60)).solve().to_frame("nodes", "quality=mg/L")


def end_of_map(network, tmp_path):
    network.set({"r.x": 0, "r.y": 0, "end.x": 1, "end.y": 0})
    network.simulate("3 h").save(tmp_path / "map.geojson", "si")
    data = json.loads((tmp_path / "map.geojson").read_text())
    (end,) = (f["properties"] for f in data["features"] if f["properties"]["name"] == "end")
    return end, data["units"]


def test_a_map_has_the_extremes_of_a_run(tmp_path):
    end, units = end_of_map(main(AGE, pipe(7200)), tmp_path)
    assert (end["min_quality"], end["max_quality"], units["max_quality"]) == (0, close(2), "h")


def test_a_chemical_that_runs_away_has_no_extremes(tmp_path):
    end, _ = end_of_map(main(chemical(bulk_rate="10 1/h", initial=MG), pipe(DAY)), tmp_path)
    assert (end["quality"], end["min_quality"], end["max_quality"]) == (None, None, None)
