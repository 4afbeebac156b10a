"""A 512-bit word for numba kernels, with the operators & | ^ ~ + << >>.

A word is an LLVM vector of eight 64-bit integers. LLVM gives it one register with AVX-512, two
with AVX2 and four with NEON or SSE, so the same code gives the same bits everywhere. numba's own
loop vectoriser cannot keep a random generator's state in registers; this type can.

numba's cache does not notice edits to this file: delete `core/lattice/__pycache__` after one.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from core.lattice.counts import GROUPS

PARTS = 8
LANES = 64 * PARTS

Word: TypeAlias = Any
"""A value that exists only in compiled code."""

_INTEGER = ir.IntType(64)
_VECTOR = ir.VectorType(_INTEGER, PARTS)


class _WordType(types.Type):
    """The word as numba's type system sees it."""


_WORD = _WordType(name="WideWord")
register_model(_WordType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _repeat(builder: Any, value: Any, count: int) -> Any:
    start = ir.Constant(ir.VectorType(_INTEGER, count), None)
    first = builder.insert_element(start, value, ir.IntType(32)(0))
    return builder.shuffle_vector(
        first, start, ir.Constant(ir.VectorType(ir.IntType(32), count), None)
    )


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any, vector: Any) -> Any:
    """A pointer to `array[*index]`, a C-contiguous array whose last axis is one `vector`."""
    view = context.make_array(kind)(context, builder, array)
    offset = index[0]
    if len(index) == 2:
        offset = builder.add(builder.mul(offset, builder.extract_value(view.shape, 1)), index[1])
    return builder.gep(builder.bitcast(view.data, vector.as_pointer()), [offset])


def _define_operator(symbol: Callable[..., Any], instruction: str, shifts: bool = False) -> None:
    def typer(left: Any, right: Any) -> Any:
        fits = isinstance(right, types.Integer) if shifts else right == _WORD
        return _WORD if left == _WORD and fits else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        left, right = values
        if shifts:
            right = _repeat(builder, right, PARTS)
        return getattr(builder, instruction)(left, right)

    type_callable(symbol)(lambda context: typer)
    lower_builtin(symbol, _WordType, types.Integer if shifts else _WordType)(emit)


_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.xor, "xor")
_define_operator(operator.add, "add")
_define_operator(operator.lshift, "shl", shifts=True)
_define_operator(operator.rshift, "lshr", shifts=True)
type_callable(operator.invert)(lambda context: lambda word: _WORD if word == _WORD else None)
lower_builtin(operator.invert, _WordType)(
    lambda context, builder, signature, values: builder.xor(values[0], _VECTOR([-1] * PARTS))
)


def _filled(typing_context: Any, value: Any) -> Any:
    """filled(value): the word with `value` in each 64-bit part. 0 is no lane and −1 all lanes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _repeat(builder, values[0], PARTS)

    return _WORD(types.int64), emit


def _load(typing_context: Any, array: Any, row: Any, column: Any) -> Any:
    """load(array, row, column): a word of a uint64 array [rows, columns, PARTS]."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, array, values[0], values[1:], _VECTOR)
        return builder.load(address, align=8)

    return _WORD(array, types.int64, types.int64), emit


def _store(typing_context: Any, array: Any, row: Any, column: Any, word: Any) -> Any:
    """store(array, row, column, word): the reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, array, values[0], values[1:3], _VECTOR)
        builder.store(values[3], address, align=8)

    return types.none(array, types.int64, types.int64, _WORD), emit


def _any_lane(typing_context: Any, word: Any) -> Any:
    """any_lane(word): whether a bit is set."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parts = builder.icmp_unsigned("!=", values[0], _VECTOR(None))
        flags = builder.bitcast(parts, ir.IntType(PARTS))
        return builder.icmp_unsigned("!=", flags, flags.type(0))

    return types.boolean(_WORD), emit


def _tally(typing_context: Any, array: Any, row: Any, word: Any, weight: Any) -> Any:
    """tally(array, row, word, weight): add weight × each group's set bits to int64 array[row]."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        bits = LANES // GROUPS
        groups, sums = ir.VectorType(ir.IntType(bits), GROUPS), ir.VectorType(_INTEGER, GROUPS)
        count_bits = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(groups, [groups]), f"llvm.ctpop.v{GROUPS}i{bits}"
        )
        counted = builder.zext(builder.call(count_bits, [builder.bitcast(values[2], groups)]), sums)
        weighted = builder.mul(counted, _repeat(builder, values[3], GROUPS))
        address = _address(context, builder, array, values[0], values[1:2], sums)
        builder.store(builder.add(builder.load(address, align=8), weighted), address, align=8)

    return types.none(array, types.int64, _WORD, types.int64), emit


filled = intrinsic(_filled)
load = intrinsic(_load)
store = intrinsic(_store)
any_lane = intrinsic(_any_lane)
tally = intrinsic(_tally)
