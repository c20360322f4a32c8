"""Scheduled greedy independent set. Only the chosen vertices' rows are read.

A vertex also waits for a teammate that is waiting. So the answer is that of sequential greedy in
the schedule's order, however the tasks are teamed.
"""

import numpy as np

from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import Csr, column, degree, row_entries
from derand.greedy.budget import Budget
from derand.greedy.runner import GreedyRule
from derand.greedy.schedule import plan, plan_in_order
from derand.greedy.states import (
    IN,
    OUT,
    Team,
    has_right_of_way,
    is_running,
    is_teammate,
    note_of,
    with_note,
)
from derand.parallel.arrays import between, put, take
from derand.parallel.compiler import inline
from derand.parallel.scan import pack
from derand.parallel.typing import MAX_ID, Ids, Offsets

# Notes. No negative code ends in one of them. A wait is stamped, so that it lapses by itself.
_JOINS, _LOSES, _WAITS = range(3)


@inline
def _has_rivals(vertex: int, team: Team, graph: Csr, state: Ids) -> bool:
    """Whether a neighbour is being decided in this same step. Most vertices have none."""
    found = False
    for entry in row_entries(graph, vertex):
        found |= is_running(team, state[column(graph, entry)])
    return found


@inline
def _must_wait(vertex: int, team: Team, graph: Csr, state: Ids, waits: int) -> bool:
    for entry in row_entries(graph, vertex):
        seen = state[column(graph, entry)]
        if has_right_of_way(team, seen) | is_teammate(team, seen) & (note_of(seen) == waits):
            return True
    return False


def _choose(vertex: int, team: Team, graph: Csr, state: Ids, _: Offsets) -> tuple[int, int]:
    """Join, unless a teammate next door has joined, or an earlier neighbour is undecided."""
    if note_of(state[vertex]) == _LOSES:
        return 0, 0
    size = degree(graph, vertex)
    if not _has_rivals(vertex, team, graph, state):
        state[vertex] = with_note(state[vertex], _JOINS)
        return 1, size
    waits = _WAITS + team.attempt % 2
    if _must_wait(vertex, team, graph, state, waits):
        state[vertex] = with_note(state[vertex], waits)
        return 1, 2 * size
    for entry in row_entries(graph, vertex):
        neighbor = column(graph, entry)
        if is_teammate(team, state[neighbor]):
            state[neighbor] = with_note(state[neighbor], _LOSES)
    state[vertex] = with_note(state[vertex], _JOINS)
    return 1, 3 * size


def _publish(vertex: int, team: Team, graph: Csr, state: Ids, indptr: Offsets) -> tuple[int, int]:
    """A vertex that joins is `IN`, and its undecided neighbours are `OUT`."""
    if note_of(state[vertex]) != _JOINS:  # it waits, or another team is just now putting it OUT
        return indptr[vertex + 1] - indptr[vertex] + 1, 0
    for entry in row_entries(graph, vertex):
        neighbor = column(graph, entry)
        # A write to a decided neighbour would only disturb other cores' caches, and a branch would
        # often be mispredicted. So that write goes to this vertex, whose state is set below.
        target = neighbor if state[neighbor] >= 0 else vertex
        state[target] = OUT
    state[vertex] = IN
    return 0, degree(graph, vertex)


RULE = GreedyRule("independent set", _choose, _publish)


def greedy_independent_set(graph: Adjacency, seed: int, budget: Budget) -> tuple[Ids, bool]:
    """Low degrees first. Gives each vertex's state, and whether all are `IN` or `OUT`.

    No undecided vertex touches one that is `IN`.
    """
    if budget.spent:
        return np.zeros(graph.n, np.int32), not graph.n
    schedule = plan(graph.indptr, seed, high_first=False)
    state = schedule.state
    finished = RULE.run(graph, schedule, budget, graph.indptr)
    if not (finished and schedule.hubs.size):
        return state, finished
    hubs = take(schedule.hubs, pack(between(take(state, schedule.hubs), 0, MAX_ID)))
    if hubs.size == graph.n:
        return state, False
    hub_states, finished = greedy_independent_set(
        budget.pay_for_subgraph(graph, hubs), seed, budget
    )
    put(state, hubs, hub_states)
    return state, finished


def independent_set_in_order(graph: Csr, order: Ids) -> Ids:
    """Each vertex's state after sequential greedy in `order`, which has all of them."""
    schedule = plan_in_order(graph, order)
    RULE.run(Adjacency(graph), schedule, None, graph.indptr)
    return schedule.state
