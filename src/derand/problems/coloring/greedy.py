"""Scheduled greedy colouring, high degrees first. A vertex's state is `~color` once it has one."""

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.graphs.palettes import UNCOLORED, color_in_slot, slot_of_color
from derand.graphs.subgraphs import induced, take_rows
from derand.greedy.budget import Budget
from derand.greedy.runner import GreedyRule, Turn, has_right_of_way, is_teammate
from derand.greedy.schedule import plan
from derand.parallel.arrays import full
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import lowest_bit
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import current_meter
from derand.parallel.typing import Array, Ids

#: Below this degree, the colours that matter fit the bits of one register.
_WORD = 64

#: Keeps two workers' scratch rows off one cache line.
_PADDING = 128


@inline
def _known_color(turn: Turn, state: Ids, pending: Ids, vertex: int) -> int:
    """The vertex's colour as far as this team can know it; negative if it has none."""
    return ~(pending[vertex] if is_teammate(turn, state[vertex]) else state[vertex])


def _choose(
    vertex: int, turn: Turn, graph: Csr, state: Ids, pending: Ids, lists: Csr, scratch: Array
) -> tuple[bool, int]:
    slots, first = degree(graph, vertex) + 1, graph.indptr[vertex]
    if slots <= _WORD and not lists.indices.size:
        used = 0
        for entry in row_entries(graph, vertex):
            if has_right_of_way(turn, state[column(graph, entry)]):
                return True, entry - first
            color = _known_color(turn, state, pending, column(graph, entry))
            used |= (np.uint64(color) < _WORD) << (color & _WORD - 1)
        slot = lowest_bit(~used)
    else:
        taken = scratch[turn.worker]
        taken[:slots] = False
        for entry in row_entries(graph, vertex):
            if has_right_of_way(turn, state[column(graph, entry)]):
                return True, entry - first
            color = _known_color(turn, state, pending, column(graph, entry))
            taken[np.uint32(slot_of_color(lists, vertex, color, slots))] = True
        slot = 0
        while taken[slot]:
            slot += 1
    pending[vertex] = ~color_in_slot(lists, vertex, slot)
    return True, slots - 1


def _publish(
    vertex: int, turn: Turn, graph: Csr, state: Ids, pending: Ids, lists: Csr, scratch: Array
) -> tuple[bool, int]:
    if pending[vertex]:
        state[vertex] = pending[vertex]
    return pending[vertex] == 0, 0


_RULE = GreedyRule(_choose, _publish)


@item_kernel
def _publish_hub(i: int, hubs: Ids, colors: Ids, state: Ids) -> None:
    if colors[i] != UNCOLORED:
        state[hubs[i]] = ~colors[i]


@item_kernel
def _decode(vertex: int, state: Ids) -> None:
    state[vertex] = max(~state[vertex], UNCOLORED)


def greedy_coloring(graph: Csr, lists: Csr, seed: int, budget: Budget) -> tuple[Ids, bool]:
    """A proper colouring in which some vertices may be `UNCOLORED`; and whether none is."""
    if budget.spent:
        return full(graph.n, UNCOLORED, np.int32), not graph.n
    schedule = plan(graph, seed, high_first=True)
    hubs, finished = schedule.hubs, not schedule.hubs.size
    if 0 < hubs.size < graph.n:
        hub_lists = take_rows(lists, hubs) if lists.nnz else lists
        hub_colors, finished = greedy_coloring(induced(graph, hubs), hub_lists, seed, budget)
        _publish_hub(hubs.size, hubs, hub_colors, schedule.state)
    meter = current_meter()
    scratch = np.empty((meter.threads, meter.grain + _PADDING), np.bool_)
    finished &= _RULE.run(graph, schedule, budget, np.zeros(graph.n, np.int32), lists, scratch)
    _decode(graph.n, schedule.state)
    return schedule.state, finished
