"""Sweeps in other processes, and what becomes of them when those fail."""

import json
import sys
from math import sqrt

import pytest

from tests.helpers import close, python

SCRIPT = """
import json, multiprocessing, os, threading
import numpy as np
import pipenet as pn
from pipenet.studies import workers

print("started", flush=True)
multiprocessing.set_start_method({method!r})
workers._WORTH_SHARING = 0
PARENT, LOCK = os.getpid(), threading.Lock()

class Throttle(pn.Link):
    r = pn.Number("number", "resistance", required=True)

    @classmethod
    def law(cls, members, site):
        if os.getpid() != PARENT:
            open({mark!r}, "w").close()
            {in_a_worker}
        return pn.Law(resistance=members.r, typical_flow=1.0)

net = pn.Network(simulation=pn.Simulation(duration=1, report_step=1))
net.add_node("a", pn.Reservoir(head=36))
net.add_node("b", pn.Reservoir(head=0))
net.add_link("t", "a", "b", Throttle(r=1))
try:
    table = pn.sweep(net, dict([("t.r", [1, 2, 3, 4])]), workers=2)
except pn.PipenetError as error:
    print(error)
    table = getattr(error, "table", None)
print(json.dumps(table is not None and table["t.flow"].dropna().tolist()))
"""


@pytest.fixture
def run_script(tmp_path):
    def run(method, in_a_worker="pass"):
        if method != "spawn" and sys.platform == "win32":
            pytest.skip("Windows only spawns")
        mark = tmp_path / "a worker ran"
        text = SCRIPT.format(method=method, in_a_worker=in_a_worker, mark=str(mark))
        (tmp_path / "script.py").write_text(text)
        finished = python(tmp_path / "script.py")
        assert finished.returncode == 0, finished.stderr
        *said, flows = finished.stdout.splitlines()
        return said, json.loads(flows), mark.exists()

    return run


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_a_plain_script_with_its_own_component_runs_once(run_script, method):
    assert run_script(method) == (["started"], close([sqrt(36 / r) for r in (1, 2, 3, 4)]), True)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_dead_worker_costs_no_finished_row(run_script, method):
    (_, message), flows, _ = run_script(method, "os._exit(1)")
    assert "a worker process ended" in message
    assert "memory" not in message
    assert flows == close([6])


def test_a_component_that_cannot_be_sent(run_script):
    (_, message), _, _ = run_script("spawn", "LOCK.acquire()")
    assert "cannot be sent to other processes" in message
