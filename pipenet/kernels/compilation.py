"""A compilation, in a process of its own. That keeps numba's time and memory out of the user's."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

from pipenet.kernels import store

_FLAGS_OF_NUMBA = {"NUMBA_OPT": "0", "NUMBA_LOOP_VECTORIZE": "0"}
"""The whole is optimised once, at the end. numba would do so again for each function that a call passes."""


class Compilation:
    """It goes on if the user's program ends first, so that the next one finds the code."""

    def __init__(self) -> None:
        kept = store.writable_folder()
        self._scratch = None if kept else tempfile.TemporaryDirectory()
        self._folder = Path(self._scratch.name if self._scratch else kept or "")
        how_often = "once" if kept else "each time, until NUMBA_CACHE_DIR names a folder to keep it in"
        print(f"pipenet: compiling the solver, which takes about half a minute, {how_often}", file=sys.stderr)
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the process
        environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pipenet.kernels.compiler", str(self._folder)],
            env=environment | _FLAGS_OF_NUMBA | {"PYTHONPATH": _search_path()},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=self._errors,
        )

    @property
    def is_done(self) -> bool:
        return self._process.poll() is not None

    def code(self) -> bytes | None:
        """Wait for it. None, with a warning, if it has failed."""
        self._process.wait()
        with self._errors as errors:
            if code := store.read(self._folder):
                return code
            errors.seek(0)
            last_words = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
        warn_of_failure(last_words or "the compiler stopped")
        return None


def warn_of_failure(cause: object) -> None:
    text = f"the solver could not be compiled ({cause}); its results are the same, but far slower"
    warnings.warn(text, RuntimeWarning, stacklevel=2)


def _search_path() -> str:
    """This very copy of the package comes first, wherever the program has since changed folder to."""
    return os.pathsep.join([str(Path(__file__).parents[2]), *filter(os.path.isabs, map(str, sys.path))])
