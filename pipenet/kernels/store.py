"""Machine code on disk. Whatever is wrong with a file costs only a compilation."""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from pipenet.kernels.registry import ENTRIES, INLINED, KERNELS, SUMS, name_of
from pipenet.kernels.structs import STRUCTS

_HERE = Path(__file__).parent
_CHECKSUM_SIZE = hashlib.sha256().digest_size


def folders() -> list[Path]:
    """Where numba would keep its own cache, in order of choice."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen)]
    caches = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    of_user = Path(os.path.expanduser(caches), "pipenet")
    return [_HERE / "__pycache__", *[of_user] * of_user.is_absolute()]


def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


def may_have_code() -> bool:
    """A quick look, which does not ask what processor this is."""
    return any(any(folder.glob(f"{_of_source()}-*.bin")) for folder in folders())


def read(*more_folders: Path) -> bytes | None:
    """Damaged machine code would end the process, so it is kept under a checksum."""
    for folder in (*more_folders, *folders()):
        with suppress(OSError):
            data = (folder / _file_name()).read_bytes()
            checksum, code = data[:_CHECKSUM_SIZE], data[_CHECKSUM_SIZE:]
            if hashlib.sha256(code).digest() == checksum:
                return code
    return None


def write(code: bytes, folder: Path) -> None:
    """Other processes may be reading, or writing the same."""
    path = folder / _file_name()
    partial = path.with_suffix(f".{os.getpid()}")
    try:
        partial.write_bytes(hashlib.sha256(code).digest() + code)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _file_name() -> str:
    """Machines with other processors may share the folder."""
    import llvmlite
    import llvmlite.binding as llvm

    machine = llvm.get_process_triple(), llvm.get_host_cpu_name(), processor_features(), llvmlite.__version__
    return f"{_of_source()}-{_digest(machine)}.bin"


def processor_features() -> str:
    import llvmlite.binding as llvm

    try:
        return llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell them on every system
        return ""


@cache
def _of_source() -> str:
    return f"kernels-{_digest(list(_all_that_shapes_the_code()))}"


def _all_that_shapes_the_code() -> Iterator[object]:
    yield sys.version, [path.read_bytes() for path in sorted(_HERE.rglob("*.py"))]
    yield [(name, cls.fields) for name, cls in sorted(STRUCTS.items())]
    yield sorted(map(name_of, SUMS)), sorted(map(name_of, INLINED))
    for function in sorted([*KERNELS, *ENTRIES], key=name_of):
        code, around = function.__code__, function.__globals__
        constants = [around[name] for name in code.co_names if isinstance(around.get(name), int | float)]
        yield name_of(function), function.__annotations__, code.co_code, code.co_consts, code.co_names
        yield constants


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
