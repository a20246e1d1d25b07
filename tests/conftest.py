import gc
import math
import os
from contextlib import contextmanager
from typing import NamedTuple

import pytest

import pipenet as pn
from pipenet.cli import main
from pipenet.kernels.entries import LIBRARY

os.environ["MPLBACKEND"] = "agg"
# A full collection walks every library and every collected test, so let it come less often.
gc.set_threshold(*gc.get_threshold()[:2], 100)


def pytest_sessionstart():
    """Compile once, before the tests are shared out. `interpreted` serves those that want no machine code."""
    LIBRARY.expect(math.inf)


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no worker is left alone with them at the end."""
    items.sort(key=lambda item: item.path.name not in ("test_install.py", "test_types.py"))


@pytest.fixture
def interpreted(monkeypatch):
    """A context in which every kernel runs in the interpreter."""

    @contextmanager
    def context():
        with monkeypatch.context() as patch:
            patch.setattr(LIBRARY, "compiled", {})
            patch.setattr(LIBRARY, "expect", lambda seconds: None)
            yield

    return context


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(list(map(str, arguments)))
        return Finished(status, *capsys.readouterr())

    return run


@pytest.fixture
def load_text(tmp_path):
    def load(text, name="network.yaml", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return pn.load(tmp_path / name)

    return load
