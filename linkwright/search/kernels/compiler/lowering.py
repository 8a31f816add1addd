"""Teaches numba the types and functions that `lanes` declares, by writing their LLVM instructions.

Loops that interpret a chain index their arrays by what they read from it, and the compiler does not vectorise those.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, make_attribute_wrapper, models, register_model

from linkwright.search.kernels.compiler import lanes
from linkwright.search.kernels.compiler.lanes import LANES

_VECTOR, _INDEX = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)


class _Lanes(types.Type):  # type: ignore[misc]
    pass


class _Reals(_Lanes):
    pass


class _Points(_Lanes):
    pass


class _Mask(_Lanes):
    pass


REALS, POINTS, MASK = _Reals("reals"), _Points("points"), _Mask("mask")
register_model(_Reals)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
register_model(_Mask)(lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(ir.IntType(1), LANES)))
register_model(_Points)(lambda manager, kind: models.StructModel(manager, kind, [("real", REALS), ("imag", REALS)]))
make_attribute_wrapper(_Points, "real", "real")
make_attribute_wrapper(_Points, "imag", "imag")


class _Call(NamedTuple):
    """One call that is being compiled."""

    context: Any
    builder: Any
    kinds: Sequence[Any]
    values: Sequence[Any]

    def parts(self, index: int) -> list[Any]:
        """An argument as one vector, or as two if it is complex."""
        kind, value, builder = self.kinds[index], self.values[index], self.builder
        if kind == POINTS:
            return [builder.extract_value(value, part) for part in range(2)]
        if isinstance(kind, types.Complex):
            return [self.spread(builder.extract_value(value, part)) for part in range(2)]
        return [value if isinstance(kind, _Lanes) else self.spread(self.number(index))]

    def vectors(self) -> list[Any]:
        return [part for index in range(len(self.kinds)) for part in self.parts(index)]

    def number(self, index: int) -> Any:
        return self.context.cast(self.builder, self.values[index], self.kinds[index], types.float64)

    def spread(self, number: Any) -> Any:
        vector = self.builder.insert_element(ir.Constant(_VECTOR, None), number, _INDEX(0))
        return self.shuffle(vector, vector, [0] * LANES)

    def shuffle(self, first: Any, second: Any, order: list[int]) -> Any:
        return self.builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INDEX, LANES), order))

    def joined(self, *parts: Any) -> Any:
        return parts[0] if len(parts) == 1 else cgutils.make_anonymous_struct(self.builder, parts)

    def intrinsic(self, name: str, *vectors: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(vectors))
        function = cgutils.get_or_insert_function(self.builder.module, kind, f"llvm.{name}.v{LANES}f64")
        return self.builder.call(function, vectors)

    def sum_of_products(self, a: Any, b: Any, c: Any, d: Any, negated: bool = False) -> Any:
        """a b + c d, or a b - c d."""
        product = self.builder.fmul(c, d)
        return self.intrinsic("fmuladd", a, b, self.builder.fneg(product) if negated else product)

    def addresses(self) -> list[Any]:
        """Of the vectors in the cell that is the first argument, or of the one at an index of an array."""
        kind, builder = self.kinds[0], self.builder
        if isinstance(kind, types.Record):
            start = builder.bitcast(self.values[0], _VECTOR.as_pointer())
            return [builder.gep(start, [_INDEX(part)]) for part in range(len(kind.fields))]
        data = self.context.make_array(kind)(self.context, builder, self.values[0]).data
        return [builder.bitcast(builder.gep(data, [self.values[1]]), _VECTOR.as_pointer())]


def _define(function: Any, result: Any, build: Callable[[_Call], Any]) -> None:
    """`result` is the type that the function returns, or gives that type from those of its arguments."""
    own = function.__module__ == lanes.__name__

    def generic(self: Any, kinds: Sequence[Any], keywords: Any) -> Any:
        if own or any(isinstance(kind, _Lanes) for kind in kinds):
            return signature(result if isinstance(result, types.Type) else result(*kinds), *kinds)
        return None

    def lower(context: Any, builder: Any, call: Any, values: Sequence[Any]) -> Any:
        return build(_Call(context, builder, call.args, values))

    infer_global(function)(type("Template", (AbstractTemplate,), {"generic": generic}))
    mixed = [(_Lanes,), (_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)]
    for pattern in [(types.VarArg(types.Any),)] if own else mixed:
        lower_builtin(function, *pattern)(lower)


def _widest(*kinds: Any) -> Any:
    return POINTS if any(kind == POINTS or isinstance(kind, types.Complex) for kind in kinds) else REALS


def _add_or_subtract(instruction: str) -> Callable[[_Call], Any]:
    def build(call: _Call) -> Any:
        pairs = zip(call.parts(0), call.parts(1), strict=True)
        return call.joined(*(getattr(call.builder, instruction)(*pair) for pair in pairs))

    return build


def _multiply(call: _Call) -> Any:
    first, second = call.parts(0), call.parts(1)
    if len(first) + len(second) < 4:
        return call.joined(*(call.builder.fmul(one, other) for one in first for other in second))
    a, b, c, d = *first, *second
    return call.joined(call.sum_of_products(a, c, b, d, negated=True), call.sum_of_products(a, d, b, c))


def _dot(call: _Call) -> Any:
    a, b, c, d = call.vectors()
    return call.sum_of_products(a, c, b, d)


def _cross(call: _Call) -> Any:
    a, b, c, d = call.vectors()
    return call.sum_of_products(a, d, b, c, negated=True)


def _extreme(comparison: str) -> Callable[[_Call], Any]:
    return lambda call: call.builder.select(call.builder.fcmp_ordered(comparison, *call.vectors()), *call.vectors())


def _lane(call: _Call) -> Any:
    return call.joined(*(call.builder.extract_element(part, call.values[1]) for part in call.parts(0)))


def _load(call: _Call) -> Any:
    return call.joined(*(call.builder.load(address, align=8) for address in call.addresses()))


def _store(call: _Call) -> None:
    for address, part in zip(call.addresses(), call.parts(-1), strict=True):
        call.builder.store(part, address, align=8)


def _accumulate(call: _Call) -> None:
    for address, part in zip(call.addresses(), call.parts(-1), strict=True):
        call.builder.store(call.builder.fadd(call.builder.load(address, align=8), part), address, align=8)


def _reals(call: _Call) -> Any:
    vector = call.parts(0)[0]
    for lane in range(1, len(call.values)):
        vector = call.builder.insert_element(vector, call.number(lane), _INDEX(lane))
    return vector


def _fractions(call: _Call) -> Any:
    quarters = call.builder.uitofp(call.builder.bitcast(call.values[0], ir.VectorType(ir.IntType(16), LANES)), _VECTOR)
    return call.intrinsic("fmuladd", quarters, *(ir.Constant(_VECTOR, [2.0**-bits] * LANES) for bits in (16, 17)))


def _transposed(call: _Call) -> Any:
    a, b, c, d = call.values
    pairs = [(call.shuffle(a, b, order), call.shuffle(c, d, order)) for order in ([0, 4, 2, 6], [1, 5, 3, 7])]
    rows = [call.shuffle(*pair, order) for order in ([0, 1, 4, 5], [2, 3, 6, 7]) for pair in pairs]
    return cgutils.pack_array(call.builder, rows)


def _total(call: _Call) -> Any:
    a, b, c, d = (call.builder.extract_element(call.values[0], _INDEX(lane)) for lane in range(LANES))
    return call.builder.fadd(call.builder.fadd(a, c), call.builder.fadd(b, d))


def _everywhere(call: _Call) -> Any:
    bits = ir.IntType(LANES)
    return call.builder.icmp_unsigned("==", call.builder.bitcast(call.values[0], bits), bits(-1))


for _operator, _in_place, _build in (
    (operator.add, operator.iadd, _add_or_subtract("fadd")),
    (operator.sub, operator.isub, _add_or_subtract("fsub")),
    (operator.mul, operator.imul, _multiply),
):
    _define(_operator, _widest, _build)
    _define(_in_place, _widest, _build)
_define(operator.truediv, REALS, lambda call: call.builder.fdiv(*call.vectors()))
_define(operator.neg, _widest, lambda call: call.joined(*map(call.builder.fneg, call.vectors())))
_define(operator.lt, MASK, lambda call: call.builder.fcmp_ordered("<", *call.vectors()))
_define(operator.gt, MASK, lambda call: call.builder.fcmp_ordered(">", *call.vectors()))
_define(operator.and_, MASK, lambda call: call.builder.and_(*call.values))
_define(operator.getitem, lambda kind, lane: types.complex128 if kind == POINTS else types.float64, _lane)
_define(abs, REALS, lambda call: call.intrinsic("fabs", *call.values))
_define(lanes.load, lambda cell: POINTS if len(cell.fields) == 2 else REALS, _load)
_define(lanes.load_at, REALS, _load)
_define(lanes.store, types.void, _store)
_define(lanes.store_at, types.void, _store)
_define(lanes.accumulate, types.void, _accumulate)
_define(lanes.reals, REALS, _reals)
_define(lanes.points, POINTS, lambda call: call.joined(*call.vectors()))
_define(lanes.fractions, REALS, _fractions)
_define(lanes.transposed, types.UniTuple(REALS, LANES), _transposed)
_define(lanes.total, types.float64, _total)
_define(lanes.everywhere, types.boolean, _everywhere)
_define(lanes.where, REALS, lambda call: call.builder.select(*call.vectors()))
_define(lanes.minimum, REALS, _extreme("<"))
_define(lanes.maximum, REALS, _extreme(">"))
_define(lanes.sqrt, REALS, lambda call: call.intrinsic("sqrt", *call.values))
_define(lanes.floor, REALS, lambda call: call.intrinsic("floor", *call.values))
_define(lanes.multiply_add, REALS, lambda call: call.intrinsic("fmuladd", *call.vectors()))
_define(lanes.conjugate, POINTS, lambda call: call.joined(call.parts(0)[0], call.builder.fneg(call.parts(0)[1])))
_define(lanes.dot, REALS, _dot)
_define(lanes.cross, REALS, _cross)
