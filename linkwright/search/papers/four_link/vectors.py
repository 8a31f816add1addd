"""Packed operations on the first `SHARED` numbers of an array. Loops this short are not vectorised by the compiler."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from linkwright.search.papers.four_link.layout import SHARED, Row

_REAL = ir.DoubleType()
_VECTOR = ir.VectorType(_REAL, SHARED)


def _address(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    return builder.bitcast(context.make_array(kind)(context, builder, array).data, _VECTOR.as_pointer())


def _load(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    return builder.load(_address(context, builder, kind, array), align=8)


def _spread(builder: Any, number: Any) -> Any:
    index = ir.IntType(32)
    vector = builder.insert_element(ir.Constant(_VECTOR, None), number, index(0))
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(index, SHARED), None))


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _clear(typing: Any, target: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(ir.Constant(_VECTOR, None), _address(context, builder, target, values[0]), align=8)

    return types.void(target), build


def _set_scaled(typing: Any, target: Any, factor: Any, source: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        product = builder.fmul(_spread(builder, values[1]), _load(context, builder, source, values[2]))
        builder.store(product, _address(context, builder, target, values[0]), align=8)

    return types.void(target, types.float64, source), build


def _add_scaled(typing: Any, target: Any, factor: Any, source: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        addend, before = _load(context, builder, source, values[2]), _load(context, builder, target, values[0])
        total = _call(builder, f"llvm.fmuladd.v{SHARED}f64", _VECTOR, _spread(builder, values[1]), addend, before)
        builder.store(total, _address(context, builder, target, values[0]), align=8)

    return types.void(target, types.float64, source), build


def _inner(typing: Any, first: Any, second: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        products = builder.fmul(_load(context, builder, first, values[0]), _load(context, builder, second, values[1]))
        parts = [builder.extract_element(products, ir.IntType(32)(index)) for index in range(SHARED)]
        while len(parts) > 1:  # a tree of sums in a fixed order
            parts.append(builder.fadd(parts.pop(0), parts.pop(0)))
        return parts[0]

    return types.float64(first, second), build


def _multiply_add(typing: Any, first: Any, second: Any, addend: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _call(builder, "llvm.fmuladd.f64", _REAL, *values)

    return types.float64(types.float64, types.float64, types.float64), build


clear = cast(Callable[[Row], None], intrinsic(_clear))
set_scaled = cast(Callable[[Row, float, Row], None], intrinsic(_set_scaled))
add_scaled = cast(Callable[[Row, float, Row], None], intrinsic(_add_scaled))
inner = cast(Callable[[Row, Row], float], intrinsic(_inner))
multiply_add = cast(Callable[[float, float, float], float], intrinsic(_multiply_add))
