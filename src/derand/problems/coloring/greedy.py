"""Scheduled greedy colouring, high degrees first. A vertex's state is `~color` once it has one.

A row is read once. A vertex that must wait keeps a *note* of what it saw, so its next attempt
reads only the few neighbours that were being decided along with it.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.graphs.palettes import UNCOLORED, color_in_slot, slot_of_color
from derand.graphs.subgraphs import induced, take_rows
from derand.greedy.budget import Budget
from derand.greedy.runner import GreedyRule, Turn, has_right_of_way, is_running, is_teammate
from derand.greedy.schedule import plan
from derand.parallel.arrays import full
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import lowest_bit
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import current_meter
from derand.parallel.typing import Array, Ids, Offsets

#: Slots below this are bits of one register. Higher ones are listed.
_WORD = 64

# A note is this header and then a cell for each neighbour: the undecided rivals fill those from
# the front, and the high slots that are taken fill them from the back.
_LOW_SLOTS, _RIVALS, _HIGH_SLOTS, _HEADER = range(4)

#: A task has up to 2.1 grains of vertices and entries, and its notes at most twice as many cells.
_NOTE_GRAINS = 5

#: Keeps two workers' scratch rows off one cache line.
_PADDING = 128


class Workspace(NamedTuple):
    lists: Csr
    #: 0 at first, then one more than the offset of the vertex's note, and finally `~color`.
    pending: Ids
    #: A row of notes for each task of a step, and how much of it each task has filled.
    notes: Array
    filled: Offsets
    #: A row of flags for each worker.
    taken: Array


@inline
def _bit(slot: int) -> int:
    return (np.uint64(slot) < _WORD) << (slot & _WORD - 1)  # type: ignore[return-value]


@inline
def _read_row(vertex: int, turn: Turn, graph: Csr, state: Ids, lists: Csr, note: Array) -> None:
    size = degree(graph, vertex)
    low = rivals = high = 0
    for entry in row_entries(graph, vertex):
        seen = state[column(graph, entry)]
        slot = slot_of_color(lists, vertex, ~seen, size + 1) if lists.indices.size else ~seen
        low |= _bit(slot)
        if is_running(turn, seen):
            note[_HEADER + rivals] = column(graph, entry)
            rivals += 1
        elif slot >= _WORD:
            high += 1
            note[_HEADER + size - high] = slot
    note[_LOW_SLOTS], note[_RIVALS], note[_HIGH_SLOTS] = low, rivals, high


@inline
def _rival_slot(
    vertex: int, size: int, rival: int, turn: Turn, state: Ids, space: Workspace
) -> int:
    seen = space.pending[rival] if is_teammate(turn, state[rival]) else state[rival]
    return slot_of_color(space.lists, vertex, ~seen, size + 1)


def _choose(vertex: int, turn: Turn, graph: Csr, state: Ids, space: Workspace) -> tuple[int, int]:
    task, size, is_new = state[vertex], degree(graph, vertex), space.pending[vertex] == 0
    offset = space.filled[task] if is_new else space.pending[vertex] - 1
    note = space.notes[task - turn.first, offset:]
    if is_new:
        _read_row(vertex, turn, graph, state, space.lists, note)
    work, low = size * is_new, note[_LOW_SLOTS]
    rivals = note[_HEADER : _HEADER + note[_RIVALS]]
    for rival in rivals:
        work += 1
        if has_right_of_way(turn, state[rival]):
            space.pending[vertex] = offset + 1
            space.filled[task] += (_HEADER + size) * is_new
            return 1, work
        low |= _bit(_rival_slot(vertex, size, rival, turn, state, space))
    slot = lowest_bit(~low)
    if slot == _WORD:
        taken = space.taken[turn.worker]
        taken[: size + 2] = False
        for rival in rivals:
            taken[_rival_slot(vertex, size, rival, turn, state, space)] = True
        for high in note[_HEADER + size - note[_HIGH_SLOTS] : _HEADER + size]:
            taken[min(high, size + 1)] = True
        while taken[slot]:
            slot += 1
        work += size
    space.pending[vertex] = ~color_in_slot(space.lists, vertex, slot)
    return 1, work


def _publish(vertex: int, turn: Turn, graph: Csr, state: Ids, space: Workspace) -> tuple[int, int]:
    if space.pending[vertex] < 0:
        state[vertex] = space.pending[vertex]
        return 0, 0
    note = space.notes[state[vertex] - turn.first, space.pending[vertex] - 1 :]
    return 1 + note[_RIVALS] + note[_HIGH_SLOTS], 0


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
    space = Workspace(
        lists,
        pending=np.zeros(graph.n, np.int32),
        notes=np.empty((schedule.width, _NOTE_GRAINS * meter.grain + _PADDING), np.int64),
        filled=np.zeros(schedule.steps[-1], np.int64),
        taken=np.empty((meter.threads, meter.grain + _PADDING), np.bool_),
    )
    finished &= _RULE.run(graph, schedule, budget, space)
    _decode(graph.n, schedule.state)
    return schedule.state, finished
