"""NumPy's fill, gather and scatter, as metered parallel steps."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from derand.parallel.kernels import item_kernel
from derand.parallel.typing import MAX_ID, Array


def index_type(count: int) -> type[np.int32] | type[np.int64]:
    """The narrower type that can index `count` things."""
    return np.int32 if count <= MAX_ID else np.int64


@item_kernel
def _fill(i: int, out: Array, value: Any) -> None:
    out[i] = value


def full(count: int, value: float, dtype: DTypeLike) -> Array:
    out = np.empty(count, dtype)
    _fill(count, out, value)
    return out


def zeros(count: int, dtype: DTypeLike) -> Array:
    """For an array that threads read before they write. `np.zeros` would first map each page to a
    shared one, and replacing that interrupts every other thread."""
    out = np.empty(count, dtype)
    _fill(count, out, out.dtype.type(0).item())
    return out


@item_kernel
def _count_up(i: int, out: Array) -> None:
    out[i] = i


def arange(count: int) -> Array:
    out = np.empty(count, index_type(count))
    _count_up(count, out)
    return out


@item_kernel
def _gather(i: int, values: Array, where: Array, out: Array) -> None:
    out[i] = values[where[i]]


def take(values: Array, where: Array) -> Array:
    """`values[where]`."""
    out = np.empty(where.size, values.dtype)
    _gather(where.size, values, where, out)
    return out


@item_kernel
def _scatter(i: int, target: Array, where: Array, values: Array) -> None:
    target[where[i]] = values[i]


def put(target: Array, where: Array, values: Array) -> None:
    """`target[where] = values`, for distinct `where`."""
    _scatter(where.size, target, where, values)


@item_kernel
def _scatter_one(i: int, target: Array, where: Array, value: Any) -> None:
    target[where[i]] = value


def put_all(target: Array, where: Array, value: float) -> None:
    """`target[where] = value`."""
    _scatter_one(where.size, target, where, value)


@item_kernel
def _copy(i: int, source: Array, target: Array, shift: int) -> None:
    target[i + shift] = source[i]


def copy_into(source: Array, target: Array, start: int) -> None:
    _copy(source.size, source, target, start)


def copy(source: Array) -> Array:
    out = np.empty(source.size, source.dtype)
    copy_into(source, out, 0)
    return out


def concatenate(first: Array, second: Array) -> Array:
    out = np.empty(first.size + second.size, first.dtype)
    copy_into(first, out, 0)
    copy_into(second, out, first.size)
    return out


@item_kernel
def _compare(i: int, values: Array, low: Any, high: Any, out: Array) -> None:
    out[i] = (low <= values[i]) & (values[i] <= high)


def between(values: Array, low: float, high: float) -> Array:
    """The mask of `low <= values <= high`."""
    out = np.empty(values.size, np.bool_)
    _compare(values.size, values, low, high, out)
    return out
