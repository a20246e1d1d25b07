"""Water quality on maps and in histories."""

import numpy as np
import pytest

import pipenet as pn
from pipenet.plots import histories
from pipenet.plots.live_map import map_data
from pipenet.plots.maps import COLOURS
from pipenet.plots.moment import Moment
from tests.display.blends import blend
from tests.helpers import close
from tests.solver.transport.plants import AGE, MG, chemical, main, pipe, trace


def test_a_map_colours_nodes_and_links_on_one_scale_at_the_end_of_the_run(ax):
    pn.plots.network(main(AGE, pipe(7200)).simulate("3 h"), "quality", ax=ax)
    links, nodes = ax.collections[:2]
    assert nodes.get_facecolors() == close(COLOURS([0.0, 1.0]))
    assert links.get_colors() == close(COLOURS([0.5]), abs=0.01)
    scale = ax.figure.axes[-1]
    assert (scale.get_ylabel(), scale.get_ylim()) == ("age (h)", close((0, 2)))
    assert ax.get_title("left").endswith("at 3 h")


def test_a_map_of_no_quality_is_refused(ax):
    with pytest.raises(pn.InputError, match="the run follows none"):
        pn.plots.network(main(AGE, pipe(60)).run(quality=False), "quality", ax=ax)


def test_a_history_of_a_trace_is_in_per_cent(ax):
    pn.plots.history(blend(trace()).simulate("2 h", report_step="30 min"), "a.quality", ax=ax)
    assert ax.get_ylabel() == "share from r (%)"
    assert ax.lines[0].get_ydata() == close([0, 50, 100, 100, 100])


def test_the_usual_history_has_a_panel_for_the_quality():
    result = main(chemical(name="$alt"), pipe(600), source={"quality": MG}).simulate("1 h")
    last = histories.figure(result, (), "si").axes[-1]
    assert last.get_ylabel() == r"\$alt (mg/L)"
    assert np.take(last.lines[0].get_ydata(), [0, -1]) == close([0, 1])


def test_a_chemical_with_no_source_takes_no_panel_and_does_not_open_the_map():
    result = main(chemical(), pipe(600)).simulate("1 h")
    assert [ax.get_ylabel() for ax in histories.figure(result, (), "si").axes] == ["flow (L/s)"]
    assert map_data(Moment(result, None, "si"))["colouredBy"] == "pressure"
