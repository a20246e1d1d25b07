"""Structs, arrays and callbacks in machine code. Each is one pointer, so a call costs next to nothing.

numba's own arrays are seven words and a count of references, and a tuple of them is passed word by word.
"""

from __future__ import annotations

import ctypes
import operator
from functools import cache
from typing import Any

from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from pipenet.kernels.compiler.vectors import NUMBER_LANES, like
from pipenet.kernels.linking import CALL, RELEASE
from pipenet.kernels.structs import ARRAYS, STRUCTS, Field, Struct, address_field
from pipenet.kernels.values import LANES

_POINTER = ir.IntType(8).as_pointer()
_NUMBERS = {"float": types.float64, "int": types.int64, "bool": types.boolean}
_DATA = object.__basicsize__
_SHAPE = _DATA + 2 * ctypes.sizeof(ctypes.c_void_p)
"""Where a numpy array keeps these. Every extension of numpy has both compiled in, so they cannot move."""


class StructType(types.Type):
    cls: type[Struct]

    def __init__(self, lanes: bool) -> None:
        self.lanes = lanes
        super().__init__(self.cls.__name__ + "InLanes" * lanes)


class ArrayType(types.Type):
    """A numpy array. With `lanes`, an item is a row. An index is never negative, and is never checked."""

    def __init__(self, item: Any, lanes: bool = False) -> None:
        self.stored, self.lanes = item, lanes
        super().__init__(f"array({item}{', in lanes' * lanes})")

    def item_at(self, index: Any) -> Any:
        return NUMBER_LANES if self.lanes and isinstance(index, types.Integer) else self.stored


class CallbackType(types.Callable):
    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        return types.none(*arguments).replace(recvr=self)

    def get_call_signatures(self) -> Any:
        return (), True

    def get_impl_key(self, signature: Any) -> Any:
        return CallbackType


register_model(ArrayType)(models.OpaqueModel)
register_model(CallbackType)(models.OpaqueModel)


@cache
def struct_family(cls: type[Struct]) -> type[StructType]:
    """A class for each struct, as numba finds methods by class."""
    family = type(cls.__name__, (StructType,), {"cls": cls})
    register_model(family)(models.OpaqueModel)
    return family


def type_of(field: Field, lanes: bool = False) -> Any:
    if field.kind in ARRAYS:
        return ArrayType(from_dtype(ARRAYS[field.kind]), lanes and _varies(field))
    if field.kind in STRUCTS:
        lanes = field.wrapper == "InLanes" or (lanes and _varies(field))
        kind = struct_family(STRUCTS[field.kind])(lanes)
        return ArrayType(kind) if field.wrapper == "list" else kind
    return _NUMBERS.get(field.kind) or CallbackType("Callback")


def _varies(field: Field) -> bool:
    if field.kind in STRUCTS:
        return any(map(_varies, STRUCTS[field.kind].fields.values()))
    return field.kind.startswith("Varying")


# The fields of a struct


@infer_getattr
class _Fields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, owner: StructType, name: str) -> Any:  # type: ignore[override]
        return type_of(owner.cls.fields[name], owner.lanes) if name in owner.cls.fields else None


@lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, owner: StructType, base: Any, name: str) -> Any:
    field = owner.cls.fields[name]
    offset = getattr(owner.cls, address_field(name) if field.kind in STRUCTS else name).offset
    if kind := _NUMBERS.get(field.kind):
        return _load(context, builder, kind, _at(builder, base, offset, context.get_data_type(kind)), "field")
    return _fixed(builder, _at(builder, base, offset, _POINTER))


@lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    """Only a number can be set."""
    (owner, given), (base, value) = signature.args, arguments
    kind = _NUMBERS[owner.cls.fields[name].kind]
    place = _at(builder, base, getattr(owner.cls, name).offset, context.get_data_type(kind))
    _store(context, builder, kind, context.cast(builder, value, given, kind), place, "field")


def _at(builder: Any, base: Any, offset: int, kind: Any) -> Any:
    return builder.bitcast(builder.gep(base, [ir.IntType(64)(offset)], inbounds=True), kind.as_pointer())


def _fixed(builder: Any, place: Any) -> Any:
    """Load what no kernel can change, so that a loop need not load it again."""
    value = builder.load(place)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _load(context: Any, builder: Any, kind: Any, place: Any, region: object) -> Any:
    return context.data_model_manager[kind].from_data(builder, _within(region, builder.load(place)))


def _store(context: Any, builder: Any, kind: Any, value: Any, place: Any, region: object) -> None:
    _within(region, builder.store(context.data_model_manager[kind].as_data(builder, value), place))


def _within(region: object, access: Any) -> Any:
    """Tell LLVM that fields and each type of array lie apart, so that a store to one leaves the others."""
    metadata, zero = access.module.add_metadata, ir.IntType(64)(0)
    node = metadata([str(region), metadata(["memory"]), zero])
    access.set_metadata("tbaa", metadata([node, node, zero]))
    return access


# The items of an array


@type_callable(len)
def _type_length(context: Any) -> Any:
    return lambda array: types.intp if isinstance(array, ArrayType) else None


@lower_builtin(len, ArrayType)
def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    shape = _fixed(builder, _at(builder, arguments[0], _SHAPE, cgutils.intp_t.as_pointer()))
    return _fixed(builder, shape)


@type_callable(operator.getitem)
def _type_get_item(context: Any) -> Any:
    return lambda array, index: array.item_at(index) if isinstance(array, ArrayType) else None


@type_callable(operator.setitem)
def _type_set_item(context: Any) -> Any:
    def typer(array: Any, index: Any, value: Any) -> Any:
        return types.none(array, index, array.item_at(index)) if isinstance(array, ArrayType) else None

    return typer


@lower_builtin(operator.getitem, ArrayType, types.Any)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, place = signature.args[0], _item(context, builder, signature, arguments)
    if signature.return_type != NUMBER_LANES:
        return _load(context, builder, array.stored, place, array.stored)
    row = _within(array.stored, builder.load(place, align=1))
    return row if array.stored == types.float64 else builder.sitofp(row, like(row, ir.DoubleType()))


@lower_builtin(operator.setitem, ArrayType, types.Any, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, place, value = signature.args[0], _item(context, builder, signature, arguments), arguments[2]
    if signature.args[2] != NUMBER_LANES:
        _store(context, builder, array.stored, value, place, array.stored)
    else:
        if array.stored != types.float64:
            value = builder.fptosi(value, like(value, context.get_data_type(array.stored)))
        _within(array.stored, builder.store(value, place, align=1))
    return context.get_dummy_value()


def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of an item, of a row of lanes, or of `[row, lane]`."""
    (array, kind), (base, index) = signature.args[:2], arguments[:2]
    stored = context.get_data_type(array.stored)
    data = _fixed(builder, _at(builder, base, _DATA, stored.as_pointer()))
    if isinstance(kind, types.Integer):
        kinds, indices = [kind], [index]
    else:
        kinds, indices = list(kind), cgutils.unpack_tuple(builder, index)
    row, *lane = (context.cast(builder, *pair, types.intp) for pair in zip(indices, kinds))
    if not array.lanes:
        return builder.gep(data, [row], inbounds=True)
    first = builder.gep(data, [builder.mul(row, row.type(LANES), flags=("nsw",))], inbounds=True)
    if lane:
        return builder.gep(first, lane, inbounds=True)
    return builder.bitcast(first, ir.VectorType(stored, LANES).as_pointer())


# Callbacks


@lower_builtin(CallbackType, CallbackType, types.VarArg(types.Any))
def _call_back(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """If it raises, every kernel returns at once, and the entry's caller gets the error."""
    module = builder.module
    call = cgutils.get_or_insert_function(module, ir.FunctionType(_POINTER, [_POINTER], var_arg=True), CALL)
    release = cgutils.get_or_insert_function(module, ir.FunctionType(ir.VoidType(), [_POINTER]), RELEASE)
    result = builder.call(call, [*arguments, _POINTER(None)])
    with builder.if_then(cgutils.is_null(builder, result), likely=False):
        context.call_conv.return_exc(builder)
    builder.call(release, [result])
    return context.get_dummy_value()
