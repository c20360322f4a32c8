"""Sets filed by their class of new elements per cost, for greedy to draw the best from.

The sets are cut into *lanes* of consecutive ids. A lane has a linked list for each class, which
only its own task touches. Filing is lazy: a set stays where it is until its class is the best one,
and is only then counted again. That list becomes a bitmap, so that rows are read in storage order.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import degree
from derand.parallel.bitmaps import WORD, Bitmap, add, words_for
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import float_bits
from derand.parallel.kernels import Block, block_kernel, blocks_in
from derand.parallel.meter import current_meter
from derand.parallel.rows import row_at
from derand.parallel.scan import largest_magnitude
from derand.parallel.typing import Array, Floats, Ids, Offsets
from derand.problems.set_cover.covering import Covering

#: A class keeps 4 bits of a float's fraction, so two ratios in it differ by less than 17/16.
_DROPPED_BITS = 52 - 4

#: Class 0 begins at the ratio 1, which every uncovered element can get. Lower sets are dropped.
_FIRST_CLASS = int(np.float64(1).view(np.int64)) >> _DROPPED_BITS

#: A lane has this many grains of entries. A round reads only a part, so lanes can be long.
LANE_GRAINS = 8

NOBODY = -1


class Queues(NamedTuple):
    #: Lane `k` has the sets `bounds[k]:bounds[k + 1]`.
    bounds: Offsets
    #: `heads[lane, class]` starts a list, and `following[set]` continues it.
    heads: Array
    following: Ids
    #: The sets of the best class that are yet to be counted. Set `s` has the bit `s + 64·lane`.
    due: Bitmap
    #: A set that is as long as a lane is in no list. Each lane has one such *hub*, or `NOBODY`.
    hubs: Ids


@inline
def class_of(costs: Floats, s: int, count: int) -> int:
    ratio = count / costs[s] if costs.size else float(count)
    return (float_bits(ratio) >> _DROPPED_BITS) - _FIRST_CLASS


@inline
def file(queues: Queues, lane: int, s: int, level: int) -> None:
    if level >= 0:
        queues.following[s] = queues.heads[lane, level]
        queues.heads[lane, level] = s


@inline
def first_word(queues: Queues, lane: int) -> int:
    """Each lane has words of its own in `due`."""
    return queues.bounds[lane] // WORD + lane


@inline
def make_due(queues: Queues, lane: int, s: int) -> None:
    add(queues.due, s + WORD * lane)


@inline
def call_up(queues: Queues, lane: int, level: int) -> int:
    """Make the sets on a list due. Returns their number."""
    s, count = queues.heads[lane, level], 0
    while s != NOBODY:
        make_due(queues, lane, s)
        s, count = queues.following[s], count + 1
    queues.heads[lane, level] = NOBODY
    return count


@block_kernel
def _best_class_in(block: Block, covering: Covering, best: Offsets) -> int:
    level = 0
    for s in range(block.lo, block.hi):
        level = max(level, class_of(covering.costs, s, degree(covering.members, s)))
    best[block.task] = level
    return block.hi - block.lo


@block_kernel
def _fill_lane(block: Block, covering: Covering, queues: Queues, length: int) -> int:
    lane, indptr = block.task, covering.members.indptr
    first, end = row_at(indptr, 0, indptr.size, block.lo), row_at(indptr, 0, indptr.size, block.hi)
    queues.bounds[lane + 1], queues.heads[lane, :], queues.hubs[lane] = end, NOBODY, NOBODY
    for s in range(first, end):
        if degree(covering.members, s) >= length:
            queues.hubs[lane] = s
        else:
            file(queues, lane, s, class_of(covering.costs, s, degree(covering.members, s)))
    return end - first + queues.heads.shape[1]


def file_sets(covering: Covering) -> Queues:
    members, grain = covering.members, current_meter().grain
    best = np.empty(blocks_in(members.n, grain), np.int64)
    _best_class_in(members.n, grain, covering, best)
    size, length = members.n + members.nnz, LANE_GRAINS * grain
    lanes = blocks_in(size, length)
    queues = Queues(
        bounds=np.zeros(lanes + 1, np.int64),
        heads=np.empty((lanes, int(largest_magnitude(best)) + 1), np.int32),
        following=np.empty(members.n, np.int32),
        due=np.zeros(words_for(members.n) + lanes, np.int64),
        hubs=np.empty(lanes, np.int32),
    )
    _fill_lane(size, length, covering, queues, length)
    return queues
