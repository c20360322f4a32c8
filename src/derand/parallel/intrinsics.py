"""Machine instructions that Numba does not expose. They exist in compiled code only."""

import platform
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from derand.parallel.numba_internals import array_over, cell_address, stack_cells


def _atomic(operation: str, array: Any, ordering: str = "monotonic") -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cell = cell_address(context, builder, signature, arguments)
        return builder.atomic_rmw(operation, cell, arguments[2], ordering)

    return array.dtype(array, types.intp, array.dtype), generate


@intrinsic
def atomic_add(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[index] += value`, returning the old value. Floats commute only if no sum rounds."""
    return _atomic("fadd" if isinstance(array.dtype, types.Float) else "add", array)


@intrinsic
def atomic_min(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[index] = min(array[index], value)` on signed integers."""
    return _atomic("min", array)


@intrinsic
def atomic_or(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[index] |= value`."""
    return _atomic("or", array)


@intrinsic
def add_in_order(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`atomic_add` that is also a `load_acquire` and a `store_release`."""
    return _atomic("add", array, "acq_rel")


@intrinsic
def load_acquire(_: Any, array: Any, index: Any) -> Any:
    """Read an int64. After it, this thread sees all that its writer did before writing it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cell = cell_address(context, builder, signature, arguments)
        return builder.load_atomic(cell, "acquire", align=8)

    return types.int64(array, types.intp), generate


@intrinsic
def load_singly(_: Any, array: Any, index: Any) -> Any:
    """`array[index]`, which the compiler will not turn into a gather. Short loops lose by those."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cell = cell_address(context, builder, signature, arguments)
        return builder.load_atomic(cell, "unordered", align=array.dtype.bitwidth // 8)

    return array.dtype(array, types.intp), generate


@intrinsic
def store_release(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Write an int64 for a `load_acquire`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        cell = cell_address(context, builder, signature, arguments)
        builder.store_atomic(arguments[2], cell, "release", align=8)

    return types.void(array, types.intp, types.int64), generate


@intrinsic
def pause(_: Any) -> Any:
    """Tell an x86 core that this is a waiting loop, so that its other thread gets more of it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        if platform.machine().lower() in ("x86_64", "amd64"):
            shape = ir.FunctionType(ir.VoidType(), [])
            builder.call(builder.module.declare_intrinsic("llvm.x86.sse2.pause", fnty=shape), [])

    return types.void(), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start loading `array[index]`. An index past the end is harmless."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        cell = builder.bitcast(cell_address(context, builder, signature, arguments), pointer)
        shape = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        function = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=shape)
        for_reading, into_all_levels, as_data = map(flag, (0, 3, 1))
        builder.call(function, [cell, for_reading, into_all_levels, as_data])

    return types.void(array, types.intp), generate


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit of a 64-bit word; 64 if there is none."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


@intrinsic
def bit_length(_: Any, value: Any) -> Any:
    """Python's `int.bit_length` for a value that is not negative."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        leading_zeros = builder.ctlz(arguments[0], ir.IntType(1)(0))
        return builder.sub(leading_zeros.type(64), leading_zeros)

    return types.int64(types.int64), generate


@intrinsic
def bit_count(_: Any, word: Any) -> Any:
    """The number of set bits in a 64-bit word."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), generate


@intrinsic
def reversed_bits(_: Any, word: Any) -> Any:
    """A 64-bit word, mirrored."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitreverse(arguments[0])

    return types.int64(types.int64), generate


@intrinsic
def float_bits(_: Any, value: Any) -> Any:
    """A float's bits as an integer. Floats without a minus sign sort as these do."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.IntType(64))

    return types.int64(types.float64), generate


def _on_stack(dtype: Any, count: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cells = stack_cells(context, builder, dtype, count.literal_value)
        return array_over(context, builder, signature.return_type, cells, count.literal_value)

    return dtype[::1](count), generate


@intrinsic(prefer_literal=True)
def stack_floats(_: Any, count: Any) -> Any:
    """An array of a constant number of floats on the stack, where they can live in registers."""
    return _on_stack(types.float64, count)


@intrinsic(prefer_literal=True)
def stack_integers(_: Any, count: Any) -> Any:
    """Like `stack_floats`, for 64-bit integers."""
    return _on_stack(types.int64, count)


@intrinsic(prefer_literal=True)
def stack_ids(_: Any, count: Any) -> Any:
    """Like `stack_floats`, for 32-bit integers."""
    return _on_stack(types.int32, count)


@intrinsic(prefer_literal=True)
def integers_at(_: Any, address: Any, count: Any) -> Any:
    """View a constant number of 64-bit integers at `address` as an array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cells = builder.inttoptr(arguments[0], ir.IntType(64).as_pointer())
        return array_over(context, builder, signature.return_type, cells, count.literal_value)

    return types.int64[::1](types.intp, count), generate
