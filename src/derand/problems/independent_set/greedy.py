"""Scheduled greedy independent set, low degrees first. Only the chosen vertices' rows are read."""

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.graphs.subgraphs import induced
from derand.greedy.budget import Budget
from derand.greedy.runner import GreedyRule, Turn, has_right_of_way, is_running, is_teammate
from derand.greedy.schedule import plan
from derand.parallel.arrays import between, put, take
from derand.parallel.scan import pack
from derand.parallel.typing import MAX_ID, Array, Ids

IN, OUT = -1, -2


def _choose(vertex: int, turn: Turn, graph: Csr, state: Ids, pending: Array) -> tuple[int, int]:
    if state[vertex] < 0 or pending[vertex]:
        return 0, 0
    size, has_rivals = degree(graph, vertex), False
    for entry in row_entries(graph, vertex):
        has_rivals |= is_running(turn, state[column(graph, entry)])
    if has_rivals:
        for entry in row_entries(graph, vertex):
            if has_right_of_way(turn, state[column(graph, entry)]):
                return 1, 2 * size
        for entry in row_entries(graph, vertex):
            if is_teammate(turn, state[column(graph, entry)]):
                pending[column(graph, entry)] = OUT
    pending[vertex] = IN
    return 1, 3 * size if has_rivals else size


def _publish(vertex: int, turn: Turn, graph: Csr, state: Ids, pending: Array) -> tuple[int, int]:
    if pending[vertex] != IN:
        return 0 if pending[vertex] == OUT else degree(graph, vertex) + 1, 0
    state[vertex] = IN
    for entry in row_entries(graph, vertex):
        state[column(graph, entry)] = OUT
    return 0, degree(graph, vertex)


_RULE = GreedyRule(_choose, _publish)


def greedy_independent_set(graph: Csr, seed: int, budget: Budget) -> tuple[Ids, bool]:
    """Each vertex's state, and whether all are `IN` or `OUT`. No undecided one touches an `IN`."""
    if budget.spent:
        return np.zeros(graph.n, np.int32), not graph.n
    schedule = plan(graph, seed, high_first=False)
    state = schedule.state
    if not _RULE.run(graph, schedule, budget, np.zeros(graph.n, np.int8)):
        return state, False
    if not schedule.hubs.size:
        return state, True
    hubs = take(schedule.hubs, pack(between(take(state, schedule.hubs), 0, MAX_ID)))
    if hubs.size == graph.n:
        return state, False
    hub_states, finished = greedy_independent_set(induced(graph, hubs), seed, budget)
    put(state, hubs, hub_states)
    return state, finished
