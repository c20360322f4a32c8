"""Stable sorting by small integer keys (the paper's "log n sorting", Lemma 2.8).

A counting sort over fixed blocks, each longer than the key range, takes O(n) work and O(range +
log n) depth. Wider keys take one such pass per digit: at most three for 32-bit ids.
"""

from typing import NamedTuple

import numpy as np

from derand.parallel.arrays import index_type, take
from derand.parallel.kernels import Block, block_kernel, blocks_in, item_kernel
from derand.parallel.meter import current_meter
from derand.parallel.scan import pack, scan
from derand.parallel.typing import Array, Mask, Offsets

#: 2,048 counters, and the cache lines that they point at, stay in the second-level cache.
MAX_DIGIT_BITS = 11

#: A block holds this many items per counter, so the counters are a small share of the work.
ITEMS_PER_COUNTER = 8


class Groups(NamedTuple):
    """Items sorted by key. The `j`-th key that occurs has `order[starts[j]:starts[j + 1]]`."""

    order: Array
    starts: Offsets
    keys: Array


@block_kernel
def _count_digits(block: Block, keys: Array, shift: int, counts: Array) -> int:
    mine = counts[block.task]
    mine[:] = 0
    for key in keys[block.lo : block.hi]:
        mine[np.uint32((key >> shift) & (mine.size - 1))] += 1
    return block.hi - block.lo + mine.size


@block_kernel
def _transpose(block: Block, matrix: Array, out: Array) -> int:
    row, column = divmod(block.lo, out.shape[1])
    for _ in range(block.lo, block.hi):
        out[row, column] = matrix[column, row]
        column += 1
        if column == out.shape[1]:
            row, column = row + 1, 0
    return block.hi - block.lo


@block_kernel
def _place(
    block: Block,
    keys: Array,
    items: Array,
    shift: int,
    firsts: Offsets,
    cursors: Array,
    sorted_keys: Array,
    sorted_items: Array,
) -> int:
    mine = cursors[block.task]
    for digit in range(mine.size):
        mine[digit] = firsts[digit * len(cursors) + block.task]
    for i in range(max(block.lo, 0), block.hi):
        digit = np.uint32((keys[i] >> shift) & (mine.size - 1))
        at = np.uint64(mine[digit])
        mine[digit] += 1
        sorted_keys[at] = keys[i]
        sorted_items[at] = items[i] if items.size else i
    return block.hi - block.lo + mine.size


def sort_by_key(keys: Array, key_range: int) -> tuple[Array, Array]:
    """Stably sort `keys`, which lie in `range(key_range)`. Returns them, and where each was."""
    grain = current_meter().grain
    key_bits = max(1, (key_range - 1).bit_length())
    # A short input gets short digits, or clearing the counters would outweigh it.
    passes = blocks_in(key_bits, min(MAX_DIGIT_BITS, max(keys.size, 16).bit_length()))
    digit_bits = blocks_in(key_bits, passes)
    size = max(grain, ITEMS_PER_COUNTER << digit_bits)
    counts = np.empty((blocks_in(keys.size, size), 1 << digit_bits), np.int64)
    by_digit = np.empty(counts.shape[::-1], np.int64)
    items: Array = np.empty(0, index_type(keys.size))
    for shift in range(0, key_bits, digit_bits):
        _count_digits(keys.size, size, keys, shift, counts)
        _transpose(counts.size, grain, counts, by_digit)
        moved = np.empty_like(keys), np.empty(keys.size, items.dtype)
        _place(keys.size, size, keys, items, shift, scan(by_digit.ravel()), counts, *moved)
        keys, items = moved
    return keys, items


@item_kernel
def _mark_changes(i: int, keys: Array, changes: Mask) -> None:
    changes[i] = i == 0 or i == keys.size or keys[i] != keys[i - 1]


def group_by_key(keys: Array, key_range: int) -> Groups:
    """Sort, and find the runs of equal keys. Keys that do not occur cost nothing."""
    keys, order = sort_by_key(keys, key_range)
    changes = np.empty(keys.size + 1, np.bool_)
    _mark_changes(changes.size, keys, changes)
    starts = pack(changes).astype(np.int64)
    return Groups(order, starts, take(keys, starts[:-1]))
