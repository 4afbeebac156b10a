"""Eight float32 values at once for numba kernels, with + − × ÷, < and >.

numba's own vectoriser gives up on a loop that updates vehicles in place, and is slow to start on
a few dozen of them. LLVM gives this type one register with AVX and two with SSE or NEON. A plain
number stands for eight of itself.

numba's cache does not notice edits to this file: delete `core/vehicles/__pycache__` after one.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8

Vector: TypeAlias = Any
"""A value that exists only in compiled code."""

_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)


class _VectorType(types.Type):
    """The values as numba's type system sees them."""


class _MaskType(types.Type):
    """The result of comparing them."""


_VECTOR, _MASK = _VectorType(name="FloatVector"), _MaskType(name="FloatMask")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))
register_model(_MaskType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLAGS))


def _operands(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    def spread(kind: Any, value: Any) -> Any:
        if kind in (_VECTOR, _MASK):
            return value
        single = context.cast(builder, value, kind, types.float32)
        first = builder.insert_element(_FLOATS(None), single, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))

    return [spread(kind, value) for kind, value in zip(kinds, values, strict=True)]


def _emitter(build: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, signature, values: build(
        builder, *_operands(context, builder, signature.args, values)
    )


def _define_operator(symbol: Callable[..., Any], result: Any, build: Callable[..., Any]) -> None:
    def typer(left: Any, right: Any) -> Any:
        return result if _VECTOR in (left, right) else None

    type_callable(symbol)(lambda context: typer)
    for pair in (_VectorType,) * 2, (_VectorType, types.Number), (types.Number, _VectorType):
        lower_builtin(symbol, *pair)(_emitter(build))


_FUSED = ("contract",)
_define_operator(operator.add, _VECTOR, lambda builder, a, b: builder.fadd(a, b, flags=_FUSED))
_define_operator(operator.sub, _VECTOR, lambda builder, a, b: builder.fsub(a, b, flags=_FUSED))
_define_operator(operator.mul, _VECTOR, lambda builder, a, b: builder.fmul(a, b, flags=_FUSED))
_define_operator(operator.truediv, _VECTOR, lambda builder, a, b: builder.fdiv(a, b))
_define_operator(operator.lt, _MASK, lambda builder, a, b: builder.fcmp_ordered("<", a, b))
_define_operator(operator.gt, _MASK, lambda builder, a, b: builder.fcmp_ordered(">", a, b))


def _where(typing_context: Any, mask: Any, yes: Any, no: Any) -> Any:
    """where(mask, yes, no), as in numpy."""
    return _VECTOR(mask, yes, no), _emitter(lambda builder, *values: builder.select(*values))


def _chooser(comparison: str) -> Callable[..., Any]:
    def choose(typing_context: Any, left: Any, right: Any) -> Any:
        return _VECTOR(left, right), _emitter(
            lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)
        )

    return choose


def _root(typing_context: Any, vector: Any) -> Any:
    """root(vector): square roots."""

    def build(builder: Any, value: Any) -> Any:
        kind, name = ir.FunctionType(_FLOATS, [_FLOATS]), f"llvm.sqrt.v{WIDTH}f32"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [value])

    return _VECTOR(vector), _emitter(build)


def _any_of(typing_context: Any, mask: Any) -> Any:
    """any_of(mask): whether a comparison held anywhere."""

    def build(builder: Any, flags: Any) -> Any:
        bits = builder.bitcast(flags, ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), _emitter(build)


def _address(context: Any, builder: Any, kind: Any, array: Any, row: Any, column: Any) -> Any:
    view = context.make_array(kind)(context, builder, array)
    offset = builder.add(builder.mul(row, builder.extract_value(view.shape, 1)), column)
    return builder.bitcast(builder.gep(view.data, [offset]), _FLOATS.as_pointer())


def _load(typing_context: Any, array: Any, row: Any, column: Any) -> Any:
    """load(array, row, column): array[row, column : column + WIDTH], C-contiguous float32."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=4)

    return _VECTOR(array, types.int64, types.int64), emit


def _store(typing_context: Any, array: Any, row: Any, column: Any, vector: Any) -> Any:
    """store(array, row, column, vector): the reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[3], _address(context, builder, array, *values[:3]), align=4)

    return types.none(array, types.int64, types.int64, _VECTOR), emit


where = intrinsic(_where)
least = intrinsic(_chooser("<"))
most = intrinsic(_chooser(">"))
root = intrinsic(_root)
any_of = intrinsic(_any_of)
load = intrinsic(_load)
store = intrinsic(_store)
