"""Named numbers and arrays that Python and machine code share, in place.

A struct declares its fields by annotations. A field is a number, an array of one dimension, a `Callback`,
another struct, which may be None, or a list of structs. Whatever else it holds, kernels cannot see.
"""

from __future__ import annotations

import ctypes
import inspect
import re
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from pipenet.kernels.values import LANES

S = TypeVar("S", bound="Struct")

Codes = NDArray[np.int8]
Places = NDArray[np.int32]
"""Indices, at half the size of `Ints`."""
Varying = NDArray[np.float64]
VaryingCodes = NDArray[np.int8]
"""These two differ between scenarios: inside a struct that is `InLanes`, each item has one for each lane."""
InLanes = Annotated[S, LANES]
Callback = Callable[..., object]
"""A Python function, which a kernel may call with arrays."""

NUMBERS: dict[str, Any] = {"float": ctypes.c_double, "int": ctypes.c_int64, "bool": ctypes.c_bool}
ARRAYS: dict[str, Any] = {
    "Floats": np.dtype(np.float64),
    "Ints": np.dtype(np.intp),
    "Bools": np.dtype(np.bool_),
    "Codes": np.dtype(np.int8),
    "Places": np.dtype(np.int32),
    "Varying": np.dtype(np.float64),
    "VaryingCodes": np.dtype(np.int8),
}
STRUCTS: dict[str, type[Struct]] = {}
_CACHE_LINE = 64


class Field(NamedTuple):
    kind: str
    """The name of a number's or an array's type, `Callback`, or the name of a struct."""
    wrapper: str = ""
    """`list` or `InLanes`, for a struct."""

    @classmethod
    def of(cls, annotation: str) -> Field | None:
        wrapper, kind = re.fullmatch(r"(?:(list|InLanes)\[)?(.*?)\]?(?: \| None)?", annotation).groups("")  # type: ignore[union-attr]
        is_known = kind in NUMBERS or kind in ARRAYS or kind in STRUCTS or kind == "Callback"
        return cls(kind, wrapper) if is_known else None


class Struct(ctypes.Structure):
    fields: ClassVar[dict[str, Field]] = {}
    pointers: ClassVar[dict[str, Any]] = {}
    """The fields that are not numbers, each with its dtype if it is an array."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.pointers:
            self.__dict__[name] = value  # in a copy the field is a bare pointer, so this keeps it alive
            dtype = self.pointers[name]
            if dtype is None:
                self._point_to(name, value)
            elif value.dtype is not dtype or not value.flags.c_contiguous:
                require_array(value, self.fields[name].kind)
        _set(self, name, value)

    def _point_to(self, name: str, value: Any) -> None:
        field, address = self.fields[name], address_field(name)
        if field.wrapper == "list":
            self.__dict__[address] = np.array([_address(item, field) for item in value], np.uintp)
            _set(self, address, self.__dict__[address])
        elif field.kind in STRUCTS:
            _set(self, address, _address(value, field))

    def copy(self) -> Self:
        """Another that holds the same objects."""
        other = type(self).from_buffer_copy(self)
        vars(other).update(vars(self))
        return other


_set = ctypes.Structure.__setattr__


def struct(cls: type[S]) -> type[S]:
    """Lay out a struct's fields. Those of other structs must be declared before."""
    declared = {name: Field.of(text) for name, text in inspect.get_annotations(cls).items()}
    cls.fields = {name: field for name, field in declared.items() if field}
    cls.pointers = {name: ARRAYS.get(f.kind) for name, f in cls.fields.items() if f.kind not in NUMBERS}
    cls._fields_ = [
        (address_field(name), ctypes.py_object if field.wrapper == "list" else ctypes.c_void_p)
        if field.kind in STRUCTS
        else (name, NUMBERS.get(field.kind, ctypes.py_object))
        for name, field in cls.fields.items()
    ]
    STRUCTS[cls.__name__] = cls
    return cls


def address_field(name: str) -> str:
    """Where machine code finds the struct, or the list of them, that Python finds under `name`."""
    return f"address_of_{name}"


def require_array(value: Any, kind: str) -> None:
    """Machine code checks nothing, so what it is given is checked here."""
    if value.dtype != ARRAYS[kind] or not value.flags.c_contiguous:
        raise TypeError(f"a kernel needs {kind} with no gaps, not {value.dtype} in steps of {value.strides}")


def zeros(count: int, lanes: bool, dtype: Any = np.float64) -> Any:
    """A `Varying` array. In lanes it starts on a line of the cache, so that no item straddles two."""
    if not lanes:
        return np.zeros(count, dtype)
    size = count * LANES * np.dtype(dtype).itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    first = -room.ctypes.data % _CACHE_LINE
    return room[first : first + size].view(dtype).reshape(count, LANES)


def _address(value: Struct | None, field: Field) -> int | None:
    if value is not None and not isinstance(value, STRUCTS[field.kind]):
        raise TypeError(f"a kernel needs {field.kind}, not {type(value).__name__}")
    return None if value is None else ctypes.addressof(value)
