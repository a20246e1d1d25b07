import pytest

from benchmarks import published
from benchmarks.destest import destest
from benchmarks.figure import Figure
from benchmarks.reference_cases import CASES, example
from benchmarks.worked_problems import PROBLEMS
from tests.helpers import at, close, warnings_of


@pytest.mark.parametrize("case", [*CASES, destest, *PROBLEMS])
def test_every_figure_holds(case):
    figures = list(case())
    assert figures
    assert [figure for figure in figures if not figure.holds] == []


def test_a_figure_is_held_to_its_printed_digits():
    assert Figure("", "0.049", 0.0494).holds
    assert not Figure("", "0.049", 0.0496).holds
    assert not Figure("", "4.47e5", 4.459e5, 0.002).holds


def test_the_command_fails_on_a_wrong_figure_and_still_draws(monkeypatch, tmp_path):
    monkeypatch.setattr(published, "CASES", [lambda: [Figure("wrong", "1.0", 1.1)]])
    monkeypatch.setattr(published, "PROBLEMS", [])
    assert published.main(tmp_path)
    assert len(list(tmp_path.glob("*.png"))) == 5


@pytest.mark.parametrize("settings", [{}, {"method": "euler", "step": 25}])
def test_the_first_tank_stops_at_empty(settings):
    result = example("two_tanks").run(**settings)
    assert result.nodes["one"].level.min() == close(0, abs=1e-8)
    assert result.nodes["two"].level[at(result, 1200)] == close(3)
    assert result.links["pump"].flow[-1] == close(0, abs=1e-9)
    assert "starved" in warnings_of(result, "pump")


def test_the_worksheets_pump_cavitates():
    assert "cavitates" in warnings_of(example("two_reservoirs").run(), "pump")


def test_the_discharging_tank_ends_in_a_free_jet():
    links = example("discharging_tank").run().links
    assert links["tail"].outlet_pressure == 0
    assert links["valve"].headloss == close(2.077611503)
