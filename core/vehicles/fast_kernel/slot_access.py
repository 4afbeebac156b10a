"""Teaches numba to read and write the fields of a `Slot` as attributes.

Slots are stored in blocks of sixteen, in which the sixteen values of a field lie side by side:

    cars = vector_at(memory.slots, 3)    # the slots 48 to 63
    cars.speed                           # a vector
    cars[5].leader.speed                 # a number
    choose(memory, 3, cars.speed > 0.0)  # and likewise for every block of vehicles
    for car in chosen(memory, blocks):   # the slots where that held, in order

Both `cars` and `car` are mere addresses, and each field lies at a fixed distance from them. A field
that names another slot holds the bytes from its own slot to that one. The functions here run only
while numba compiles.
"""

import operator
from typing import Any

from llvmlite import ir
from numba.core import cgutils, imputils, types
from numba.core.types.common import SimpleIteratorType
from numba.core.types.misc import CPointer, EphemeralPointer
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from core import simd
from core.vehicles.fast_kernel.float_vectors import FLOATS, MASK, VECTOR, WIDTH
from core.vehicles.fast_kernel.state import BLOCK_BYTES, BLOCKS_IN_A_WORD, FIELD_BYTES, FIELDS

_INTEGER, _BITS = ir.IntType(32), ir.IntType(64)
_ADDRESS = ir.IntType(8).as_pointer()


class _SlotType(types.Type):
    """One slot, as numba's type system sees it."""


class _BlockType(types.Type):
    """Sixteen slots."""


class _ChosenType(SimpleIteratorType):
    """An iterator over the chosen slots."""


_SLOT = simd.register_vector(_SlotType, "Slot", _ADDRESS)
_BLOCK = simd.register_vector(_BlockType, "SlotBlock", _ADDRESS)
_CHOSEN = _ChosenType("ChosenSlots", _SLOT)
_CHOSEN_STATE = [
    ("slots", _BLOCK),
    ("choices", CPointer(types.uint16)),
    ("blocks", types.int64),
    ("next_block", EphemeralPointer(types.int64)),
    ("bits_left", EphemeralPointer(types.uint64)),
]
register_model(_ChosenType)(lambda manager, kind: models.StructModel(manager, kind, _CHOSEN_STATE))


class _SlotFields(AttributeTemplate):  # type: ignore[misc]
    key = _SlotType

    def generic_resolve(self, kind: Any, name: str) -> Any:
        return {int: types.uint32, "Slot": _SLOT}.get(FIELDS[name], types.float32)


class _BlockFields(AttributeTemplate):  # type: ignore[misc]
    key = _BlockType

    def generic_resolve(self, kind: Any, name: str) -> Any:
        return None if FIELDS[name] == "Slot" else VECTOR


def _field(builder: Any, kind: Any, address: Any, name: str) -> Any:
    """Point at a field of one slot, or of a block."""
    stored = _INTEGER if FIELDS[name] in (int, "Slot") else FLOATS.element
    stored = ir.VectorType(stored, WIDTH) if kind == _BLOCK else stored
    offset = _INTEGER(list(FIELDS).index(name) * WIDTH * FIELD_BYTES)
    return builder.bitcast(builder.gep(address, [offset]), stored.as_pointer())


def _read(context: Any, builder: Any, kind: Any, address: Any, name: str) -> Any:
    """A block gives even its whole numbers as a vector of floats."""
    value = builder.load(_field(builder, kind, address, name), align=FIELD_BYTES)
    if FIELDS[name] == "Slot":
        return builder.gep(address, [value])
    return builder.sitofp(value, FLOATS) if kind == _BLOCK and FIELDS[name] is int else value


def _store(builder: Any, kind: Any, address: Any, name: str, value: Any) -> None:
    if FIELDS[name] == "Slot":
        value = builder.sub(builder.ptrtoint(value, _INTEGER), builder.ptrtoint(address, _INTEGER))
    builder.store(value, _field(builder, kind, address, name), align=FIELD_BYTES)


def _write(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    _store(builder, signature.args[0], values[0], name, values[1])


for _fields in _SlotFields, _BlockFields:
    infer_getattr(_fields)
    lower_getattr_generic(_fields.key)(_read)
    lower_setattr_generic(_fields.key)(_write)


def _slot_of_block(builder: Any, block: Any, number: Any) -> Any:
    return builder.gep(block, [builder.mul(number, number.type(FIELD_BYTES))])


def _slot_from(builder: Any, block: Any, number: Any) -> Any:
    """The slot so many after a block's first, which may lie in a later block."""
    later = builder.mul(builder.udiv(number, number.type(WIDTH)), number.type(BLOCK_BYTES))
    within = builder.urem(number, number.type(WIDTH))
    return _slot_of_block(builder, builder.gep(block, [later]), within)


def _next_chosen(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    """The processor cannot foresee where a loop over chosen slots ends, and each surprise costs as
    much as a few vehicles do. So the choices are read as words, of several blocks each."""
    slots, choices, blocks, next_block, bits_left = cgutils.unpack_tuple(builder, values[0], 5)
    check, refill, done = (builder.append_basic_block() for _ in range(3))
    builder.branch(check)
    with builder.goto_block(check):
        block, bits = builder.load(next_block), builder.load(bits_left)
        has_bits = builder.icmp_unsigned("!=", bits, _BITS(0))
        with builder.if_then(has_bits, likely=True):
            builder.branch(done)
        builder.cbranch(builder.icmp_signed("<", block, blocks), refill, done)
    with builder.goto_block(refill):
        word = builder.bitcast(builder.gep(choices, [block]), _BITS.as_pointer())
        builder.store(builder.load(word, align=2), bits_left)
        builder.store(builder.add(block, _BITS(BLOCKS_IN_A_WORD)), next_block)
        builder.branch(check)
    builder.position_at_end(done)
    result.set_valid(has_bits)
    with builder.if_then(has_bits):
        builder.store(builder.and_(bits, builder.sub(bits, _BITS(1))), bits_left)
        first = builder.mul(builder.sub(block, _BITS(BLOCKS_IN_A_WORD)), _BITS(BLOCK_BYTES))
        number = builder.cttz(bits, cgutils.true_bit)
        result.yield_(_slot_from(builder, builder.gep(slots, [first]), number))


simd.define_operator(
    operator.getitem,
    [(_BlockType, types.Integer)],
    _SLOT,
    lambda context, builder, signature, values: _slot_of_block(builder, *values),
)
lower_builtin("iternext", _ChosenType)(
    imputils.iternext_impl(imputils.RefType.UNTRACKED)(_next_chosen)
)
lower_builtin(operator.is_, _SlotType, _SlotType)(
    lambda context, builder, signature, values: builder.icmp_unsigned("==", *values)
)


def _block(context: Any, builder: Any, signature: Any, array: Any, number: Any) -> Any:
    start = context.make_array(signature.args[0])(context, builder, array).data
    return builder.gep(start, [builder.mul(number, number.type(BLOCK_BYTES))])


def _vector_at(typing_context: Any, slots: Any, number: Any) -> Any:
    """vector_at(slots, number): that block of an array of bytes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _block(context, builder, signature, *values)

    return _BLOCK(slots, types.int64), emit


def _slot_at(typing_context: Any, slots: Any, number: Any) -> Any:
    """slot_at(slots, number): that slot of an array of bytes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array, slot = values
        return _slot_from(builder, _block(context, builder, signature, array, slot.type(0)), slot)

    return _SLOT(slots, types.int64), emit


def _copy_slot(typing_context: Any, source: Any, target: Any) -> Any:
    """copy_slot(source, target): give the target every field of the source."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        for name in FIELDS:
            _store(builder, _SLOT, values[1], name, _read(context, builder, _SLOT, values[0], name))

    return types.none(_SLOT, _SLOT), emit


def _leaders_rears(typing_context: Any, block: Any) -> Any:
    """leaders_rears(block): the vector of each slot's `leader.rear`, which may lie anywhere.

    It fills a register from sixteen places, which is quicker than storing the values first.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rears = FLOATS(None)
        for number in map(_INTEGER, range(WIDTH)):
            slot = _slot_of_block(builder, values[0], number)
            leader = _read(context, builder, _SLOT, slot, "leader")
            rear = _read(context, builder, _SLOT, leader, "rear")
            rears = builder.insert_element(rears, rear, number)
        return rears

    return VECTOR(_BLOCK), emit


def _array_start(context: Any, builder: Any, kind: Any, memory: Any, name: str) -> Any:
    index = kind.fields.index(name)
    return context.make_array(kind[index])(
        context, builder, builder.extract_value(memory, index)
    ).data


def _choose(typing_context: Any, memory: Any, number: Any, mask: Any) -> Any:
    """choose(memory, number, mask): note those slots of a block for which the mask holds."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        choices = _array_start(context, builder, memory, values[0], "choices")
        bits = builder.bitcast(values[2], ir.IntType(WIDTH))
        builder.store(bits, builder.gep(choices, [values[1]]))

    return types.none(memory, types.int64, MASK), emit


def _chosen(typing_context: Any, memory: Any, blocks: Any) -> Any:
    """chosen(memory, blocks): the vehicles that `choose` last noted in the blocks before that."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        slots = _array_start(context, builder, memory, values[0], "slots")
        choices = _array_start(context, builder, memory, values[0], "choices")
        # The last word may reach past the blocks, where older choices lie.
        beyond = builder.bitcast(builder.gep(choices, [values[1]]), _BITS.as_pointer())
        builder.store(_BITS(0), beyond, align=2)
        first = builder.extract_value(values[0], memory.fields.index("first_block"))
        counters = [cgutils.alloca_once_value(builder, value) for value in (first, _BITS(0))]
        return cgutils.make_anonymous_struct(builder, [slots, choices, values[1], *counters])

    return _CHOSEN(memory, types.int64), emit


leaders_rears = intrinsic(_leaders_rears)
choose = intrinsic(_choose)
chosen = intrinsic(_chosen)
vector_at = intrinsic(_vector_at)
slot_at = intrinsic(_slot_at)
copy_slot = intrinsic(_copy_slot)
