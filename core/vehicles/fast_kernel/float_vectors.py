"""Sixteen float32 values at once for numba kernels.

They take + − × ÷, <, >, == and numpy's `where`, `any`, `minimum`, `maximum` and `sqrt`, so one
formula serves arrays in Python and vectors in a kernel. A plain number stands for sixteen of it.
numba's own vectoriser gives up on a loop that updates vehicles in place, and is slow to start on a
few dozen of them. LLVM gives this type one register with AVX-512, two with AVX and four with SSE or
NEON.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.containers import UniTuple
from numba.extending import lower_builtin, lower_cast, type_callable

from core import simd

WIDTH = 16

Vector: TypeAlias = Any
"""A value that exists only in compiled code."""

FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)


class _VectorType(types.Type):
    """The values as numba's type system sees them."""


class _MaskType(types.Type):
    """The result of comparing them. It takes & and ~."""


VECTOR = simd.register_vector(_VectorType, "FloatVector", FLOATS)
MASK = simd.register_vector(_MaskType, "FloatMask", _FLAGS)


def _broadcast(context: Any, builder: Any, kind: Any, _: Any, number: Any) -> Any:
    return simd.broadcast(builder, context.cast(builder, number, kind, types.float32), FLOATS)


lower_cast(types.Number, _VectorType)(_broadcast)


def _emitter(build: Callable[..., Any]) -> simd.Emitter:
    """Wrap `build(builder, *vectors)` so that plain numbers among its operands become vectors."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = [
            value if kind == MASK else context.cast(builder, value, kind, VECTOR)
            for kind, value in zip(signature.args, values, strict=True)
        ]
        return build(builder, *operands)

    return emit


def _define_operator(symbol: Callable[..., Any], result: Any, build: Callable[..., Any]) -> None:
    pairs = (_VectorType, _VectorType), (_VectorType, types.Number), (types.Number, _VectorType)
    simd.define_operator(symbol, pairs, result, _emitter(build))


_FAST = ("contract", "reassoc", "nsz", "nnan", "arcp")
"""LLVM may fuse and reorder the arithmetic, which changes only its rounding."""
_define_operator(operator.add, VECTOR, lambda builder, a, b: builder.fadd(a, b, flags=_FAST))
_define_operator(operator.sub, VECTOR, lambda builder, a, b: builder.fsub(a, b, flags=_FAST))
_define_operator(operator.mul, VECTOR, lambda builder, a, b: builder.fmul(a, b, flags=_FAST))
_define_operator(operator.truediv, VECTOR, lambda builder, a, b: builder.fdiv(a, b, flags=_FAST))
_define_operator(operator.lt, MASK, lambda builder, a, b: builder.fcmp_ordered("<", a, b))
_define_operator(operator.gt, MASK, lambda builder, a, b: builder.fcmp_ordered(">", a, b))
_define_operator(operator.eq, MASK, lambda builder, a, b: builder.fcmp_ordered("==", a, b))
simd.define_operator(
    operator.and_,
    [(_MaskType, _MaskType)],
    MASK,
    _emitter(lambda builder, *both: builder.and_(*both)),
)
simd.define_operator(
    operator.invert, [(_MaskType,)], MASK, _emitter(lambda builder, mask: builder.not_(mask))
)


def _chooser(comparison: str) -> Callable[..., Any]:
    """No value is ever NaN, and saying so lets LLVM choose with one instruction."""
    flags = ("nnan", "nsz")
    return lambda builder, a, b: builder.select(
        builder.fcmp_ordered(comparison, a, b, flags=flags), a, b, flags=flags
    )


_define_operator(np.minimum, VECTOR, _chooser("<"))
_define_operator(np.maximum, VECTOR, _chooser(">"))

type_callable(np.where)(lambda context: lambda mask, yes, no: VECTOR if mask == MASK else None)
lower_builtin(np.where, _MaskType, types.Any, types.Any)(
    _emitter(lambda builder, *values: builder.select(*values))
)
type_callable(np.sqrt)(lambda context: lambda value: VECTOR if value == VECTOR else None)
lower_builtin(np.sqrt, _VectorType)(
    _emitter(lambda builder, value: simd.call_llvm(builder, f"llvm.sqrt.v{WIDTH}f32", value))
)
type_callable(np.any)(lambda context: lambda mask: types.boolean if mask == MASK else None)
lower_builtin(np.any, _MaskType)(_emitter(simd.any_set))


def _look_up(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Pick for each half of a vector apart, which LLVM does in one instruction even with AVX2."""
    integer, half = ir.IntType(32), ir.VectorType(FLOATS.element, WIDTH // 2)
    table, halves = half(None), [half(None), half(None)]
    for index, entry in enumerate(cgutils.unpack_tuple(builder, values[0])):
        single = context.cast(builder, entry, signature.args[0].dtype, types.float32)
        table = builder.insert_element(table, single, integer(index))
    positions = builder.fptosi(values[1], ir.VectorType(integer, WIDTH))
    for side in 0, 1:
        own = ir.VectorType(integer, half.count)([side * half.count + n for n in range(half.count)])
        own_positions = builder.shuffle_vector(positions, positions, own)
        for index in map(integer, range(half.count)):
            entry = builder.extract_element(table, builder.extract_element(own_positions, index))
            halves[side] = builder.insert_element(halves[side], entry, index)
    return builder.shuffle_vector(*halves, positions.type(list(range(WIDTH))))


def define_look_up(function: Callable[..., Any]) -> None:
    """Make `function(table, positions)` pick from a tuple of up to eight numbers."""
    simd.define_operator(function, [(UniTuple, _VectorType)], VECTOR, _look_up)
