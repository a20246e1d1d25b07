"""The types of a value that has a number in each lane: LLVM's vectors."""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import lower_cast, models, register_model

from pipenet.kernels.values import LANES


class Vector(types.Type):
    """A single value that meets one of these stands for the same in every lane."""

    def __init__(self, item: Any, singles: Any) -> None:
        self.item, self._singles = item, singles
        super().__init__(f"lanes({item})")

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, self._singles) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, self._singles) else None


NUMBER_LANES = Vector(types.float64, types.Number)
TRUTH_LANES = Vector(types.boolean, types.Boolean)


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(manager[kind.item].get_value_type(), LANES))


@lower_cast(types.Number, Vector)
@lower_cast(types.Boolean, Vector)
def _in_every_lane(context: Any, builder: Any, single: Any, kind: Vector, value: Any) -> Any:
    value = context.cast(builder, value, single, kind.item)
    vector = ir.Constant(context.get_value_type(kind), None)
    for lane in range(LANES):
        vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
    return vector


def like(value: Any, item: Any) -> Any:
    """The LLVM type `item`, in lanes if `value` is."""
    return ir.VectorType(item, LANES) if isinstance(value.type, ir.VectorType) else item


def constant(kind: Any, value: float) -> Any:
    return ir.Constant(kind, [kind.element(value)] * LANES if isinstance(kind, ir.VectorType) else value)


def built_in(builder: Any, name: str, value: Any) -> Any:
    """One of LLVM's own functions of a double, such as `sqrt`."""
    suffix = f"v{LANES}f64" if isinstance(value.type, ir.VectorType) else "f64"
    full_name, module = f"llvm.{name}.{suffix}", builder.module
    signature = ir.FunctionType(value.type, [value.type])
    return builder.call(module.globals.get(full_name) or ir.Function(module, signature, full_name), [value])
