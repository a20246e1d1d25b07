"""numba's cache saves time, and its faults cost nothing else."""

import errno

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from pipenet.physics.kernels import Kernel


def cube(x):
    return x**3


@pytest.fixture
def compile_anew(monkeypatch, tmp_path):
    """Compiles as a new process would, checks the kernel, and says whether it came from the cache."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(Kernel, "all", [])

    def run():
        kernel = Kernel(cube)
        kernel.compile()
        assert kernel.best(3.0) == 27
        return bool(kernel.best.stats.cache_hits)

    return run


DAMAGES = {
    "empty": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "other text": lambda data: b"spoilt",
    "zeros within": lambda data: data[:200] + bytes(len(data[200:900])) + data[900:],
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_file_is_replaced(compile_anew, tmp_path, suffix, damage):
    assert not compile_anew()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(DAMAGES[damage](file.read_bytes()))
    assert not compile_anew()
    assert compile_anew()


def test_a_full_disk(compile_anew, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert [compile_anew(), compile_anew()] == [False, False]
