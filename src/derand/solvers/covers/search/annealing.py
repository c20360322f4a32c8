"""Simulated annealing among partial covers, in which an uncovered element pays a fine.

A move adds or removes one set. The fines start low, so that the sets which stay are those that
overlap least, and rise as it cools, until each is the cost of its element's cheapest set.

The sets of one step may overlap. So a move claims all its elements, and is made only if it gets
them all.
"""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, least_in_columns, row_entries
from derand.greedy.hashing import hashes
from derand.parallel.arrays import full, zeros
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_min
from derand.parallel.scan import pack
from derand.parallel.typing import Ids, Offsets
from derand.search.chance import MOST_EXPONENTIAL, RELUCTANCE, exponential
from derand.search.driver import Search
from derand.search.record import Record
from derand.search.sweeps import (
    SweepRule,
    Turn,
    add_to,
    light_vertices,
    plan_sweeps,
)
from derand.solvers.covers.covering import Covering, cost_of, cost_of_sets
from derand.solvers.covers.search.state import CoverState, change_holder, state_of

#: In units of a chosen set's mean cost.
_HOT, _COLD = 0.11, 0.05

#: The sweeps of the first stage. Each later one has twice as many. A sweep only glances at most
#: sets, so a shorter stage would cost less than making a cover of its result.
_FIRST_SWEEPS = 14

#: A stage ends with a few sweeps so cold that a fine is just above the cost of covering. They close
#: the holes, which a repair would fill less well.
_SETTLING_SWEEPS, _SETTLING = 6, 0.045

#: The share of its full fine that an element pays at the full heat.
_FIRST_FINE = 0.3

#: Scores are whole numbers, whose sums are exact in any order. A unit of cost has so many, and no
#: fine has more than the second number, so that 2³¹ of them fit a word.
_QUANTA, _MOST_QUANTA = 1 << 12, 1 << 31

#: Steps in a sweep: so many for each element of a mean set, which makes most claims succeed.
_STEPS_PER_ELEMENT, _MOST_STEPS = 4, 48

_ID_BITS = 31


class _State(NamedTuple):
    #: A set's score is the sum of the `fines` that it saves, or would save.
    cover: CoverState
    sets_of: Csr
    fines: Offsets
    unit: float
    claims: Offsets


@inline
def _ticket(s: int, turn: Turn) -> int:
    return (turn.stamp << _ID_BITS) + s


def _choose(s: int, turn: Turn, state: _State) -> tuple[bool, int]:
    """By Metropolis's rule. A set that wants to move claims its elements."""
    cover = state.cover
    due = 1 - (turn.temperature - _COLD) * ((1 - _FIRST_FINE) / (_HOT - _COLD))
    profit = cover.scores[s] * due * (1 / _QUANTA) - cost_of(cover.costs, s) / state.unit
    loss = profit if cover.is_chosen[s] else -profit
    if loss > turn.temperature * MOST_EXPONENTIAL:
        return False, 0
    luck = exponential(s, turn.key)
    if luck <= RELUCTANCE if loss == 0 else loss >= turn.temperature * luck:
        return False, 0
    for entry in row_entries(cover.members, s):
        atomic_min(state.claims, column(cover.members, entry), _ticket(s, turn))
    return True, degree(cover.members, s)


def _toggle(s: int, turn: Turn, state: _State) -> int:
    """Make the move, if it has won all its claims. The set's own score stays as it is."""
    cover, work = state.cover, degree(state.cover.members, s)
    for entry in row_entries(cover.members, s):
        if state.claims[column(cover.members, entry)] != _ticket(s, turn):
            return work
    sign = -1 if cover.is_chosen[s] else 1
    for entry in row_entries(cover.members, s):
        element = column(cover.members, entry)
        others, other = change_holder(cover, element, s, sign)
        change = -sign * state.fines[element]
        if others == 0:
            for place in row_entries(state.sets_of, element):
                rival = column(state.sets_of, place)
                add_to(cover.scores, rival, change * (rival != s), turn)
            work += degree(state.sets_of, element)
        elif others == 1:
            add_to(cover.scores, other, change, turn)
    cover.is_chosen[s] = sign > 0
    return work


_RULE = SweepRule(_choose, _toggle)


def _fines(covering: Covering, unit: float) -> Offsets:
    if not covering.costs.size:
        return full(covering.elements, _QUANTA, np.int64)
    cheapest = least_in_columns(covering.members, covering.elements, covering.costs)
    return np.ceil(np.minimum(cheapest / unit * _QUANTA, _MOST_QUANTA)).astype(np.int64)


def anneal_cover(
    covering: Covering, record: Record[Ids], offer: Callable[[Ids], float], key: int
) -> Search:
    """After each stage it `offer`s its sets, which may leave elements out, and gets the value of
    the cover that they lead to.

    A stage starts from the record's cover if another strategy has beaten all earlier stages.
    """
    members, movers = covering.members, light_vertices(covering.members)
    steps = min(_STEPS_PER_ELEMENT * (members.nnz // members.n + 1), _MOST_STEPS)
    plan = plan_sweeps(members, hashes(movers.size, key, steps), movers, reads_rows=False)
    unit = cost_of_sets(covering.costs, record.answer) / record.answer.size
    fines, claims = _fines(covering, unit), zeros(covering.elements, np.int64)
    best = np.inf
    for stage in count():
        if record.is_ahead_of(best):
            cover, best = state_of(covering, record.answer, fines), record.value
        state = _State(cover, covering.sets_of, fines, unit, claims)
        yield from _RULE.sweep(plan, state, key, _FIRST_SWEEPS << stage, _HOT, _COLD)
        yield from _RULE.sweep(plan, state, key, _SETTLING_SWEEPS, _SETTLING, _SETTLING)
        best = min(best, offer(pack(cover.is_chosen)))
        yield None
