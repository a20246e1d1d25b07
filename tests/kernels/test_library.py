"""When machine code is loaded or made, and that nothing which befalls it costs more than time."""

import math
import os
import subprocess
import sys

import pytest

from pipenet.kernels import entries, store
from pipenet.kernels.entries import Library
from tests.helpers import ROOT, python


@pytest.fixture
def code():
    return store.read()


@pytest.fixture
def folder(code, monkeypatch, tmp_path):
    """An empty one, as the only place for machine code."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return store.writable_folder()


@pytest.fixture
def compiler(code, monkeypatch, tmp_path):
    """Stands a script in for the compiler's process, as that is slow. Returns the list of those started."""
    started, popen = [], subprocess.Popen
    (tmp_path / "code").write_bytes(code)
    good = f"store.write(Path({str(tmp_path / 'code')!r}).read_bytes(), Path(sys.argv[1]))"

    def use(script=good):
        def start(command, **keywords):
            head = "import sys, time; from pathlib import Path; from pipenet.kernels import store; "
            started.append(popen([sys.executable, "-c", head + script, command[-1]], **keywords))
            return started[-1]

        monkeypatch.setattr(subprocess, "Popen", start)
        return started

    yield use
    for process in started:
        process.kill()
        process.wait()


def test_the_readmes_first_line_compiles_nothing(folder):
    script = "import sys; from pipenet.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    finished = python("-c", script, "run", ROOT / "networks/two_tanks.yaml")
    assert ("1014.8" in finished.stdout, finished.stderr) == (True, "")
    assert not {"numba", "llvmlite"} & set(finished.stdout.split())
    assert not list(folder.iterdir())


def test_machine_code_runs_without_numba():
    script = (
        "import sys; from benchmarks.large_networks import grid; from pipenet.kernels.entries import LIBRARY;"
        "grid(40).solve(); print(bool(LIBRARY.compiled), 'numba' in sys.modules)"
    )
    assert python("-c", script).stdout.split() == ["True", "False"]


def test_little_work_is_interpreted_and_more_loads_the_code(folder, code):
    store.write(code, folder)
    library = Library()
    library.expect(0.001)
    assert not library.compiled
    library.expect(1.0)
    assert library.compiled


def test_long_work_says_that_it_compiles_and_waits(folder, compiler, capsys):
    compiler()
    (library := Library()).expect(math.inf)
    assert capsys.readouterr().err == "pipenet: compiling the solver, which takes about half a minute, once\n"
    assert library.compiled
    (later := Library()).expect(math.inf)
    assert (bool(later.compiled), capsys.readouterr().err) == (True, "")


def test_middling_work_goes_on_while_it_compiles(folder, compiler):
    started = compiler()
    (library := Library()).expect(5.0)
    assert (len(started), library.compiled) == (1, {})
    started[0].wait()
    library.expect(5.0)
    assert (len(started), bool(library.compiled)) == (1, True)


def test_a_worker_leaves_compiling_to_its_parent(folder, compiler, code):
    started = compiler()
    (library := Library()).leave_compiling_to_others()
    library.expect(math.inf)
    assert (started, library.compiled) == ([], {})
    store.write(code, folder)
    library.seconds_interpreted = 1.0
    library.expect(math.inf)
    assert library.compiled


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-100], lambda data: data[:-9] + bytes(8) + b"x"]
)
def test_a_damaged_file_is_made_again(folder, compiler, code, damage):
    store.write(code, folder)
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    started = compiler()
    (library := Library()).expect(math.inf)
    assert (len(started), bool(library.compiled), store.read()) == (1, True, code)


def test_with_nowhere_to_keep_it_the_code_still_serves(folder, compiler, monkeypatch, capsys):
    (folder / "file").write_text("")
    monkeypatch.setenv("NUMBA_CACHE_DIR", os.fspath(folder / "file" / "cache"))
    compiler()
    (library := Library()).expect(math.inf)
    assert library.compiled
    assert "each time, until NUMBA_CACHE_DIR names a folder" in capsys.readouterr().err


def test_a_compiler_that_fails_is_a_warning_and_is_not_tried_again(folder, compiler):
    started, library = compiler("raise OSError('No space left on device')"), Library()
    with pytest.warns(RuntimeWarning, match="could not be compiled .*No space left"):
        library.expect(math.inf)
    library.expect(math.inf)
    assert (len(started), library.compiled) == (1, {})


def test_a_change_to_a_kernels_constant_changes_the_files_name(monkeypatch):
    before = store._of_source.__wrapped__()
    monkeypatch.setattr("pipenet.solver.newton.damping._NEAR_ENOUGH", 0.4)
    assert store._of_source.__wrapped__() != before
    assert entries.LIBRARY.compiled
