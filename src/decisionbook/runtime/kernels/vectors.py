"""Many lanes as one value, for kernels whose loops the compiler vectorises badly on its own.

Operators work lane by lane, and a plain number stands for itself in every lane. A vector's width is
a multiple of 16, and the processor's own changes no bit. `where`, `multiply_add`, `square_root`,
`cast` and `reinterpret` take plain numbers too, so that one formula serves both.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

_PIECE = 16  # lanes. LLVM takes vectors of other widths apart, so ours are arrays of these.
_INDEX = ir.IntType(32)
_intrinsic: Any = intrinsic  # whose first argument callers do not pass
Emitter = Callable[..., Any]  # from a builder and a piece of each operand to a piece of the result


class _Vector(types.Type):
    def __init__(self, lane: Any, width: int) -> None:
        if width % _PIECE:
            raise ValueError(f"a vector's width must be a multiple of {_PIECE}, not {width}")
        self.lane, self.width, self.pieces = lane, width, range(width // _PIECE)
        super().__init__(f"Vector({lane}, {width})")


@register_model(_Vector)
class _InRegisters(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        piece = ir.VectorType(manager.lookup(kind.lane).get_value_type(), _PIECE)
        super().__init__(manager, kind, ir.ArrayType(piece, len(kind.pieces)))


def _shared(*kinds: Any) -> Any:
    """The type of the first vector among some operands, if there is one."""
    return next((kind for kind in kinds if isinstance(kind, _Vector)), None)


def _shaped(like: Any, lane: Any) -> Any:
    return _Vector(lane, like.width) if isinstance(like, _Vector) else lane


def _lane(kind: Any) -> Any:
    return kind.lane if isinstance(kind, _Vector) else kind


def _shuffle(builder: Any, piece: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(piece, piece, ir.VectorType(_INDEX, len(order))(order))


def _split(builder: Any, value: Any, kind: _Vector) -> list[Any]:
    """A vector's pieces, or as many pieces that are full of a number."""
    if isinstance(value.type, ir.ArrayType):
        return [builder.extract_value(value, index) for index in kind.pieces]
    first = builder.insert_element(ir.VectorType(value.type, _PIECE)(None), value, _INDEX(0))
    return len(kind.pieces) * [_shuffle(builder, first, _PIECE * [0])]


def _join(builder: Any, pieces: list[Any]) -> Any:
    return cgutils.pack_array(builder, pieces)


def _lanewise(emit: Emitter, lane: Any) -> Callable[..., Any]:
    """Numba's code generator for `emit`. Plain numbers among the operands become of type `lane`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = [
            context.cast(builder, value, given, lane) if isinstance(given, types.Number) else value
            for value, given in zip(values, signature.args, strict=True)
            if not isinstance(given, types.NumberClass)
        ]
        if not (kind := _shared(*signature.args)):
            return emit(builder, *operands)
        pieces = zip(*(_split(builder, value, kind) for value in operands), strict=True)
        return _join(builder, [emit(builder, *each) for each in pieces])

    return generate


def _define(function: Any, emitter: Callable[[Any], Emitter], result_lane: Any = None) -> None:
    """Give vectors a function of two operands. `emitter` is told the type of their lanes."""

    def result(a: Any, b: Any) -> Any:
        kind = _shared(a, b)
        return kind and _shaped(kind, result_lane or kind.lane)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lane = _shared(*signature.args).lane
        return _lanewise(emitter(lane), lane)(context, builder, signature, values)

    type_callable(function)(lambda _context: result)
    for operands in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(function, *operands)(generate)


def _instruction(floats: str, unsigned: str = "", signed: str = "") -> Callable[[Any], Emitter]:
    names = {types.float32: floats, types.uint32: unsigned, types.int32: signed or unsigned}
    return lambda lane: getattr(ir.IRBuilder, names[lane])


def _comparison(sign: str) -> Callable[[Any], Emitter]:
    compare = _instruction("fcmp_ordered", "icmp_unsigned", "icmp_signed")
    return lambda lane: lambda builder, a, b: compare(lane)(builder, sign, a, b)


def _extreme(sign: str) -> Callable[[Any], Emitter]:
    compare = _comparison(sign)
    return lambda lane: lambda builder, a, b: builder.select(compare(lane)(builder, a, b), a, b)


_define(operator.add, _instruction("fadd", "add"))
_define(operator.sub, _instruction("fsub", "sub"))
_define(operator.mul, _instruction("fmul", "mul"))
_define(operator.truediv, _instruction("fdiv"))
_define(operator.and_, _instruction("", "and_"))
_define(operator.or_, _instruction("", "or_"))
_define(operator.xor, _instruction("", "xor"))
_define(operator.lshift, _instruction("", "shl"))
_define(operator.rshift, _instruction("", "lshr", "ashr"))
_define(operator.lt, _comparison("<"), types.boolean)
_define(operator.gt, _comparison(">"), types.boolean)
_define(min, _extreme("<"))
_define(max, _extreme(">"))


def _addresses(context: Any, builder: Any, array: Any, kind: _Vector, values: Any) -> list[Any]:
    start = builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
    first = builder.bitcast(start, context.get_value_type(kind).element.as_pointer())
    return [builder.gep(first, [_INDEX(index)]) for index in kind.pieces]


@_intrinsic(prefer_literal=True)
def load(_context: Any, array: Any, _start: Any, width: Any) -> Any:
    """A constant number of values, from a contiguous array taken as flat. No bound is checked."""
    kind = _Vector(array.dtype, width.literal_value)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        addresses = _addresses(context, builder, array, kind, values)
        return _join(builder, [builder.load(address, align=4) for address in addresses])

    return kind(array, types.intp, width), generate


@_intrinsic
def store(_context: Any, array: Any, _start: Any, vector: Any) -> Any:
    """The reverse of `load`."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        addresses = _addresses(context, builder, array, vector, values)
        for piece, address in zip(_split(builder, values[2], vector), addresses, strict=True):
            builder.store(piece, address, align=4)

    return types.void(array, types.intp, _Vector(array.dtype, vector.width)), generate


@_intrinsic(prefer_literal=True)
def spread(_context: Any, number: Any, width: Any) -> Any:
    """A vector with this number in every lane."""
    kind = _Vector(number, width.literal_value)

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _join(builder, _split(builder, values[0], kind))

    return kind(number, width), generate


@_intrinsic
def true_lanes(_context: Any, truths: Any) -> Any:
    """A whole number with a bit for each of at most 48 lanes that is true, so 0 if none is."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = ir.IntType(64)(0)
        for index, piece in enumerate(_split(builder, values[0], truths)):
            some = builder.zext(builder.bitcast(piece, ir.IntType(_PIECE)), bits.type)
            bits = builder.or_(bits, builder.shl(some, bits.type(index * _PIECE)))
        return bits

    return types.int64(truths), generate


first_lane: Any = trailing_zeros  # of those that `true_lanes` gives


@_intrinsic
def total(_context: Any, vector: Any) -> Any:
    """The sum of the lanes, in a fixed order."""
    add = _instruction("fadd", "add")(vector.lane)

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        sums = reduce(partial(add, builder), _split(builder, values[0], vector))
        while half := sums.type.count // 2:
            halves = (_shuffle(builder, sums, [*range(at, at + half)]) for at in (0, half))
            sums = add(builder, *halves)
        return builder.extract_element(sums, _INDEX(0))

    return vector.lane(vector), generate


@_intrinsic
def where(_context: Any, truths: Any, yes: Any, no: Any) -> Any:
    lane = _lane(_shared(yes, no) or yes)
    return _shaped(truths, lane)(truths, yes, no), _lanewise(ir.IRBuilder.select, lane)


def _on_floats(name: str, *operands: Any) -> Any:
    """The signature and the code of a call to one of LLVM's own functions."""
    kind = _shared(*operands) or types.float32
    suffix = f"v{_PIECE}f32" if isinstance(kind, _Vector) else "f32"

    def emit(builder: Any, *given: Any) -> Any:
        shape = ir.FunctionType(given[0].type, [each.type for each in given])
        return builder.call(builder.module.declare_intrinsic(f"{name}.{suffix}", fnty=shape), given)

    return kind(*operands), _lanewise(emit, types.float32)


@_intrinsic
def multiply_add(_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a · b + c in one rounding, on every processor with FMA.

    It is written out, so that the compiler's choice of what to fuse cannot differ between them.
    """
    return _on_floats("llvm.fmuladd", a, b, c)


@_intrinsic
def square_root(_context: Any, x: Any) -> Any:
    return _on_floats("llvm.sqrt", x)


def _to_type(instruction: str, lane: Any) -> Emitter:
    def emit(builder: Any, value: Any) -> Any:
        one = ir.FloatType() if lane == types.float32 else _INDEX
        wanted = ir.VectorType(one, _PIECE) if isinstance(value.type, ir.VectorType) else one
        return getattr(builder, instruction)(value, wanted)

    return emit


@_intrinsic
def cast(_context: Any, value: Any, to: Any) -> Any:
    """A whole number as an int32 or a uint32, or an int32 as a float32.

    Numba widens plain whole numbers to 64 bits at every operation, and this takes them back.
    """
    lane = to.instance_type
    emit = _to_type("sitofp" if lane == types.float32 else "bitcast", lane)
    return _shaped(value, lane)(value, to), _lanewise(emit, types.int32)


@_intrinsic
def reinterpret(_context: Any, value: Any, to: Any) -> Any:
    """The same 32 bits, as another type."""
    lane = to.instance_type
    return _shaped(value, lane)(value, to), _lanewise(_to_type("bitcast", lane), _lane(value))
