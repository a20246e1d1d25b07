"""Makes machine code callable. That takes only llvmlite, which loads in a tenth of numba's time."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from functools import partial
from typing import Any

from pipenet.kernels.registry import ENTRIES, name_of
from pipenet.kernels.store import processor_features
from pipenet.kernels.structs import ARRAYS, NUMBERS, STRUCTS, require_array

CALL, RELEASE = "PyObject_CallFunctionObjArgs", "Py_DecRef"
"""All that machine code asks of Python."""
_ENGINES: list[Any] = []
"""Each owns the memory of the code that it has linked."""


def target_machine() -> Any:
    """This processor, with all its vector instructions."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
    return target.create_target_machine(
        llvm.get_host_cpu_name(), processor_features(), 3, relocation, "jitdefault", jit=True
    )


def linked(code: bytes) -> dict[Any, Callable[..., Any]]:
    """The machine form of each entry."""
    import llvmlite.binding as llvm

    for name in CALL, RELEASE:
        llvm.add_symbol(name, ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _ENGINES.append(engine)
    return {entry: _callable(entry, engine.get_function_address(name_of(entry))) for entry in ENTRIES}


def kinds_of(entry: Any) -> tuple[list[str], str]:
    """Of its arguments, and of its result."""
    *arguments, result = entry.__annotations__.values()
    return arguments, result


def _callable(entry: Any, address: int) -> Callable[..., Any]:
    """It keeps the interpreter's lock, and so raises whatever a callback has raised."""
    arguments, result = kinds_of(entry)
    return ctypes.PYFUNCTYPE(NUMBERS.get(result), *map(_argument_type, arguments))(address)


def _argument_type(kind: str) -> Any:
    if kind in ARRAYS:
        return type(kind, (), {"from_param": partial(_as_argument, kind, ARRAYS[kind])})
    return ctypes.POINTER(STRUCTS[kind]) if kind in STRUCTS else NUMBERS[kind]


def _as_argument(kind: str, dtype: Any, array: Any) -> ctypes.py_object:
    if array.dtype is not dtype or not array.flags.c_contiguous:
        require_array(array, kind)
    return ctypes.py_object(array)
