"""Scheduled greedy matching, low degrees first. A matched vertex's state is `~mate`.

A vertex proposes to a free neighbour by claiming both ends, and the edge joins the matching if no
stronger ticket claimed either. The strongest always wins, so every attempt makes progress.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import Csr, column, degree
from derand.greedy.budget import Budget
from derand.greedy.hashing import hash_below
from derand.greedy.runner import GreedyRule
from derand.greedy.schedule import plan
from derand.greedy.states import Team, decode_states, is_alone, is_teammate
from derand.parallel.arrays import full, take
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_min
from derand.parallel.kernels import item_kernel
from derand.parallel.scan import where_equal
from derand.parallel.typing import Ids, Offsets

UNMATCHED = -1

# `pending` holds `~partner` for both ends of a proposed edge that the team can see, or these.
_FRESH, _RETRYING = 0, 1


class _Workspace(NamedTuple):
    pending: Ids
    claims: Offsets
    #: Of the whole rows, which `graph` need not have.
    indptr: Offsets


@inline
def _ticket(team: Team, vertex: int, partner: int) -> int:
    """Lower is stronger. It beats all earlier attempts, and names the edge at either end."""
    return -(team.attempt << 32 | (vertex ^ partner))


def _choose(vertex: int, team: Team, graph: Csr, state: Ids, space: _Workspace) -> tuple[int, int]:
    pending, claims, _ = space
    if pending[vertex] < 0:
        return not is_alone(team), 0
    size, must_retry = degree(graph, vertex), False
    # Vertices that lost may all have the same first free neighbour, so they look elsewhere.
    at = hash_below(vertex, team.attempt, size) if pending[vertex] == _RETRYING else 0
    for visited in range(size):
        partner = column(graph, graph.indptr[vertex] + at)
        at = at + 1 if at + 1 < size else 0
        if state[partner] < 0:
            continue
        is_visible = is_alone(team) or is_teammate(team, state[partner])
        if is_visible and pending[partner] < 0:
            must_retry = True  # that proposal may yet fail
            continue
        pending[vertex] = ~partner
        if is_visible:
            pending[partner] = ~vertex
        atomic_min(claims, vertex, _ticket(team, vertex, partner))
        atomic_min(claims, partner, _ticket(team, vertex, partner))
        return 1, visited + 1
    return must_retry and not is_alone(team), size


def _publish(vertex: int, team: Team, graph: Csr, state: Ids, space: _Workspace) -> tuple[int, int]:
    pending, claims, indptr = space
    partner = ~pending[vertex]
    if partner >= 0 and claims[vertex] == claims[partner] == _ticket(team, vertex, partner):
        state[vertex], state[partner] = ~partner, ~vertex
        return 0, 0
    pending[vertex] = _RETRYING
    return indptr[vertex + 1] - indptr[vertex] + 1, 0


_RULE = GreedyRule("matching", _choose, _publish)


@item_kernel
def adopt_mates(i: int, ids: Ids, inner_mates: Ids, mates: Ids) -> None:
    """Copy a matching of the subgraph on `ids`."""
    if inner_mates[i] != UNMATCHED:
        mates[ids[i]] = ids[inner_mates[i]]


def greedy_matching(graph: Adjacency, seed: int, budget: Budget) -> tuple[Ids, bool]:
    """Each vertex's mate, and whether the matching is known to be maximal."""
    if budget.spent:
        return full(graph.n, UNMATCHED, np.int32), not graph.n
    schedule = plan(graph.indptr, seed, high_first=False)
    space = _Workspace(np.zeros(graph.n, np.int32), np.zeros(graph.n, np.int64), graph.indptr)
    mates = schedule.state
    finished = _RULE.run(graph, schedule, budget, space)
    decode_states(graph.n, mates)
    if finished and schedule.hubs.size:
        hubs = take(schedule.hubs, where_equal(take(mates, schedule.hubs), UNMATCHED))
        if hubs.size == graph.n:
            return mates, False
        hub_mates, finished = greedy_matching(budget.pay_for_subgraph(graph, hubs), seed, budget)
        adopt_mates(hubs.size, hubs, hub_mates, mates)
    return mates, finished
