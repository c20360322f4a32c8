"""Which schedule suits a graph: natural order or degree order, and at what grain."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from derand.graphs.adjacency import Adjacency
from derand.greedy.grids import plane_of_graph
from derand.greedy.hashing import hashes
from derand.greedy.schedule import (
    LARGEST_GRAIN,
    PERIOD,
    STEPS,
    Schedule,
    Tasks,
    fresh_tasks,
    plan,
    tasks_and_steps,
)
from derand.greedy.states import MOST_TASKS, NOTE_BITS
from derand.parallel.intrinsics import atomic_add
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.meter import current_meter, phase
from derand.parallel.typing import NO_IDS, Ids, Offsets

#: Two threads share fewer tasks than this unevenly, so a smaller graph gets down to half the steps.
_LEAST_WIDTH = 8


#: A graph is nearly regular if this share of so many sampled vertices has the largest degree.
_REGULAR_SHARE, _SAMPLED = 0.9, 512


#: Hubs are few while their rows among themselves would be a small part of a grain.
_FEW_HUBS, _GRAIN_PER_HUB = 16, 8


@block_kernel
def _assign_in_natural_order(
    block: Block, indptr: Offsets, most: int, tasks: Tasks, state: Ids, exceeded: Offsets
) -> int:
    is_exceeded = False
    for vertex in range(tasks.starts[block.task], tasks.ends[block.task]):
        tasks.order[vertex], state[vertex] = vertex, block.task << NOTE_BITS
        is_exceeded |= indptr[vertex + 1] - indptr[vertex] > most
    atomic_add(exceeded, 0, is_exceeded)
    return tasks.ends[block.task] - tasks.starts[block.task]


@phase("order")
def _plan_if_regular(indptr: Offsets) -> Schedule | None:
    """Natural order, if degrees are nearly equal. That spares the sort, and a mesh its rim."""
    n, grain = indptr.size - 1, current_meter().grain
    if not STEPS * grain < indptr[-1] + n < MOST_TASKS // 4 * grain:
        return None
    sampled = hashes(_SAMPLED, 0, n)
    sizes = indptr[sampled + 1] - indptr[sampled]
    most = int(sizes.max())
    if (
        (sizes == most).mean() < _REGULAR_SHARE
        or not 0 < most < grain // 2
        or 4 * sizes.min() < most
    ):
        return None
    starts, ends, steps = tasks_and_steps(
        np.array([0, n]),
        np.array([most + 1]),
        0,
        STEPS,
        PERIOD,
        lambda lo, hi, limit: plane_of_graph(indptr, most, limit),
    )
    tasks = fresh_tasks(np.empty(n, np.int32), starts, ends)
    state, exceeded = np.empty(n, np.int32), np.zeros(1, np.int64)
    _assign_in_natural_order(starts.size, 1, indptr, most, tasks, state, exceeded)
    return None if exceeded[0] else Schedule(tasks, steps, NO_IDS, state)


@contextmanager
def planned(
    graph: Adjacency,
    seed: int,
    *,
    high_first: bool,
    isolated: int | None,
    may_skip_sort: bool = True,
) -> Iterator[Schedule]:
    """A `plan` with few hubs, and within the block, the grain that it is for.

    Many hubs make a dense graph of their own, on which starting again would gain nothing. Then
    the grain doubles, up to log(n + m) times the usual one, so the depth stays polylogarithmic.
    """
    meter = current_meter()
    usual = meter.grain
    largest = min(usual * (graph.n + graph.nnz).bit_length(), LARGEST_GRAIN)
    steps = min(max((graph.n + graph.nnz) // (_LEAST_WIDTH * usual), STEPS // 2), STEPS)
    by_degree = partial(
        plan, graph.indptr, seed, high_first=high_first, isolated=isolated, steps=steps
    )
    try:
        schedule = _plan_if_regular(graph.indptr) if may_skip_sort and not seed else None
        schedule = schedule or by_degree()
        while (
            schedule.hubs.size > _FEW_HUBS + meter.grain // _GRAIN_PER_HUB
            and 2 * meter.grain <= largest
        ):
            meter.grain *= 2
            schedule = by_degree()
        yield schedule
    finally:
        meter.grain = usual
