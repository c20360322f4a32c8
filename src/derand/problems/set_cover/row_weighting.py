"""Local search among partial covers that are cheaper than the best: Gao, Yao, Weise and Li, *An
Efficient Local Search Heuristic with Row Weighting for the Unicost Set Covering Problem*.

A move adds the best set for some uncovered element, and removes the least useful sets until the
cost is below the best cover's again. Elements gain weight while they are uncovered. This is one
task, which takes a slice of work at a time.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.greedy.hashing import hash_below
from derand.parallel.arrays import arange, copy, copy_into, full, put, zeros
from derand.parallel.compiler import inline, subroutine
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.scan import pack
from derand.parallel.typing import Floats, Ids, Mask, Offsets
from derand.problems.set_cover.annealing import holders_of
from derand.problems.set_cover.covering import Covering, cost_of, cost_of_sets
from derand.search.driver import SLICE

#: Of a larger cover, so many sets are drawn to find one to remove.
_SAMPLED = 50

#: A cover is better only by more than this share, which is above the drift of its running cost.
_LEAST_GAIN = 1e-10

_NO_SET = -1

# The cells of `_Walk.counts`, and of `_Walk.sums`.
_MOVES, _DRAWS, _WORK, _SAVES = range(4)
_COST, _BEST_COST = range(2)


class _List(NamedTuple):
    """Items in no order, any of which can be taken out at once."""

    items: Ids
    places: Ids
    size: Offsets


class _Walk(NamedTuple):
    members: Csr
    sets_of: Csr
    costs: Floats
    is_chosen: Mask
    chosen: _List
    uncovered: _List
    #: For an element: its chosen sets, the sum of their ids, and its weight.
    holders: Ids
    holder_sums: Offsets
    weights: Offsets
    #: For a chosen set, the weight that it alone covers; for another, the weight that it would add.
    scores: Offsets
    #: A removed set may come back only once one of its elements has changed hands.
    may_return: Mask
    moved_at: Offsets
    #: The best cover, and the sets that may have changed since.
    best: Mask
    changed: _List
    has_changed: Mask
    counts: Offsets
    sums: Floats


@inline
def _append(items: _List, item: int) -> None:
    items.items[items.size[0]], items.places[item] = item, items.size[0]
    items.size[0] += 1


@inline
def _discard(items: _List, item: int) -> None:
    items.size[0] -= 1
    last = items.items[items.size[0]]
    items.items[items.places[item]], items.places[last] = last, items.places[item]


@inline
def _draw(walk: _Walk, items: _List, key: int) -> int:
    walk.counts[_DRAWS] += 1
    return items.items[hash_below(walk.counts[_DRAWS], key, items.size[0])]


@inline
def _credit_sets(walk: _Walk, element: int, amount: int) -> None:
    for entry in row_entries(walk.sets_of, element):
        walk.scores[column(walk.sets_of, entry)] += amount
        walk.may_return[column(walk.sets_of, entry)] = True
    walk.counts[_WORK] += degree(walk.sets_of, element)


@subroutine
def _toggle(walk: _Walk, s: int) -> None:
    """The set's own score stays: what it would add is what it then alone covers."""
    adds, score = not walk.is_chosen[s], walk.scores[s]
    sign = 1 if adds else -1
    for entry in row_entries(walk.members, s):
        element = column(walk.members, entry)
        others, weight = walk.holders[element] - (not adds), walk.weights[element]
        if others == 0:
            _credit_sets(walk, element, -sign * weight)
            if adds:
                _discard(walk.uncovered, element)
            else:
                _append(walk.uncovered, element)
        elif others == 1:
            walk.scores[walk.holder_sums[element] - s * (not adds)] -= sign * weight
        walk.holders[element] += sign
        walk.holder_sums[element] += sign * s
    if adds:
        _append(walk.chosen, s)
    else:
        _discard(walk.chosen, s)
    walk.is_chosen[s], walk.scores[s], walk.may_return[s] = adds, score, False
    walk.moved_at[s] = walk.counts[_MOVES]
    walk.sums[_COST] += sign * cost_of(walk.costs, s)
    walk.counts[_WORK] += degree(walk.members, s) + 1
    if not walk.has_changed[s]:
        walk.has_changed[s] = True
        _append(walk.changed, s)


@subroutine
def _least_useful(walk: _Walk, spared: int, key: int) -> int:
    """Ties go to the set that has stayed longest."""
    size, best, least = walk.chosen.size[0], spared, (np.inf, 0)
    for k in range(min(size, _SAMPLED)):
        s = walk.chosen.items[k] if size <= _SAMPLED else _draw(walk, walk.chosen, key)
        rank = walk.scores[s] / cost_of(walk.costs, s), walk.moved_at[s]
        if s != spared and rank < least:
            best, least = s, rank
    walk.counts[_WORK] += min(size, _SAMPLED)
    return best


@inline
def _most_useful(walk: _Walk, element: int) -> int:
    best, most = _NO_SET, (False, -1.0, 0)
    for entry in row_entries(walk.sets_of, element):
        s = column(walk.sets_of, entry)
        rank = walk.may_return[s], walk.scores[s] / cost_of(walk.costs, s), -walk.moved_at[s]
        if rank > most:
            best, most = s, rank
    walk.counts[_WORK] += degree(walk.sets_of, element)
    return best


@inline
def _save(walk: _Walk) -> None:
    for s in walk.changed.items[: walk.changed.size[0]]:
        walk.best[s], walk.has_changed[s] = walk.is_chosen[s], False
    walk.counts[_WORK] += walk.changed.size[0]
    walk.changed.size[0], walk.sums[_BEST_COST] = 0, walk.sums[_COST]
    walk.counts[_SAVES] += 1


@block_kernel
def _walk_on(block: Block, walk: _Walk, key: int) -> int:
    walk.counts[_WORK] = 0
    while walk.counts[_WORK] < SLICE:
        walk.counts[_MOVES] += 1
        added = _NO_SET
        if walk.uncovered.size[0]:
            added = _most_useful(walk, _draw(walk, walk.uncovered, key))
            _toggle(walk, added)
        while walk.chosen.size[0]:
            is_cheaper = walk.sums[_COST] < walk.sums[_BEST_COST] * (1 - _LEAST_GAIN)
            if is_cheaper and walk.uncovered.size[0]:
                break
            if is_cheaper:
                _save(walk)
            removed = _least_useful(walk, added, key)
            added = _NO_SET if removed == added else added
            _toggle(walk, removed)
        for element in walk.uncovered.items[: walk.uncovered.size[0]]:
            walk.weights[element] += 1
            for entry in row_entries(walk.sets_of, element):
                walk.scores[column(walk.sets_of, entry)] += 1
            walk.counts[_WORK] += degree(walk.sets_of, element)
    return walk.counts[_WORK]


def _empty_list(count: int) -> _List:
    return _List(np.empty(count, np.int32), np.empty(count, np.int32), np.zeros(1, np.int64))


class RowWeighting:
    """Starts from the cover `chosen`."""

    def __init__(self, covering: Covering, chosen: Mask, key: int) -> None:
        sets, elements, ids = covering.members.n, covering.elements, pack(chosen)
        cost = cost_of_sets(covering.costs, ids)
        self._key, holders = key, holders_of(covering, ids)
        self._walk = walk = _Walk(
            covering.members,
            covering.sets_of,
            covering.costs,
            is_chosen=copy(chosen),
            chosen=_empty_list(sets),
            uncovered=_empty_list(elements),
            holders=holders.counts,
            holder_sums=holders.sums,
            weights=full(elements, 1, np.int64),
            scores=holders.needs,
            may_return=full(sets, True, np.bool_),
            moved_at=zeros(sets, np.int64),
            best=copy(chosen),
            changed=_empty_list(sets),
            has_changed=zeros(sets, np.bool_),
            counts=np.zeros(_SAVES + 1, np.int64),
            sums=np.array([cost, cost]),
        )
        walk.chosen.size[0] = ids.size
        copy_into(ids, walk.chosen.items, 0)
        put(walk.chosen.places, ids, arange(ids.size))

    def walk_on(self) -> None:
        _walk_on(1, 1, self._walk, self._key)

    def take_news(self) -> Mask | None:
        """The best cover, if it has changed since the last call. It may have redundant sets."""
        saves, self._walk.counts[_SAVES] = self._walk.counts[_SAVES], 0
        return self._walk.best if saves else None
