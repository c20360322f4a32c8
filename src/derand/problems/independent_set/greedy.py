"""Scheduled greedy independent set. Only the chosen vertices' rows are read.

A vertex also waits for a teammate that is waiting. So the answer is that of sequential greedy in
the schedule's order, however the tasks are teamed.
"""

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.greedy.budget import Budget
from derand.greedy.runner import GreedyRule
from derand.greedy.schedule import plan, plan_in_order
from derand.greedy.stores import Needs, Store
from derand.greedy.turns import (
    Turn,
    has_right_of_way,
    is_running,
    is_teammate,
    note_of,
    with_note,
)
from derand.parallel.arrays import between, put, take
from derand.parallel.scan import pack
from derand.parallel.typing import MAX_ID, Ids, Offsets

IN, OUT = -1, -2

# Notes. No negative code ends in one of them. A wait is stamped, so that it lapses by itself.
_JOINS, _LOSES, _WAITS = range(3)

#: Rows that are kept elsewhere need show only who is running, once they have excluded their own.
_NEEDS = Needs(excluded_by=IN, excluded=OUT)


def _choose(vertex: int, turn: Turn, graph: Csr, state: Ids, _: Offsets) -> tuple[int, int]:
    if note_of(state[vertex]) == _LOSES:
        return 0, 0
    size, has_rivals = degree(graph, vertex), False
    for entry in row_entries(graph, vertex):
        has_rivals |= is_running(turn, state[column(graph, entry)])
    if has_rivals:
        waits = _WAITS + turn.attempt % 2
        for entry in row_entries(graph, vertex):
            seen = state[column(graph, entry)]
            if has_right_of_way(turn, seen) | is_teammate(turn, seen) & (note_of(seen) == waits):
                state[vertex] = with_note(state[vertex], waits)
                return 1, 2 * size
        for entry in row_entries(graph, vertex):
            if is_teammate(turn, state[column(graph, entry)]):
                state[column(graph, entry)] = with_note(state[column(graph, entry)], _LOSES)
    state[vertex] = with_note(state[vertex], _JOINS)
    return 1, 3 * size if has_rivals else size


def _publish(vertex: int, turn: Turn, graph: Csr, state: Ids, indptr: Offsets) -> tuple[int, int]:
    if note_of(state[vertex]) != _JOINS:  # it waits, or another team is just now putting it OUT
        return indptr[vertex + 1] - indptr[vertex] + 1, 0
    for entry in row_entries(graph, vertex):
        other = column(graph, entry)
        state[other if state[other] >= 0 else vertex] = (
            OUT  # spares other cores' caches, unbranched
        )
    state[vertex] = IN
    return 0, degree(graph, vertex)


_RULE = GreedyRule(_choose, _publish)


def greedy_independent_set(store: Store, seed: int, budget: Budget) -> tuple[Ids, bool]:
    """Low degrees first. Gives each vertex's state, and whether all are `IN` or `OUT`.

    No undecided vertex touches one that is `IN`.
    """
    if budget.spent:
        return np.zeros(store.n, np.int32), not store.n
    schedule = plan(store.indptr, seed, high_first=False)
    state = schedule.state
    with store.rows(_NEEDS, state) as rows:
        finished = _RULE.run(rows, schedule, budget, store.indptr)
    if not (finished and schedule.hubs.size):
        return state, finished
    hubs = take(schedule.hubs, pack(between(take(state, schedule.hubs), 0, MAX_ID)))
    if hubs.size == store.n:
        return state, False
    hub_states, finished = greedy_independent_set(store.part(hubs, budget), seed, budget)
    put(state, hubs, hub_states)
    return state, finished


def independent_set_in_order(graph: Csr, order: Ids) -> Ids:
    """Each vertex's state after sequential greedy in `order`, which has all of them."""
    schedule = plan_in_order(graph, order)
    _RULE.run(graph, schedule, None, graph.indptr)
    return schedule.state
