import csv
import json
from math import pi, sqrt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pipenet as pn
from benchmarks.reference_cases import NETWORKS, example
from pipenet.studies import sharing, workers
from tests.helpers import PIPE, G, R, chain, close, parabola

PUMPED = chain(0, parabola(50, 2e4), PIPE, last=10)


def flow_at(speed, lift=10):
    return np.sqrt((50 * np.square(speed) - lift) / (R + 2e4))


def test_seek_a_speed(cli):
    PUMPED.save("net.yaml")
    finished = cli(
        "seek",
        "net.yaml",
        "--vary",
        "ab.speed",
        "--between",
        0.3,
        1.3,
        "--target",
        "ab.flow = 25 L/s",
        "--json",
    )
    assert json.loads(finished.out)["value"] == close(sqrt((10 + (R + 2e4) * 0.025**2) / 50))


def test_seek_a_hole_that_empties_a_tank_on_time():
    tank = pn.Tank(area=1, level=3, elevation=1)
    network = chain(
        tank, pn.Orifice(diameter=0.02, discharge_coefficient=0.6), simulation=pn.Simulation(duration=1000)
    )
    answer = pn.seek(network, "ab.diameter", ("5 mm", "80 mm"), "a.empty = 10 min")
    assert 0.6 * pi / 4 * answer.value**2 * sqrt(2 * G) * 600 == close(2 * (sqrt(4) - sqrt(1)), 1e-5)


def test_a_target_out_of_reach_gets_the_range():
    with pytest.raises(
        pn.SolveError, match=f"runs from {1e3 * flow_at(0.7):.6g} L/s to {1e3 * flow_at(1.3):.6g} L/s"
    ):
        pn.seek(PUMPED, "ab.speed", (0.7, 1.3), "ab.flow = 1 m3/s")


@pytest.mark.parametrize(
    ("limit", "size"),
    [("velocity < 2 m/s", "3.5 in"), ("velocity < 2.1 m/s", "3 in"), ("headloss < 1 m", "5 in")],
)
def test_the_smallest_size_for_a_given_flow(limit, size):
    """10 L/s runs at 2.097 m/s in 3 in, and loses 1.48 m in 4 in."""
    assert pn.size(chain(pn.Junction(demand=-0.01), PIPE), "ab", limit).value == size


def test_a_pipe_that_is_slow_only_because_it_chokes_is_not_the_answer():
    """1/8 in runs at 1.6 m/s. The pump's full 44 L/s needs 8 in to stay under 2 m/s."""
    assert pn.size(PUMPED, "bc", "velocity < 2 m/s").value == "8 in"


def test_no_size_will_do():
    with pytest.raises(pn.SolveError, match="no size of schedule 40"):
        pn.size(PUMPED, "bc", "flow > 1 m3/s")


def test_a_grid():
    table = pn.sweep(
        PUMPED, {"ab.speed": np.linspace(0.8, 1.2, 300), "c.head": ["10 m", "20 m"]}, outputs=["ab.flow"]
    )
    assert len(table) == 600
    np.testing.assert_allclose(table["ab.flow"], flow_at(table["ab.speed"], table["c.head"]), rtol=1e-7)


def test_a_failed_scenario_is_a_row_with_its_reason():
    network = chain(10, PIPE, last=pn.Junction(demand=0.01))
    rows = [{"ab.length": -1.0}, {"ab.status": "closed"}, {"ab.length": "200 m"}, {"b.elevation": 30.0}]
    table = pn.sweep(network, scenarios=rows, outputs=["ab.headloss"])
    assert "at least 0" in table["error"][0]
    assert "cannot be met" in table["error"][1]
    assert (table["ab.headloss"][2], table["error"][2], table["warnings"][2]) == (close(2e-4 * R), "", "")
    assert "negative pressure" in table["warnings"][3]


def test_scenarios_from_a_spreadsheet_to_a_table_and_a_plot(cli):
    PUMPED.save("net.yaml")
    Path("cases.csv").write_text("Cases;;\nname;ab.speed;c.head (ft)\nslow;0,8;50\n;;\nfast;1,1;\n")
    assert (
        cli("sweep", "net.yaml", "--scenarios", "cases.csv", "-o", "out.csv", "--plot", "out.png").status == 0
    )
    rows = list(csv.DictReader(Path("out.csv").read_text().splitlines()))
    assert {row["name"]: float(row["ab.flow (m^3/s)"]) for row in rows} == close(
        {"slow": flow_at(0.8, 15.24), "fast": flow_at(1.1)}
    )
    assert sorted(path.name for path in Path().glob("out*")) == ["out.csv", "out.png"]


def test_samples_are_seeded_and_follow_their_distribution():
    first, again, other = (
        pn.sweep(PUMPED, sample={"c.head": ("normal", "10 m", "50 cm")}, count=1000, seed=seed)
        for seed in (1, 1, 2)
    )
    assert first.equals(again)
    assert not first.equals(other)
    assert (first["c.head"].mean(), first["c.head"].std()) == close((10, 0.5), abs=0.05)


def test_finished_rows_survive_an_interruption(cli, monkeypatch):
    def interrupted(work, pieces, count):
        yield 0, work(pieces[0])
        raise KeyboardInterrupt

    monkeypatch.setattr(sharing, "on_cores", interrupted)
    Path("out.csv").write_text("earlier")
    finished = cli(
        "sweep", NETWORKS / "two_reservoirs.yaml", "--range", "pump.speed", 1, 1.2, 1000, "-o", "out.csv"
    )
    assert (finished.status, Path("out.csv").read_text()) == (130, "earlier")
    assert pd.read_csv("out.partial.csv")["pump.flow (m^3/s)"][0] == close(0.048854693)


def swept(**where):
    return pn.sweep(example("two_reservoirs"), {"pump.speed": np.linspace(-0.01, 1.3, 1200)}, **where)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_several_cores_give_identical_results(monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_SHARING", 0)
    pd.testing.assert_frame_equal(swept(workers=2), swept(workers=1), check_exact=True)


def test_a_dask_cluster_gives_identical_results():
    distributed = pytest.importorskip("distributed", reason="needs the `dask` extra")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        pd.testing.assert_frame_equal(
            swept(scheduler=cluster.scheduler_address), swept(workers=1), check_exact=True
        )
        assert cluster.scheduler.n_tasks == 5
