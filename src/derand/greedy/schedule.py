"""The order in which greedy takes the vertices, cut into tasks and steps.

Vertices are sorted by degree class, and that order is cut into tasks of about one grain. The tasks
of a class are dealt out to its steps in turn, so that each step takes one task from each of
several far-apart *bands* of the order. On a mesh in natural order, a band then advances just as
sequential greedy would, and the tasks of one step seldom touch.

A *hub*, whose row alone would overfill a task, gets no task. There are few hubs, and each problem
deals with the subgraph on them apart.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, degree
from derand.greedy.hashing import hashes
from derand.parallel.arrays import put_all, take
from derand.parallel.intrinsics import bit_length
from derand.parallel.kernels import Block, block_kernel, blocks_in, item_kernel
from derand.parallel.meter import current_meter, phase
from derand.parallel.sort import group_by_key
from derand.parallel.typing import NO_IDS, Array, Ids, Offsets

#: Full steps in a schedule. About one edge in this many lies inside a step and may cause a wait.
STEPS = 64

#: A degree class keeps this many leading bits: it is exact below 32, and within 6 % above.
_PRECISION = 5
_PER_OCTAVE = 1 << _PRECISION - 1

#: A class is a byte. The last one holds the hubs.
_CLASSES = 256
_HUBS = _CLASSES - 1

_ALL_CLASSES = np.arange(_CLASSES)
_DROPPED_BITS = np.maximum(_ALL_CLASSES // _PER_OCTAVE - 1, 0)
#: One more than the largest degree of each class: what one of its vertices may cost a task.
_COSTS = _ALL_CLASSES - _PER_OCTAVE * _DROPPED_BITS + 1 << _DROPPED_BITS


class Tasks(NamedTuple):
    """Task `t` has yet to decide `order[starts[t]:ends[t]]`, whose rows hold `loads[t]` entries.

    Tasks are numbered as they run. Within a step, a lower number has the right of way.
    """

    order: Ids
    starts: Offsets
    ends: Offsets
    loads: Offsets


class Schedule(NamedTuple):
    tasks: Tasks
    #: Step `s` runs the tasks `steps[s]:steps[s + 1]`.
    steps: list[int]
    hubs: Ids
    #: Each vertex's task, which for a hub is one past the last. Greedy overwrites a vertex's cell
    #: with a negative code once it is decided, so one read tells all about a neighbour.
    state: Ids

    @property
    def width(self) -> int:
        """The most tasks in a step."""
        return max((end - first for first, end in pairwise(self.steps)), default=0)


@item_kernel
def _classify(vertex: int, graph: Csr, grain: int, flip: int, keys: Array) -> None:
    size = degree(graph, vertex)
    dropped = max(bit_length(size) - _PRECISION, 0)
    keys[vertex] = flip ^ (_PER_OCTAVE * dropped + (size >> dropped) if size < grain else _HUBS)


def _order(graph: Csr, seed: int, flip: int) -> tuple[Ids, Offsets]:
    """The vertices by key, and where each key starts. Seed 0 leaves ties in natural order."""
    keys = np.empty(graph.n, np.uint8)
    _classify(graph.n, graph, current_meter().grain, flip, keys)
    shuffled = NO_IDS
    if seed:
        shuffled = group_by_key(hashes(graph.n, seed, _CLASSES, np.uint8), _CLASSES).order
        keys = take(keys, shuffled)
    order, starts, present = group_by_key(keys, _CLASSES, shuffled)
    return order, starts[np.searchsorted(present, np.arange(_CLASSES + 1))]


def _cut(class_starts: Offsets, costs: Offsets) -> tuple[Offsets, Offsets]:
    """Cut classes with these costs a vertex into chunks of a grain: their bounds, and classes."""
    ends = np.cumsum(np.diff(class_starts) * costs)
    points = np.arange(0, ends[-1], current_meter().grain)
    classes = np.searchsorted(ends, points, side="right")
    to_class_end = blocks_in(ends[classes] - points, costs[classes])
    return np.append(class_starts[classes + 1] - to_class_end, class_starts[-1]), classes


def _deal(classes: Offsets, seed: int) -> tuple[Offsets, list[int]]:
    """The chunks in the order in which they run, and where each step starts among them."""
    if classes.size <= STEPS:
        return np.arange(classes.size), list(range(classes.size + 1))
    chunks_in = np.bincount(classes)
    steps_in = blocks_in(chunks_in, blocks_in(classes.size, STEPS))
    place = np.arange(classes.size) - (np.cumsum(chunks_in) - chunks_in)[classes]
    steps = (np.cumsum(steps_in) - steps_in)[classes] + place % steps_in[classes]
    # Where neighbouring bands do touch, a hashed right of way keeps the chains of waits short.
    running_order = np.lexsort((hashes(classes.size, seed, 2**31), steps))
    return running_order, [0, *np.cumsum(np.bincount(steps)).tolist()]


@block_kernel
def _assign(block: Block, tasks: Tasks, state: Ids) -> int:
    for vertex in tasks.order[tasks.starts[block.task] : tasks.ends[block.task]]:
        state[vertex] = block.task
    return tasks.ends[block.task] - tasks.starts[block.task]


@phase("order")
def plan(graph: Csr, seed: int, *, high_first: bool) -> Schedule:
    """O(n) work. NumPy handles the arrays that have only one cell a task."""
    order, starts = _order(graph, seed, _HUBS if high_first else 0)
    if high_first:
        hubs, (bounds, classes) = order[: starts[1]], _cut(starts[1:], _COSTS[-2::-1])
    else:
        hubs, (bounds, classes) = order[starts[-2] :], _cut(starts[:-1], _COSTS[:-1])
    chunks, steps = _deal(classes, seed)
    tasks = Tasks(order, bounds[chunks], bounds[chunks + 1], np.zeros(chunks.size, np.int64))
    state = np.empty(graph.n, np.int32)
    _assign(chunks.size, 1, tasks, state)
    put_all(state, hubs, chunks.size)
    return Schedule(tasks, steps, hubs, state)
