"""Water quality in the tables for people."""

from math import exp

import pytest

import pipenet as pn
from pipenet.display.inputs import component_sheets, settings_sheet
from pipenet.display.quality import quality_sheets
from pipenet.display.sheets import extremes_sheets, result_sheets
from pipenet.display.terminal import sheet_text
from pipenet.network import model_of
from pipenet.result import record_of
from pipenet.units import Units
from tests.display.blends import blend
from tests.helpers import PIPE, close
from tests.solver.transport.plants import AGE, DAY, MG, Q, chemical, main, pipe, trace

CHLORINE = main(chemical(name="chlorine", bulk_rate="-1 1/d"), pipe(DAY / 2), source={"quality": 2 * MG})
LEFT = 2 * exp(-0.5)


def figures_of(result):
    (sheet,) = quality_sheets(record_of(result), Units())
    return {what: (value, where) for what, value, where in zip(*(column.cells for column in sheet.columns))}


def columns_of(sheets, title):
    (sheet,) = (sheet for sheet in sheets if sheet.title == title)
    return {(column.title, column.unit): column for column in sheet.columns}


@pytest.mark.parametrize(
    ("network", "heading", "at_the_end", "in_the_pipe"),
    [
        (main(AGE, pipe(7200)), ("age", "h"), 2, 1),
        (blend(trace("well")), ("share from well", "%"), 25, 100),
        (CHLORINE, ("chlorine", "mg/L"), LEFT, (2 - LEFT) / 0.5),
        (main(chemical(), pipe(60), source={"quality": MG}), ("concentration", "mg/L"), 1, 1),
    ],
)
def test_a_column_is_headed_for_what_it_is(network, heading, at_the_end, in_the_pipe):
    sheets = result_sheets(record_of(network.solve()), Units())
    assert columns_of(sheets, "Nodes")[heading].values[-1] == close(at_the_end)
    assert columns_of(sheets, "Links")[heading].values[-1] == close(in_the_pipe)


def test_a_steady_chemical_is_balanced_as_a_rate():
    per_hour = Q * 3600
    assert figures_of(CHLORINE.solve()) == {
        "highest chlorine": ("2 mg/L", "r"),
        "lowest chlorine at a draw-off": (f"{LEFT:.4g} mg/L", "end"),
        "mass in": ("72 g/h", "supplied"),
        "mass out": ("72 g/h", f"{LEFT * per_hour:.4g} g/h drawn + {(2 - LEFT) * per_hour:.4g} g/h reacted"),
    }


def test_a_long_run_is_also_judged_by_its_last_day():
    found = figures_of(CHLORINE.simulate("3 d", report_step="6 h"))
    assert found["lowest chlorine at a draw-off"] == ("0 mg/L", "end, at 0:00:00")
    assert found["lowest on the last day"] == (f"{LEFT:.4g} mg/L", "end, at 48:00:00")
    assert found["mass in"] == (f"{2 * MG * Q * 3 * DAY:.4g} kg", "supplied")


@pytest.mark.parametrize("stepped", [False, True])
def test_a_trace_is_balanced_as_a_volume(stepped):
    """Each hour brings 27 m³, and the pipe holds as much."""
    network = blend(trace())
    found = figures_of(network.start("9 h").step("3 h") if stepped else network.simulate("3 h"))
    assert found["traced water in"] == ("81 m³", "supplied")
    assert found["traced water out"] == ("81 m³", "54 m³ drawn + 27 m³ left at the end")


def test_the_oldest_water_and_the_mean_of_what_is_drawn():
    network = main(AGE, pipe(3600, 4 * Q), pipe(7200), j1=pn.Junction(demand=3 * Q))
    assert figures_of(network.simulate("5 h", report_step="1 h")) == {
        "oldest water": ("3 h", "end, at 3:00:00"),
        "mean age": ("1.5 h", "of all the water drawn, at 5:00:00"),
    }
    assert "a longer one may find older" in figures_of(network.simulate("2 h"))["oldest water"][1]
    assert "mean age" not in figures_of(network.simulate("5 h", record=["j1", "end"]))


def test_the_history_and_the_extremes_of_a_run():
    record = record_of(main(AGE, pipe(7200)).simulate("3 h", report_step="1 h"))
    history = columns_of(result_sheets(record, Units()), "Over time")["end age", "h"]
    assert list(map(float, history.cells)) == [0, 1, 2, 2]
    extremes = columns_of(extremes_sheets(record, Units()), "Nodes over the run")
    assert extremes["most age", "h"].values == close([0, 2])


def test_a_dead_end_has_no_steady_age():
    network = main(AGE, pipe(7200))
    network.add_node("dead", pn.Junction())
    network.add_link("stub", "end", "dead", PIPE)
    result = network.solve()
    assert columns_of(result_sheets(record_of(result), Units()), "Nodes")["age", "h"].cells[-1] == "-"
    assert figures_of(result) == {"no steady age": ("at 1 node", "'dead'"), "oldest water": ("2 h", "end")}


def test_a_runaway_has_no_figures_and_keeps_its_column():
    """At 10 an hour, 1 mg/L outweighs its water after 1.4 h."""
    result = main(chemical(bulk_rate="10 1/h", initial=MG), pipe(DAY)).simulate("3 h", report_step="1 h")
    assert figures_of(result) == {"concentration": ("unknown", "from 2:00:00 on; see the warnings")}
    nodes = columns_of(result_sheets(record_of(result), Units()), "Nodes at the end")
    assert nodes["concentration", "mg/L"].cells == ["-", "-"]


def test_a_chemical_with_no_source_is_said_to_be_absent():
    assert figures_of(main(chemical(), pipe(60)).solve())["concentration"][0] == "none"


def test_a_record_of_links_alone_still_has_the_balance():
    result = blend(trace()).simulate("3 h", record=["a"])
    assert list(figures_of(result)) == ["traced water in", "traced water out"]
    assert "share from" in str(result)


def test_a_run_without_its_quality_shows_none():
    assert str(CHLORINE.run(quality=False)) == str(main(None, pipe(DAY / 2)).run())


def inputs_of(network):
    model = model_of(network)
    return "\n".join(map(sheet_text, [settings_sheet(model, Units()), *component_sheets(model, Units())]))


def test_inputs_keep_the_kind_of_unit_that_they_were_given_in():
    quality = chemical(bulk_rate="-0.2 mg/L/d", bulk_order=0, wall_rate="-5 mg/m^2/d", wall_order=0)
    network = main(quality, pipe(60, bulk_rate="-0.5 1/d"), source={"quality": "2 ppm"}, end={"dose": MG})
    text = " ".join(inputs_of(network).split())
    for words in (
        "bulk rate -0.2 mg/L/d",
        "wall rate -5 mg/m²/d",
        "rate -0.5 1/d",
        "quality 2 mg/L",
        "dose 1 mg/L",
    ):
        assert words in text
    assert "quality 48 h" in inputs_of(main(AGE, pipe(60), source={"quality": "2 d"}))
    assert "quality 40 %" in inputs_of(blend(trace(), quality=0.4))


def test_an_age_that_a_control_changes_is_told_as_an_age():
    network = main(AGE, pipe(60))
    network.set("r.quality", "2 h")
    network.add_control(at="1 h", set={"r.quality": "5 h"})
    text = str(network.simulate("2 h"))
    assert "quality 5 h" in text
    assert "its quality is set to 2 h, but a control makes it 5 h" in text
