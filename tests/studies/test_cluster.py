"""Sweeps on a Dask cluster that is not as it should be."""

import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import pipenet as pn
from pipenet.studies import batches, cluster as watching, sharing
from tests.helpers import ROOT, close
from tests.studies.test_studies import PUMPED, flow_at

distributed = pytest.importorskip("distributed", reason="needs the `dask` extra")
dask = pytest.importorskip("dask")


@pytest.fixture
def cluster(monkeypatch):
    monkeypatch.setattr(watching, "_LOOK_EVERY", 0.05)
    made = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    yield made
    with dask.config.set({"distributed.comm.timeouts.connect": "1s"}):  # its scheduler may be gone
        made.close()


@pytest.fixture
def start_worker(cluster):
    """Starts a worker in a process of its own, after a line of Python."""
    started = []

    def start(first="pass", wait=True):
        code = (
            f"import sys; sys.path.insert(0, {str(ROOT)!r}); {first}\n"
            "import asyncio, distributed\n"
            "async def serve():\n"
            f"    async with distributed.Worker({cluster.scheduler_address!r}, nthreads=2,\n"
            "            host='127.0.0.1', dashboard_address='127.0.0.1:0', death_timeout=60) as worker:\n"
            "        await worker.finished()\n"
            "asyncio.run(serve())"
        )
        started.append(subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.DEVNULL))
        if wait:
            with distributed.Client(cluster, set_as_default=False) as client:
                client.wait_for_workers(sum(process.poll() is None for process in started), timeout=120)
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def impatient():
    return dask.config.set({"distributed.scheduler.no-workers-timeout": "0.2s"})


def swept(cluster):
    return pn.sweep(PUMPED, {"ab.speed": [1.0]}, scheduler=cluster.scheduler_address)


def test_no_worker(cluster, capsys):
    with impatient(), pytest.raises(pn.SolveError, match="has had no workers"):
        swept(cluster)
    assert "has no workers; waiting" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("first", "message"),
    [
        ("sys.modules['pipenet'] = None", "has no pipenet that loads"),
        ("import pipenet; pipenet.__version__ = '0.0.1'", "has pipenet 0.0.1"),
    ],
)
def test_a_wrong_worker_is_named(cluster, start_worker, first, message):
    start_worker(first)
    with pytest.raises(pn.SolveError, match=f"worker at tcp://127.0.0.1.* {message}"):
        swept(cluster)


def test_a_late_worker_with_other_source_is_caught_by_its_task(cluster, start_worker, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "pipenet", tmp_path / "pipenet")
    with (tmp_path / "pipenet" / "physics" / "friction.py").open("a") as file:
        file.write("# another commit\n")
    monkeypatch.setattr(watching._Watch, "_check", lambda self, newcomers: None)
    start_worker(f"sys.path.insert(0, {str(tmp_path)!r})", wait=False)
    with pytest.raises(pn.SolveError, match=rf"has pipenet {pn.__version__} \(source .* install the same"):
        swept(cluster)


@pytest.fixture
def after_the_first_row(monkeypatch):
    """Holds up every other row, and does some harm once the first is in."""

    def arrange(harm):
        def harmed(work, pieces, scheduler):
            def held(piece):
                import time

                time.sleep(0 if piece[0]["ab.speed"] == 1 else 600)
                return work(piece)

            with closing(watching.on_cluster(held, pieces, scheduler)) as finishing:
                yield next(finishing)
                harm()
                yield from finishing

        monkeypatch.setattr(batches, "batch_size", lambda network: 1)
        monkeypatch.setattr(sharing, "on_cluster", harmed)

    return arrange


@pytest.mark.parametrize(("lost", "message"), [("worker", "has had no workers"), ("scheduler", "is lost")])
def test_finished_rows_outlive_the_cluster(cli, cluster, start_worker, after_the_first_row, lost, message):
    worker = start_worker()
    after_the_first_row(worker.kill if lost == "worker" else lambda: cluster.sync(cluster.scheduler.close))
    PUMPED.save("net.yaml")
    with impatient():
        flags = f"--vary ab.speed 1 1.1 --scheduler {cluster.scheduler_address} -o out.csv"
        finished = cli("sweep", "net.yaml", *flags.split())
    assert finished.status == 3
    assert message in finished.err
    assert "1 of 2 scenarios were finished" in finished.err
    table = pd.read_csv(Path("out.csv"))
    assert (table["ab.flow (m^3/s)"][0], table["error"][1]) == (close(flow_at(1)), "interrupted")
