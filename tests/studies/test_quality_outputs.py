"""Water quality as the result of a study."""

from math import exp, pi

import pytest

import pipenet as pn
from pipenet.studies import workers
from tests.display.blends import blend
from tests.helpers import close
from tests.solver.transport.plants import AGE, DAY, MG, Q, chemical, main, pipe, trace

DECAYING = main(chemical(bulk_rate="-1 1/d"), pipe(DAY), source={"quality": MG})


@pytest.mark.parametrize("count", [1, 2])
def test_a_sweep_of_ages(count, monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_SHARING", 0)
    flows = [Q, 2 * Q, 4 * Q, 5 * Q]
    outputs = ["end.quality", "p1.quality"]
    table = pn.sweep(main(AGE, pipe(7200)), {"end.demand": flows}, outputs=outputs, workers=count)
    assert table["end.quality"].tolist() == close([7200, 3600, 1800, 1440])
    assert table["p1.quality"].tolist() == close([3600, 1800, 900, 720])
    assert table.attrs["units"]["end.quality"] == "s"


def test_a_sweep_over_the_traced_source():
    table = pn.sweep(blend(trace()), {"quality.source": ["r", "well"]}, outputs=["end.quality"])
    assert table["end.quality"].tolist() == close([0.75, 0.25])


def test_a_runaway_spoils_only_its_own_scenario():
    table = pn.sweep(DECAYING, {"p1.bulk_rate": [-2 / DAY, 100 / DAY, 0.0]}, outputs=["end.quality"])
    assert table["end.quality"].tolist() == pytest.approx([MG * exp(-2), float("nan"), MG], nan_ok=True)
    assert ["runs away" in text for text in table["warnings"]] == [False, True, False]


def test_qualities_of_a_run_over_time():
    network = main(chemical(initial=MG), pipe(DAY))
    network.simulation = pn.Simulation(duration="3 h", report_step="1 h")
    outputs = ["end.quality@1 h", "end.quality@min", "end.quality@max"]
    table = pn.sweep(network, {"quality.bulk_rate": [-1 / 3600, 10 / 3600]}, outputs=outputs)
    assert table.loc[0, outputs].tolist() == close([MG * exp(-1), MG * exp(-3), MG], rel=1e-4)
    assert table.loc[1, outputs[1:]].isna().all()


def test_the_dose_that_keeps_a_residual():
    answer = pn.seek(DECAYING, "r.dose", (0, "5 mg/L"), "end.quality = 1 mg/L")
    assert answer.value == close(MG * (exp(1) - 1))


def test_the_flow_that_gives_a_share():
    assert pn.seek(blend(trace()), "end.demand", (Q / 3, Q), "end.quality = 50 %").value == close(Q / 2)


def test_over_time_a_target_is_met_across_a_small_jump():
    """Above a head of 55 m, the age at the end is 0.04% higher."""
    network = main(AGE, pipe(600), source={"quality": "1000 s"})
    network.simulation = pn.Simulation(duration="1 h")
    network.add_control(when="r.head > 55 m", set={"r.quality": "1000.64 s"})
    assert pn.seek(network, "r.head", (50, 60), "end.quality = 1600.3 s").value == close(55)


def test_a_pipe_that_is_sized_for_its_residual():
    """Schedule 40 has bores of 4.026 in and 5.047 in; the limit is that of 4.5 in."""
    volume = pi / 4 * (4.5 * 0.0254) ** 2 * DECAYING.get("p1.length")
    limit = f"end.quality > {exp(-volume / Q / DAY)} mg/L"
    assert pn.size(DECAYING, "p1", f"{limit} and velocity < 1.5 m/s").value == "4 in"
    with pytest.raises(pn.SolveError, match="no size"):
        pn.size(DECAYING, "p1", f"{limit} and velocity < 1 m/s")


@pytest.mark.parametrize(
    ("network", "grid", "message"),
    [
        (main(None, pipe(60)), {"r.head": [1]}, "needs a run that follows water quality"),
        (DECAYING, {"quality.kind": ["age", "chemical"]}, "cannot vary"),
    ],
)
def test_a_quality_that_has_no_meaning_is_refused(network, grid, message):
    with pytest.raises(pn.InputError, match=message):
        pn.sweep(network, grid, outputs=["end.quality"])
