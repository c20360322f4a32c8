"""Sets of ids as bits. A million of them fit into the second-level cache, as bytes do not."""

import numpy as np

from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_or, load_singly
from derand.parallel.kernels import item_kernel
from derand.parallel.typing import Mask, Offsets

Bitmap = Offsets

WORD = 64

#: An odd word with well-spread bits, to hash by: 2⁶⁴ over the golden ratio.
SPREAD = np.uint64(0x9E37_79B9_7F4A_7C15)


def words_for(count: int) -> int:
    return count // WORD + 1


@inline
def has(bitmap: Bitmap, item: int) -> int:
    return load_singly(bitmap, item >> 6) >> (item & 63) & 1


@inline
def add(bitmap: Bitmap, item: int) -> None:
    """For a bitmap that only this task touches."""
    bitmap[item >> 6] |= 1 << (item & 63)


@inline
def add_shared(bitmap: Bitmap, item: int) -> None:
    if not has(bitmap, item):  # a stale look only costs an idle update
        atomic_or(bitmap, item >> 6, 1 << (item & 63))


@inline
def was_added_before(bitmap: Bitmap, item: int) -> int:
    """`add_shared`, and 0 for just one of all the calls for this item."""
    return has(bitmap, item) or atomic_or(bitmap, item >> 6, 1 << (item & 63)) >> (item & 63) & 1


@item_kernel
def _write_absence(item: int, bitmap: Bitmap, out: Mask) -> None:
    out[item] = not has(bitmap, item)


def absent_from(bitmap: Bitmap, count: int) -> Mask:
    out = np.empty(count, np.bool_)
    _write_absence(count, bitmap, out)
    return out
