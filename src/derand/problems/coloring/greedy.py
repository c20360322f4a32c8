"""Scheduled greedy colouring, high degrees first. A vertex's state is `~color` once it has one.

Most vertices need one look at their row, and put their colour into their note. A vertex that
has a long row or must wait keeps a *record* of what it saw, so its next attempt reads only the few
neighbours that were being decided along with it.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import Csr, column, degree, row_entries
from derand.graphs.palettes import UNCOLORED, color_in_slot, slot_of_color
from derand.graphs.subgraphs import take_rows
from derand.greedy.budget import Budget
from derand.greedy.runner import GreedyRule
from derand.greedy.schedule import plan
from derand.greedy.states import (
    BLANK,
    NOTE_BITS,
    Team,
    decode_states,
    has_right_of_way,
    is_running,
    is_teammate,
    note_of,
    with_note,
)
from derand.parallel.arrays import full
from derand.parallel.bitmaps import WORD
from derand.parallel.compiler import inline, subroutine
from derand.parallel.intrinsics import lowest_bit
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import current_meter
from derand.parallel.typing import Array, Ids, Offsets

#: Slots below `WORD` are bits of one register, and higher ones are listed. A note below it is a
#: colour. This one says that `pending` knows more.
_SEE_PENDING = WORD

#: A longer row is likely to need a record, so it does not try without.
_SHORT_ROW = 256

# A record is this header and then a cell for each neighbour: the undecided rivals fill those from
# the front, and the high slots that are taken fill them from the back.
_LOW_SLOTS, _RIVALS, _HIGH_SLOTS, _HEADER = range(4)

#: A task has up to 2.1 grains of vertices and entries, and its records at most twice as many cells.
_RECORD_GRAINS = 5

#: Keeps two workers' scratch rows off one cache line.
_PADDING = 128


class _Workspace(NamedTuple):
    lists: Csr
    #: The offset of the vertex's record, and finally `~color`.
    pending: Ids
    #: A row of records for each task of a step, and how much of it each task has filled.
    records: Array
    filled: Offsets
    #: A row of flags for each worker.
    taken: Array


@inline
def _bit(slot: int) -> int:
    return (np.uint64(slot) < WORD) << (slot & WORD - 1)  # type: ignore[return-value]


@inline
def _glance(vertex: int, team: Team, graph: Csr, state: Ids) -> int:
    """The lowest free colour, or `WORD` if the neighbours' states alone do not tell."""
    low, unsure = 0, False
    for entry in row_entries(graph, vertex):
        seen = state[column(graph, entry)]
        code = note_of(seen) if is_teammate(team, seen) else ~seen
        low |= _bit(code)
        unsure |= has_right_of_way(team, seen) | (code == _SEE_PENDING) & (seen >= 0)
    return WORD if unsure else lowest_bit(~low)


@inline
def _read_row(vertex: int, team: Team, graph: Csr, state: Ids, lists: Csr, record: Array) -> None:
    size = degree(graph, vertex)
    low = rivals = high = 0
    for entry in row_entries(graph, vertex):
        seen = state[column(graph, entry)]
        slot = slot_of_color(lists, vertex, ~seen, size + 1) if lists.indices.size else ~seen
        low |= _bit(slot)
        if is_running(team, seen):
            record[_HEADER + rivals] = column(graph, entry)
            rivals += 1
        elif slot >= WORD and seen < 0:
            high += 1
            record[_HEADER + size - high] = slot
    record[_LOW_SLOTS], record[_RIVALS], record[_HIGH_SLOTS] = low, rivals, high


@inline
def _known_color(rival: int, team: Team, state: Ids, pending: Ids) -> int:
    """Negative if the team knows of none."""
    if not is_teammate(team, state[rival]):
        return ~state[rival]
    note = note_of(state[rival])
    return ~pending[rival] if note == _SEE_PENDING else note if note < WORD else UNCOLORED


@subroutine
def _choose_by_record(vertex: int, team: Team, graph: Csr, state: Ids, space: _Workspace) -> int:
    lists, pending = space.lists, space.pending
    task, size, is_new = (
        state[vertex] >> NOTE_BITS,
        degree(graph, vertex),
        note_of(state[vertex]) == BLANK,
    )
    if is_new:
        state[vertex], pending[vertex] = with_note(state[vertex], _SEE_PENDING), space.filled[task]
    record = space.records[task - (team.first >> NOTE_BITS), pending[vertex] :]
    if is_new:
        _read_row(vertex, team, graph, state, lists, record)
    work, low = size * is_new, record[_LOW_SLOTS]
    rivals = record[_HEADER : _HEADER + record[_RIVALS]]
    for rival in rivals:
        work += 1
        if has_right_of_way(team, state[rival]):
            space.filled[task] += (_HEADER + size) * is_new
            return work
        low |= _bit(
            slot_of_color(lists, vertex, _known_color(rival, team, state, pending), size + 1)
        )
    slot = lowest_bit(~low)
    if slot == WORD:
        taken = space.taken[team.worker]
        taken[: size + 2] = False
        for rival in rivals:
            color = _known_color(rival, team, state, pending)
            taken[slot_of_color(lists, vertex, color, size + 1)] = True
        for high in record[_HEADER + size - record[_HIGH_SLOTS] : _HEADER + size]:
            taken[min(high, size + 1)] = True
        while taken[slot]:
            slot += 1
        work += size
    pending[vertex] = ~color_in_slot(lists, vertex, slot)
    return work


def _choose(vertex: int, team: Team, graph: Csr, state: Ids, space: _Workspace) -> tuple[int, int]:
    size, work = degree(graph, vertex), 0
    if note_of(state[vertex]) == BLANK and size < _SHORT_ROW and not space.lists.indices.size:
        color, work = _glance(vertex, team, graph, state), size
        if color < WORD:
            state[vertex] = with_note(state[vertex], color)
            return 1, work
    return 1, work + _choose_by_record(vertex, team, graph, state, space)


def _publish(vertex: int, team: Team, graph: Csr, state: Ids, space: _Workspace) -> tuple[int, int]:
    color = _known_color(vertex, team, state, space.pending)
    if color >= 0:
        state[vertex] = ~color
        return 0, 0
    record = space.records[(state[vertex] - team.first) >> NOTE_BITS, space.pending[vertex] :]
    return 1 + record[_RIVALS] + record[_HIGH_SLOTS], 0


_RULE = GreedyRule("colouring", _choose, _publish)


@item_kernel
def _publish_hub(i: int, hubs: Ids, colors: Ids, state: Ids) -> None:
    if colors[i] != UNCOLORED:
        state[hubs[i]] = ~colors[i]


def greedy_coloring(graph: Adjacency, lists: Csr, seed: int, budget: Budget) -> tuple[Ids, bool]:
    """A proper colouring in which some vertices may be `UNCOLORED`; and whether none is."""
    if budget.spent:
        return full(graph.n, UNCOLORED, np.int32), not graph.n
    schedule = plan(graph.indptr, seed, high_first=True)
    hubs, finished = schedule.hubs, not schedule.hubs.size
    if 0 < hubs.size < graph.n:
        hub_lists = take_rows(lists, hubs) if lists.nnz else lists
        hub_colors, finished = greedy_coloring(
            budget.pay_for_subgraph(graph, hubs), hub_lists, seed, budget
        )
        _publish_hub(hubs.size, hubs, hub_colors, schedule.state)
    meter = current_meter()
    space = _Workspace(
        lists,
        pending=np.empty(graph.n, np.int32),
        records=np.empty((schedule.width, _RECORD_GRAINS * meter.grain + _PADDING), np.int64),
        filled=np.zeros(schedule.steps[-1], np.int64),
        taken=np.empty((meter.threads, meter.grain + _PADDING), np.bool_),
    )
    finished &= _RULE.run(graph, schedule, budget, space)
    decode_states(graph.n, schedule.state)
    return schedule.state, finished
