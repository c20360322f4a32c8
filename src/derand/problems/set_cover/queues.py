"""Sets filed by their class of new elements per cost, for greedy to draw the best from.

The sets are cut into *lanes* of consecutive ids. A lane has a linked list for each class, which
only its own task touches. A set stays where it is until a walk finds that it has fallen, and then
moves in O(1): at most once for each element that it loses.
"""

import math
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import degree
from derand.greedy.hashing import hash_below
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

#: A lane has this many grains of entries. Most of a walk reads none, so lanes can be long.
LANE_GRAINS = 8

NOBODY = -1

_GOLDEN_SECTION = (3 - math.sqrt(5)) / 2


class Queues(NamedTuple):
    costs: Floats
    #: Each set's uncovered elements.
    counts: Ids
    #: `heads[lane, class]` starts a list, and `following[set]` continues it.
    heads: Array
    following: Ids
    #: Lane `k` has the sets `bounds[k]:bounds[k + 1]`.
    bounds: Offsets


@inline
def class_of(costs: Floats, s: int, count: int) -> int:
    ratio = count / costs[s] if costs.size else float(count)
    return (float_bits(ratio) >> _DROPPED_BITS) - _FIRST_CLASS


@inline
def _file(queues: Queues, lane: int, s: int, level: int) -> None:
    if level >= 0:
        queues.following[s] = queues.heads[lane, level]
        queues.heads[lane, level] = s


@inline
def skip_fallen(queues: Queues, lane: int, level: int, s: int) -> tuple[int, int]:
    """From `s` on, refile sets until one is still in the class. Returns it, and the work."""
    work = 1
    while s != NOBODY:
        now = class_of(queues.costs, max(s, 0), queues.counts[max(s, 0)])
        if now == level:
            break
        fallen, s = max(s, 0), queues.following[max(s, 0)]
        _file(queues, lane, fallen, now)
        work += 1
    return s, work


@block_kernel
def _bound_lane(block: Block, indptr: Offsets, bounds: Offsets) -> int:
    bounds[block.task + 1] = row_at(indptr, 0, indptr.size, block.hi)
    return 1


@block_kernel
def _fill_lane(block: Block, covering: Covering, queues: Queues, seed: int, mixed: bool) -> int:
    lane = block.task
    first, size = queues.bounds[lane], queues.bounds[lane + 1] - queues.bounds[lane]
    queues.heads[lane, :] = NOBODY
    at, stride = size - 1, 1
    if mixed and size:  # sets that are drawn together should not be neighbours in a mesh
        at, stride = hash_below(lane, seed, size), int(size * _GOLDEN_SECTION) + 1
        while math.gcd(stride, size) != 1:
            stride += 1
    for _ in range(size):
        s = max(first + at, 0)
        queues.counts[s] = degree(covering.members, s)
        _file(queues, lane, s, class_of(queues.costs, s, queues.counts[s]))
        at += (size if at < stride else 0) - stride
    return size + queues.heads.shape[1]


@block_kernel
def _best_class_in(block: Block, covering: Covering, best: Offsets) -> int:
    level = 0
    for s in range(max(block.lo, 0), block.hi):
        level = max(level, class_of(covering.costs, s, degree(covering.members, s)))
    best[block.task] = level
    return block.hi - block.lo


def file_sets(covering: Covering, seed: int) -> Queues:
    members, grain = covering.members, current_meter().grain
    best = np.empty(blocks_in(members.n, grain), np.int64)
    _best_class_in(members.n, grain, covering, best)
    lanes = blocks_in(members.n + members.nnz, LANE_GRAINS * grain)
    queues = Queues(
        covering.costs,
        counts=np.empty(members.n, np.int32),
        heads=np.empty((lanes, int(largest_magnitude(best)) + 1), np.int32),
        following=np.empty(members.n, np.int32),
        bounds=np.zeros(lanes + 1, np.int64),
    )
    _bound_lane(members.n + members.nnz, LANE_GRAINS * grain, members.indptr, queues.bounds)
    _fill_lane(lanes, 1, covering, queues, seed, lanes > 1 or seed > 0)
    return queues


@block_kernel
def _draw_from_lane(block: Block, queues: Queues, level: int, quota: int, sizes: Offsets) -> int:
    """Clear the fallen sets from among the first `quota` of the list, which stay in it."""
    lane = block.task
    s, work = skip_fallen(queues, lane, level, queues.heads[lane, level])
    queues.heads[lane, level], size = s, 0
    while s != NOBODY and size < quota:
        following, visited = skip_fallen(queues, lane, level, queues.following[s])
        queues.following[s] = following
        s, size, work = following, size + 1, work + visited
    sizes[lane + 1] = size
    return work


@block_kernel
def _copy_drawn(block: Block, queues: Queues, level: int, starts: Offsets, out: Ids) -> int:
    s = queues.heads[block.task, level]
    for at in range(starts[block.task], starts[block.task + 1]):
        out[at], s = s, queues.following[s]
    return starts[block.task + 1] - starts[block.task] + 1


def draw(queues: Queues, level: int, quota: int) -> Ids:
    """Up to `quota` sets from each lane that are in the class `level` now."""
    lanes = len(queues.heads)
    sizes = np.zeros(lanes + 1, np.int64)
    _draw_from_lane(lanes, 1, queues, level, quota, sizes)
    starts = sizes.cumsum()
    drawn = np.empty(starts[-1], np.int32)
    _copy_drawn(lanes if drawn.size else 0, 1, queues, level, starts, drawn)
    return drawn
