"""A few operations on a fixed number of 32-bit integers at once, for compiled code.

LLVM unrolls a short loop of known length into scalar code, so these spell the vector out. A machine
with narrower registers takes several instructions for each.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from derand.parallel.numba_internals import cell_address

WIDTH = 16

_VECTOR = ir.VectorType(ir.IntType(32), WIDTH)


def _vector_at(context: Any, builder: Any, signature: Any, arguments: Any, offset: int = 0) -> Any:
    cell = builder.gep(
        cell_address(context, builder, signature, arguments), [ir.IntType(64)(offset)]
    )
    return builder.bitcast(cell, _VECTOR.as_pointer())


def _repeated(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _VECTOR(None))


@intrinsic
def fill_vector(_: Any, array: Any, at: Any, value: Any) -> Any:
    """`array[at : at + WIDTH] = value`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        target = _vector_at(context, builder, signature, arguments)
        builder.store(_repeated(builder, arguments[2]), target, align=4)

    return types.void(array, types.intp, types.int32), generate


@intrinsic
def copy_skipping(_: Any, source: Any, start: Any, out: Any, at: Any, skipped: Any) -> Any:
    """Copy `WIDTH` cells of the sorted `source`; from the value `skipped` on, each one's next."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        these, following = (
            builder.load(_vector_at(context, builder, signature, arguments, k), align=4)
            for k in (0, 1)
        )
        is_before = builder.icmp_signed("<", these, _repeated(builder, arguments[4]))
        target = _vector_at(context, builder, signature, arguments[2:])
        builder.store(builder.select(is_before, these, following), target, align=4)

    return types.void(source, types.intp, source, types.intp, types.int32), generate
