"""From the kernels' source, by way of numba and LLVM, to one object file."""

from __future__ import annotations

import dis
from functools import wraps
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import types
from numba.extending import overload, overload_method

from pipenet.kernels.compiler import arithmetic, memory
from pipenet.kernels.linking import kinds_of, target_machine
from pipenet.kernels.registry import ENTRIES, INLINED, KERNELS, SUMS, name_of
from pipenet.kernels.structs import STRUCTS, Field

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
"""Kernels allocate nothing and raise nothing, so the code needs no part of numba to run."""


def machine_code() -> bytes:
    arithmetic.define()
    for function in KERNELS:
        _define(function)
    whole = llvm.parse_assembly("")
    for entry in ENTRIES:
        whole.link_in(_module_of(entry))
    exported = set(map(name_of, ENTRIES))
    for value in (*whole.functions, *whole.global_variables):
        if not value.is_declaration and value.name not in exported:
            value.linkage = "internal"
    return _optimised(whole)


def _options(function: Any) -> dict[str, Any]:
    """A kernel with no loop of its own is a formula, and goes whole into the loops that use it."""
    has_loop = any(step.opname == "FOR_ITER" or "BACKWARD" in step.opname for step in dis.Bytecode(function))
    freedoms = {"contract", "reassoc", "nsz"} if function in SUMS else {"contract"}
    return _OPTIONS | {"fastmath": freedoms, "forceinline": function in INLINED or not has_loop}


def _define(function: Any) -> None:
    """Let kernels call it."""
    owner, _, name = function.__qualname__.rpartition(".")
    settings: dict[str, Any] = {"jit_options": _options(function), "strict": False}
    if owner:
        define = overload_method(memory.struct_family(STRUCTS[owner]), name, **settings)
    else:
        define = overload(function, **settings)
    define(wraps(function)(lambda *arguments: function))


def _module_of(entry: Any) -> Any:
    """The entry as a C function of its own name, with all that it calls."""
    kinds, result_kind = kinds_of(entry)
    arguments = [memory.type_of(Field(kind)) for kind in kinds]
    result = types.none if result_kind == "None" else memory.type_of(Field(result_kind))
    dispatcher = numba.njit(result(*arguments), **_options(entry))(entry)
    (compiled,) = dispatcher.overloads.values()
    context, front = compiled.target_context, ir.Module()

    def in_c(kind: Any) -> Any:
        return context.get_argument_type(kind)

    signature = ir.FunctionType(in_c(result), map(in_c, arguments))
    builder = ir.IRBuilder(ir.Function(front, signature, name_of(entry)).append_basic_block())
    values = [
        context.data_model_manager[kind].from_argument(builder, value)
        for kind, value in zip(arguments, builder.function.args)
    ]
    callee = context.declare_function(front, compiled.fndesc)
    # It fails only where a callback has, and then Python holds the error.
    _, value = context.call_conv.call_function(builder, callee, result, arguments, values)
    builder.ret(context.data_model_manager[result].as_argument(builder, value))
    module = llvm.parse_assembly(dispatcher.inspect_llvm(tuple(arguments)))
    front.triple, front.data_layout = module.triple, module.data_layout
    module.link_in(llvm.parse_assembly(str(front)))
    return module


def _optimised(module: Any) -> bytes:
    machine = target_machine()
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    # A loop becomes vector code only after a check that its arrays do not overlap, and ours have many.
    llvm.set_option("", "-runtime-memory-check-threshold=128")
    # And only once a choice that holds for the whole loop, such as a law of friction, is made before it.
    llvm.set_option("", "-unswitch-threshold=2000")
    # The loops that are left are over the few neighbours of a node, where unrolling costs more than it saves.
    llvm.set_option("", "-unroll-runtime=0")
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = True
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return machine.emit_object(module)
