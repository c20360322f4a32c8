"""Reductions, prefix sums and packing: O(n) work and O(log n) depth.

Floats are added in blocks of fixed size, so a sum has the same bits at any thread count.
"""

import numpy as np

from derand.parallel.arrays import between, index_type
from derand.parallel.kernels import Block, block_kernel, blocks_in
from derand.parallel.meter import current_meter
from derand.parallel.typing import Array, Mask


def _accumulator(values: Array) -> type[np.float64] | type[np.int64]:
    return np.float64 if values.dtype.kind == "f" else np.int64


@block_kernel
def _sum_block(block: Block, values: Array, sums: Array) -> int:
    running = sums[block.task]
    for value in values[block.lo : block.hi]:
        running += value
    sums[block.task] = running
    return block.hi - block.lo


def _block_sums(values: Array, grain: int) -> Array:
    sums = np.zeros(blocks_in(values.size, grain), _accumulator(values))
    _sum_block(values.size, grain, values, sums)
    return sums


def total(values: Array) -> float:
    """The sum of `values`: a Python `int` unless they are floats."""
    grain = current_meter().grain
    values = _block_sums(values, grain)
    while values.size > 1:
        values = _block_sums(values, grain)
    return values.sum().item()


@block_kernel
def _largest_in_block(block: Block, values: Array, largest: Array) -> int:
    running = largest[block.task]
    for value in values[block.lo : block.hi]:
        running = max(running, abs(value))
    largest[block.task] = running
    return block.hi - block.lo


def largest_magnitude(values: Array) -> float:
    """The largest absolute value, or 0 if there is none."""
    grain = current_meter().grain
    largest = np.zeros(blocks_in(values.size, grain), _accumulator(values))
    _largest_in_block(values.size, grain, values, largest)
    return largest_magnitude(largest) if largest.size > 1 else largest.sum().item()


@block_kernel
def _scan_block(block: Block, values: Array, before: Array, out: Array) -> int:
    running = before[block.task]
    for i in range(block.lo, block.hi):
        running += values[i]
        out[i + 1] = running
    return block.hi - block.lo


def scan(values: Array) -> Array:
    """Exclusive prefix sums, with the total appended: `out[i] == sum(values[:i])`."""
    grain = current_meter().grain
    out = np.empty(values.size + 1, _accumulator(values))
    out[0] = 0
    before = scan(_block_sums(values, grain)) if values.size > grain else out
    _scan_block(values.size, grain, values, before, out)
    return out


@block_kernel
def _pack_block(block: Block, mask: Mask, before: Array, out: Array) -> int:
    at, end, i = before[block.task], before[block.task + 1], block.lo
    while at < end:  # always write, and advance only on a hit: no branch to mispredict
        out[at] = i
        at += mask[i]
        i += 1
    return i - block.lo


def pack(mask: Mask) -> Array:
    """The positions where `mask` is true, in increasing order."""
    grain = current_meter().grain
    before = scan(_block_sums(mask, grain))
    out = np.empty(before[-1], index_type(mask.size))
    _pack_block(mask.size, grain, mask, before, out)
    return out


def where_equal(values: Array, value: float) -> Array:
    """The positions that hold `value`, in increasing order."""
    return pack(between(values, value, value))
