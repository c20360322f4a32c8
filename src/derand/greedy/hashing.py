"""A fixed, seeded hash of ids. It is the only source of variety in `method="auto"`."""

import numpy as np
from numpy.typing import DTypeLike

from derand.parallel.compiler import inline
from derand.parallel.kernels import item_kernel
from derand.parallel.typing import Array

# Odd constants with well-spread bits: 2⁶⁴ over the golden ratio, and the fraction of √3.
_SPREAD = np.uint64(0x9E37_79B9_7F4A_7C15)
_STIR = np.uint64(0xBB67_AE85_84CA_A73B)
_HALF = np.uint64(32)


@inline
def hash_below(value: int, seed: int, bound: int) -> int:
    """A number in `range(bound)`, for `bound` up to 2³²."""
    word = (np.uint64(value) + np.uint64(seed) * _STIR + _STIR) * _SPREAD
    word = (word ^ word >> _HALF) * _STIR
    word = (word ^ word >> _HALF) * _SPREAD
    return np.int64((word >> _HALF) * np.uint64(bound) >> _HALF)  # type: ignore[return-value]


@item_kernel
def _write_hash(item: int, seed: int, bound: int, out: Array) -> None:
    out[item] = hash_below(item, seed, bound)


def hashes(count: int, seed: int, bound: int, dtype: DTypeLike = np.int32) -> Array:
    """The hash of each of `range(count)`."""
    out = np.empty(count, dtype)
    _write_hash(count, seed, bound, out)
    return out
