"""Greedy for items that conflict by sharing a *net*: a row of a matrix, a neighbourhood, an end.

The conflicts are never listed. In the first half of an attempt, every item reserves its nets for
its team, and the earliest team gets each. In the second half, an item whose team holds all its nets
has them to itself. One that must wait spoils those that it did get, so that later teammates wait
too. The outcome is that of sequential greedy in the schedule's order.
"""

import numpy as np

from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import Csr, column, degree, row_entries
from derand.greedy.runner import GreedyRule
from derand.greedy.schedule import STEPS, Schedule
from derand.greedy.states import IN, Team
from derand.parallel.arrays import zeros
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_min
from derand.parallel.scan import where_equal
from derand.parallel.typing import Array, Ids

#: Items have more rivals than vertices have neighbours, so their steps are smaller.
NET_STEPS = 4 * STEPS

#: A packed net's claim is this plus the first state of the team that took it. No ticket is as low.
_TAKEN = -(2**62)
_ABOVE_ALL_TAKEN = _TAKEN + 2**32


@inline
def _ticket(team: Team) -> int:
    """Lower is stronger. It beats all earlier attempts, and one more than it is nobody's."""
    return team.lo - (team.attempt << 32)


@inline
def reserve(item: int, team: Team, nets_of: Csr, claims: Array) -> None:
    for entry in row_entries(nets_of, item):
        if claims[column(nets_of, entry)] > _ticket(team):  # a stale look costs an idle minimum
            atomic_min(claims, column(nets_of, entry), _ticket(team))


@inline
def holds_all(item: int, team: Team, nets_of: Csr, claims: Array) -> bool:
    holds = True
    for entry in row_entries(nets_of, item):
        holds &= claims[column(nets_of, entry)] == _ticket(team)
    if not holds:
        for entry in row_entries(nets_of, item):
            if claims[column(nets_of, entry)] == _ticket(team):
                claims[column(nets_of, entry)] += 1
    return holds


def _apply(item: int, team: Team, nets_of: Csr, state: Ids, claims: Array) -> tuple[int, int]:
    for entry in row_entries(nets_of, item):
        if claims[column(nets_of, entry)] < _ABOVE_ALL_TAKEN:
            return 0, entry - nets_of.indptr[item]
    reserve(item, team, nets_of, claims)
    return 1, 2 * degree(nets_of, item)


def _pack(item: int, team: Team, nets_of: Csr, state: Ids, claims: Array) -> tuple[int, int]:
    size = degree(nets_of, item)
    for entry in row_entries(nets_of, item):
        if claims[column(nets_of, entry)] == _TAKEN + team.lo:
            return 0, size
    if not holds_all(item, team, nets_of, claims):
        return size + 1, 3 * size
    state[item] = IN
    for entry in row_entries(nets_of, item):
        claims[column(nets_of, entry)] = _TAKEN + team.lo
    return 0, 3 * size


_PACKING = GreedyRule("packing", _apply, _pack)


def greedy_packing(nets_of: Csr, nets: int, schedule: Schedule) -> Ids:
    """Items of which no two share a net, and to which none can be added. Linear work."""
    _PACKING.run(Adjacency(nets_of), schedule, None, zeros(nets, np.int64))
    return where_equal(schedule.state, IN)
