"""The machine form of `values.py`, and Python's operators on lanes."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from pipenet.kernels import values
from pipenet.kernels.compiler import elementary
from pipenet.kernels.compiler.vectors import NUMBER_LANES, TRUTH_LANES, Vector, built_in

Emitter = Callable[..., Any]
"""From a builder and the arguments' values to the result's."""
_FUSED = ("contract",)
_ARITHMETIC = {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}
_COMPARISONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}


def define() -> None:
    _define_operators()
    _define_choices()
    _of_numbers(values.sqrt, lambda builder, x: built_in(builder, "sqrt", x))
    _of_numbers(values.log, elementary.log)
    _of_numbers(values.exp, elementary.exp)
    _of_numbers(values.power, elementary.power)


def _define_operators() -> None:
    for name, instruction in _ARITHMETIC.items():
        for function in getattr(operator, name), getattr(operator, f"i{name}"):
            _binary(function, NUMBER_LANES, NUMBER_LANES, instruction, flags=_FUSED)
    for name, sign in _COMPARISONS.items():
        _binary(getattr(operator, name), NUMBER_LANES, TRUTH_LANES, "fcmp_ordered", sign)
    _binary(operator.ne, NUMBER_LANES, TRUTH_LANES, "fcmp_unordered", "!=")
    for function, instruction in (operator.and_, "and_"), (operator.or_, "or_"):
        _binary(function, TRUTH_LANES, TRUTH_LANES, instruction)
    _unary(operator.neg, lambda builder, x: builder.fneg(x))
    _unary(abs, lambda builder, x: built_in(builder, "fabs", x))


def _binary(
    function: Any, operands: Vector, result: Vector, instruction: str, *sign: str, **flags: Any
) -> None:
    def typer(left: Any, right: Any) -> Any:
        return result(operands, operands) if operands in (left, right) else None

    type_callable(function)(lambda context: typer)
    lower_builtin(function, operands, operands)(
        lambda context, builder, signature, pair: getattr(builder, instruction)(*sign, *pair, **flags)
    )


def _unary(function: Any, emit: Emitter) -> None:
    type_callable(function)(lambda context: lambda value: value if value == NUMBER_LANES else None)
    lower_builtin(function, NUMBER_LANES)(lambda context, builder, signature, one: emit(builder, *one))


def _of_numbers(function: Any, emit: Emitter) -> None:
    """A function of doubles, in lanes if any argument is."""
    count = function.__code__.co_argcount

    def signature(*kinds: Any) -> Any:
        kind = NUMBER_LANES if NUMBER_LANES in kinds else types.float64
        return kind(*[kind] * count)

    typer = (lambda x: signature(x)) if count == 1 else (lambda x, y: signature(x, y))
    _define_function(function, typer, emit)


def _define_function(function: Any, typer: Any, emit: Emitter) -> None:
    type_callable(function)(lambda context: typer)
    lower_builtin(function, types.VarArg(types.Any))(
        lambda context, builder, signature, arguments: emit(builder, *arguments)
    )


def _define_choices() -> None:
    def of_where(holds: Any, value: Any, otherwise: Any) -> Any:
        is_truth = isinstance(value, types.Boolean) or value == TRUTH_LANES
        if any(isinstance(kind, Vector) for kind in (holds, value, otherwise)):
            kind: Any = TRUTH_LANES if is_truth else NUMBER_LANES
            return kind(TRUTH_LANES, kind, kind)
        is_whole = isinstance(value, types.Integer) and isinstance(otherwise, types.Integer)
        kind = types.boolean if is_truth else types.int64 if is_whole else types.float64
        return kind(types.boolean, kind, kind)

    def any_of(builder: Any, holds: Any) -> Any:
        if not isinstance(holds.type, ir.VectorType):
            return holds
        bits = ir.IntType(values.LANES)
        return builder.icmp_unsigned("!=", builder.bitcast(holds, bits), bits(0))

    def in_lane(builder: Any, value: Any, lane: Any) -> Any:
        return builder.extract_element(value, lane) if isinstance(value.type, ir.VectorType) else value

    _define_function(values.where, of_where, lambda builder, *arguments: builder.select(*arguments))
    _define_function(values.not_, lambda holds: holds, lambda builder, holds: builder.not_(holds))
    _define_function(values.any_of, lambda holds: types.boolean, any_of)
    _define_function(values.in_lane, lambda value, lane: getattr(value, "item", value), in_lane)
    _of_numbers(values.maximum, lambda b, x, least: b.select(b.fcmp_ordered("<", x, least), least, x))
    _of_numbers(values.minimum, lambda b, x, most: b.select(b.fcmp_ordered(">", x, most), most, x))
