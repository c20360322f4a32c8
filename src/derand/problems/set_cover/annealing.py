"""Annealing a large cover in parallel: a set comes in, and one that it makes redundant goes out.

The sets of one step may overlap. So a move claims all elements of both its sets, and is made only
if it gets them all.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.greedy.hashing import hashes
from derand.parallel.arrays import copy, zeros
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_add, atomic_min, stack_ids
from derand.parallel.kernels import item_kernel
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import pack
from derand.parallel.typing import Floats, Ids, Mask, Offsets
from derand.problems.set_cover.covering import Covering, cost_of, cost_of_sets
from derand.search.chance import RELUCTANCE, exponential
from derand.search.sweeps import (
    SweepRule,
    Turn,
    add_to,
    cooling_stages,
    light_vertices,
    plan_sweeps,
)

#: In units of a chosen set's mean cost.
_HOT, _COLD = 0.2, 0.08

#: Steps in a sweep: so many for each element of a mean set, which makes most claims succeed.
_STEPS_PER_ELEMENT, _MOST_STEPS = 8, 96

#: A set looks at no more rivals than this.
_RIVALS = 32

_NO_SET = -1
_ID_BITS = 31


class Holders(NamedTuple):
    #: For each element, its chosen sets, and the sum of their ids, which names a sole one.
    counts: Ids
    sums: Offsets
    #: For each chosen set, the elements that it alone covers.
    needs: Offsets


@row_kernel()
def _hold(piece: Piece, tally: Floats, members: Csr, holders: Holders) -> None:
    for entry in entries(piece):
        atomic_add(holders.counts, column(members, entry), 1)
        atomic_add(holders.sums, column(members, entry), piece.row)


@item_kernel
def _credit_sole_holder(element: int, holders: Holders) -> None:
    if holders.counts[element] == 1:
        atomic_add(holders.needs, holders.sums[element], 1)


def holders_of(covering: Covering, chosen: Ids) -> Holders:
    members, elements = covering.members, covering.elements
    holders = Holders(
        zeros(elements, np.int32), zeros(elements, np.int64), zeros(members.n, np.int64)
    )
    _hold(members.rows(chosen), members, holders)
    _credit_sole_holder(elements, holders)
    return holders


class _State(NamedTuple):
    members: Csr
    costs: Floats
    is_chosen: Mask
    holders: Holders
    #: For a set that moves, the one that goes out: itself, another, or `_NO_SET`.
    leaving: Ids
    claims: Offsets


@inline
def _replaceable(s: int, state: _State) -> tuple[int, float]:
    """The dearest set that `s` would make redundant, and the cost of all such sets."""
    holders, rivals, shared, count = state.holders, stack_ids(_RIVALS), stack_ids(_RIVALS), 0
    dearest, savings = _NO_SET, 0.0
    for entry in row_entries(state.members, s):
        if holders.counts[column(state.members, entry)] != 1:
            continue
        rival, at = holders.sums[column(state.members, entry)], 0
        while at < count and rivals[at] != rival:
            at += 1
        if at == _RIVALS:
            continue
        if at == count:
            rivals[at], shared[at], count = rival, 0, count + 1
        shared[at] += 1
        if shared[at] == holders.needs[rival]:
            savings += cost_of(state.costs, rival)
            if dearest == _NO_SET or cost_of(state.costs, rival) > cost_of(state.costs, dearest):
                dearest = rival
    return dearest, savings


@inline
def _ticket(s: int, turn: Turn) -> int:
    return (turn.stamp << _ID_BITS) + s


@inline
def _span(members: Csr, s: int) -> range:
    return range(0) if s == _NO_SET else row_entries(members, s)


def _choose_swap(s: int, turn: Turn, state: _State) -> tuple[bool, int]:
    members, leaving, work = state.members, s, degree(state.members, s)
    if state.is_chosen[s]:
        if state.holders.needs[s]:
            return False, 0
    else:
        leaving, savings = _replaceable(s, state)
        loss = cost_of(state.costs, s) - savings
        if loss >= 0 and loss >= turn.temperature * (exponential(s, turn.key) - RELUCTANCE):
            return False, work
    state.leaving[s] = leaving
    for mover in (s, leaving):
        for entry in _span(members, mover):
            atomic_min(state.claims, column(members, entry), _ticket(s, turn))
    return True, work + len(_span(members, leaving))


@inline
def _shift(s: int, sign: int, turn: Turn, state: _State) -> None:
    counts, sums, needs = state.holders
    for entry in row_entries(state.members, s):
        element = column(state.members, entry)
        if counts[element] == 1:
            add_to(needs, sums[element], -1, turn)
        counts[element] += sign
        sums[element] += sign * s
        if counts[element] == 1:
            add_to(needs, sums[element], 1, turn)
    state.is_chosen[s] = sign > 0


def _swap(s: int, turn: Turn, state: _State) -> int:
    leaving: Any = np.int64(state.leaving[s])
    work = 0
    for mover in (s, leaving):
        for entry in _span(state.members, mover):
            work += 1
            if state.claims[column(state.members, entry)] != _ticket(s, turn):
                return work
    if leaving != s:
        _shift(s, 1, turn, state)
    if leaving != _NO_SET:
        _shift(leaving, -1, turn, state)
    return work


_RULE = SweepRule(_choose_swap, _swap)


def anneal_cover(covering: Covering, chosen: Mask, key: int) -> Iterator[Mask | None]:
    """Yields after each slice; after each stage, a cover, which may have redundant sets."""
    members, ids = covering.members, pack(chosen)
    leaving, claims = np.empty(members.n, np.int32), zeros(covering.elements, np.int64)
    state = _State(
        members, covering.costs, copy(chosen), holders_of(covering, ids), leaving, claims
    )
    movers = light_vertices(members)
    steps = min(_STEPS_PER_ELEMENT * (members.nnz // members.n + 1), _MOST_STEPS)
    plan = plan_sweeps(members, hashes(movers.size, key, steps), movers, reads_rows=True)
    unit = cost_of_sets(covering.costs, ids) / ids.size
    for stage in cooling_stages(_HOT * unit, _COLD * unit):
        yield from _RULE.sweep(plan, state, key, *stage)
        yield state.is_chosen
