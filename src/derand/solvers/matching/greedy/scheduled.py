"""Scheduled greedy matching, low degrees first. A matched vertex's state is `~mate`.

A vertex takes its first free neighbour, or its last if that has a clearly lower degree. In a step's
first attempt that is a teammate, which nobody else can want, or a vertex of a later step, which it
must claim. Those that are left then propose to any neighbour by claiming both ends, and an edge
joins the matching if no stronger ticket claimed either. The strongest always wins, so every later
attempt makes progress.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import Csr, column, degree, row_entries
from derand.greedy.alone import sort_by_degree
from derand.greedy.budget import Budget
from derand.greedy.hashing import hash_below
from derand.greedy.planning import planned
from derand.greedy.runner import GreedyRule
from derand.greedy.states import (
    BLANK,
    NOTE_BITS,
    Team,
    decode_states,
    is_alone,
    is_teammate,
    note_of,
    with_note,
)
from derand.parallel.arrays import full, take, zeros
from derand.parallel.compiler import inline, subroutine
from derand.parallel.intrinsics import atomic_min, prefetch
from derand.parallel.kernels import Block, block_kernel, item_kernel
from derand.parallel.meter import phase
from derand.parallel.scan import where_equal
from derand.parallel.typing import Ids, Offsets

UNMATCHED = -1

# Notes of a first attempt. With either, `pending` has `~partner`.
_IS_MATCHED, _CLAIMS_PARTNER = range(1, 3)

#: In later attempts `pending` has that for both ends of a proposal that the team can see, or this.
_NO_PROPOSAL = 0


class _Workspace(NamedTuple):
    pending: Ids
    claims: Offsets
    #: Of the whole rows, which `graph` need not have.
    indptr: Offsets
    #: Vertices whose states are further apart than this are of different degree classes.
    widest_class: int


@inline
def _ticket(team: Team, vertex: int, partner: int) -> int:
    """Lower is stronger. It beats all earlier attempts, and names the edge at either end."""
    return -(team.attempt << 32 | (vertex ^ partner))


@inline
def _pair_up(vertex: int, partner: int, note: int, state: Ids, pending: Ids) -> None:
    state[vertex], pending[vertex] = with_note(state[vertex], note), ~partner


@inline
def _take_first(
    vertex: int, team: Team, graph: Csr, state: Ids, space: _Workspace
) -> tuple[int, int]:
    if note_of(state[vertex]) == _IS_MATCHED:
        return 0, 0
    must_retry = False
    for entry in row_entries(graph, vertex):
        partner = column(graph, entry)
        seen = state[partner]
        if seen < 0:
            continue
        visited = entry - graph.indptr[vertex] + 1
        if is_alone(team) or is_teammate(team, seen):
            if note_of(seen) == BLANK:
                _pair_up(vertex, partner, _IS_MATCHED, state, space.pending)
                state[partner] = with_note(seen, _IS_MATCHED)
                return 1, visited
            must_retry |= note_of(seen) == _CLAIMS_PARTNER  # which may yet fail
        elif seen >= team.end:
            # States follow the schedule, so one that is far lower means a lower degree.
            last = column(graph, graph.indptr[vertex + 1] - 1)
            partner = last if team.end <= state[last] < seen - space.widest_class else partner
            _pair_up(vertex, partner, _CLAIMS_PARTNER, state, space.pending)
            prefetch(space.pending, partner)
            return 1, visited
        else:
            must_retry = True
    return must_retry, degree(graph, vertex)


@subroutine
def _propose(vertex: int, team: Team, graph: Csr, state: Ids, space: _Workspace) -> tuple[int, int]:
    pending, claims = space.pending, space.claims
    if pending[vertex] < 0:
        return not is_alone(team), 0
    size, must_retry = degree(graph, vertex), False
    # Vertices that lost may all have the same first free neighbour, so they look elsewhere.
    at = hash_below(vertex, team.attempt, size)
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


def _choose(vertex: int, team: Team, graph: Csr, state: Ids, space: _Workspace) -> tuple[int, int]:
    if team.is_retry:
        return _propose(vertex, team, graph, state, space)
    return _take_first(vertex, team, graph, state, space)


def _claim(vertex: int, team: Team, graph: Csr, state: Ids, space: _Workspace) -> None:
    if not team.is_retry and note_of(state[vertex]) == _CLAIMS_PARTNER:
        # The partner's own cell is idle until its step, and by then the winner has matched it.
        atomic_min(space.pending, ~space.pending[vertex], ~vertex)


def _publish(vertex: int, team: Team, graph: Csr, state: Ids, space: _Workspace) -> tuple[int, int]:
    pending, claims, indptr, _ = space
    partner = ~pending[vertex]
    if partner >= 0:
        if team.is_retry:
            wins = claims[vertex] == claims[partner] == _ticket(team, vertex, partner)
        else:
            wins = note_of(state[vertex]) == _IS_MATCHED or pending[partner] == ~vertex
        if wins:
            state[vertex], state[partner] = ~partner, ~vertex
            return 0, 0
    pending[vertex] = _NO_PROPOSAL
    return indptr[vertex + 1] - indptr[vertex] + 1, 0


_RULE = GreedyRule("matching", _choose, _publish, _claim)


@item_kernel
def adopt_mates(i: int, ids: Ids, inner_mates: Ids, mates: Ids) -> None:
    """Copy a matching of the subgraph on `ids`."""
    if inner_mates[i] != UNMATCHED:
        mates[ids[i]] = ids[inner_mates[i]]


@block_kernel
def _match_all(block: Block, graph: Csr, order: Ids, mates: Ids) -> int:
    sort_by_degree(graph.indptr, 0, order)
    mates[:], work = UNMATCHED, 4 * order.size
    for vertex in order:
        if mates[vertex] == UNMATCHED:
            for entry in row_entries(graph, vertex):
                partner, work = column(graph, entry), work + 1
                if mates[partner] == UNMATCHED:
                    mates[vertex], mates[partner] = partner, vertex
                    break
    return work


def matching_alone(graph: Csr) -> Ids:
    """The mates that `greedy_matching` would choose, if it `may_run_alone`."""
    mates = np.empty(graph.n, np.int32)
    with phase("greedy"):
        _match_all(1, 1, graph, np.empty_like(mates), mates)
    return mates


def greedy_matching(graph: Adjacency, seed: int, budget: Budget) -> tuple[Ids, bool]:
    """Each vertex's mate, and whether the matching is known to be maximal."""
    if budget.spent:
        return full(graph.n, UNMATCHED, np.int32), not graph.n
    with planned(graph, seed, high_first=False, isolated=0) as schedule:
        mates, pending = schedule.state, zeros(graph.n, np.int32)
        claims = np.zeros(graph.n, np.int64)  # only later attempts touch it
        space = _Workspace(pending, claims, graph.indptr, schedule.widest_class << NOTE_BITS)
        finished = _RULE.run(graph, schedule, budget, space)
    decode_states(graph.n, mates)
    if finished and schedule.hubs.size:
        hubs = take(schedule.hubs, where_equal(take(mates, schedule.hubs), UNMATCHED))
        if hubs.size == graph.n:
            return mates, False
        hub_mates, finished = greedy_matching(budget.pay_for_subgraph(graph, hubs), seed, budget)
        adopt_mates(hubs.size, hubs, hub_mates, mates)
    return mates, finished
