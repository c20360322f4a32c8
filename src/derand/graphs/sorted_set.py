"""A set of ids that gives them back in order, at constant work for each.

It is a tree of 64-bit words, at most six deep. Word `i` has a bit for each of its children, the
words from `64 * i + 1` on, which says whether that child has any. The leaves' bits are the ids.
"""

import numpy as np

from derand.parallel.bitmaps import WORD, words_for
from derand.parallel.board import CELLS_PER_LINE
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import lowest_bit
from derand.parallel.meter import current_meter
from derand.parallel.typing import Array, Ids, Offsets


def empty_sets(ids: int) -> tuple[Array, int]:
    """A tree for each worker, and the number of its first leaf."""
    first_leaf, leaves = 0, 1
    while leaves < words_for(ids):
        first_leaf, leaves = first_leaf + leaves, leaves * WORD
    shape = current_meter().threads, first_leaf + words_for(ids) + CELLS_PER_LINE
    return np.zeros(shape, np.int64), first_leaf


@inline
def insert(tree: Offsets, first_leaf: int, item: int) -> None:
    node = first_leaf + (item >> 6)
    before = tree[node]
    tree[node] |= 1 << (item & 63)
    while node and not before:
        node, bit = node - 1 >> 6, node - 1 & 63
        before = tree[node]
        tree[node] |= 1 << bit


@inline
def drain(tree: Offsets, first_leaf: int, unwanted: int, out: Ids) -> int:
    """Move all but one `unwanted` id to the front of `out`, and return how many there were."""
    node = count = 0
    while node or tree[node]:
        word = tree[node]
        if not word:
            node = node - 1 >> 6
            continue
        tree[node] = word & word - 1
        if node < first_leaf:
            node = WORD * node + 1 + lowest_bit(word)
            continue
        item = WORD * (node - first_leaf) + lowest_bit(word)
        if item != unwanted:
            out[count], count = item, count + 1
    return count
