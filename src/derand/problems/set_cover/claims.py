"""Sets compete for elements: each goes to its strongest claim, and a set that wins enough is in.

The helpers take any run of elements, so they serve whole sets and the pieces of a hub alike.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column
from derand.greedy.hashing import hashes
from derand.parallel.arrays import zeros
from derand.parallel.bitmaps import Bitmap, add_shared, has, words_for
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_min
from derand.parallel.kernels import item_kernel
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.typing import MAX_ID, NO_IDS, Floats, Ids, Mask
from derand.problems.set_cover.covering import Covering, cost_of
from derand.problems.set_cover.queues import NOBODY, class_of

_UNCLAIMED = 0


class Market(NamedTuple):
    chosen: Mask
    covered: Bitmap
    #: Each element's lowest ticket. Between rounds all are `_UNCLAIMED`, and tickets are lower.
    claims: Ids
    #: What each covered element paid.
    prices: Floats
    #: An odd number, by which tickets are shuffled.
    mixer: int
    #: Each set's uncovered elements, once they are kept count of; see `counts`.
    counts: Ids = NO_IDS


def open_market(covering: Covering, seed: int) -> Market:
    elements = covering.sets_of.n
    return Market(
        chosen=zeros(covering.members.n, np.bool_),
        covered=np.zeros(words_for(elements), np.int64),
        claims=zeros(elements, np.int32),
        prices=np.zeros(elements),
        mixer=int(hashes(1, seed, MAX_ID)[0]) | 1,
    )


@inline
def _ticket(s: int, market: Market) -> int:
    """One for each set, in an order that does not follow the ids along a mesh."""
    return ~(s * market.mixer & MAX_ID)


@inline
def count_new(members: Csr, span: range, market: Market) -> int:
    count = 0
    for entry in span:
        count += has(market.covered, column(members, entry))
    return len(span) - count


@inline
def claim(elements: Ids, s: int, market: Market) -> None:
    for element in elements:
        if not has(market.covered, element):
            atomic_min(market.claims, element, _ticket(s, market))


@inline
def count_won(elements: Ids, s: int, market: Market) -> int:
    won = 0
    for element in elements:
        won += market.claims[element] == _ticket(s, market)
    return won


@inline
def settle(elements: Ids, s: int, price: float, market: Market) -> None:
    """Withdraw the claims of `s`, and take it unless `price` is 0.

    Others may be counting meanwhile, but a claim that changes here was not theirs and is not.
    """
    for element in elements:
        if market.claims[element] == _ticket(s, market):
            market.claims[element], market.prices[element] = _UNCLAIMED, price
        if price:
            add_shared(market.covered, element)
    market.chosen[s] = price > 0


@inline
def price_for(costs: Floats, s: int, won: int, level: int) -> float:
    """What each of `won` elements pays for `s`, or 0 if that is too much for the class."""
    return cost_of(costs, s) / won if class_of(costs, s, won) == level else 0.0


@row_kernel(tallies=1)
def _recount(piece: Piece, tally: Floats, covering: Covering, market: Market, counts: Ids) -> None:
    tally[0] += count_new(covering.members, entries(piece), market)
    if piece.last:
        counts[piece.position] = tally[0]


def counted(covering: Covering, market: Market) -> Ids:
    """Each set's uncovered elements."""
    counts = np.empty(covering.members.n, np.int32)
    _recount(covering.members.rows(), covering, market, counts)
    return counts


@row_kernel(tallies=1)
def _classify_anew(
    piece: Piece, tally: Floats, covering: Covering, market: Market, levels: Ids
) -> None:
    tally[0] += count_new(covering.members, entries(piece), market)
    if piece.last:
        levels[piece.position] = max(class_of(covering.costs, piece.row, int(tally[0])), NOBODY)


@item_kernel
def _classify_by_count(i: int, costs: Floats, ids: Ids, counts: Ids, levels: Ids) -> None:
    levels[i] = max(class_of(costs, ids[i], counts[ids[i]]), NOBODY)


@row_kernel()
def _claim(piece: Piece, tally: Floats, members: Csr, market: Market) -> None:
    claim(members.indices[piece.lo : piece.hi], piece.row, market)


@row_kernel(tallies=1)
def _judge(
    piece: Piece, tally: Floats, covering: Covering, market: Market, level: int, prices: Floats
) -> None:
    tally[0] += count_won(covering.members.indices[piece.lo : piece.hi], piece.row, market)
    if piece.last:
        prices[piece.position] = price_for(covering.costs, piece.row, int(tally[0]), level)


@row_kernel()
def _settle(piece: Piece, tally: Floats, members: Csr, market: Market, prices: Floats) -> None:
    settle(members.indices[piece.lo : piece.hi], piece.row, prices[piece.position], market)


class Hubs:
    """The sets that are too long for a task. There is at most one a grain, so NumPy files them."""

    def __init__(self, covering: Covering, market: Market, ids: Ids) -> None:
        self._covering, self._ids = covering, ids
        self._levels = self._levels_of(ids, market)
        #: No hub is in a better class.
        self.level = int(self._levels.max(initial=NOBODY))
        #: This many may claim in a round. Once counts make a round cheap, it follows their luck.
        self._quota = ids.size

    def _levels_of(self, ids: Ids, market: Market) -> Ids:
        covering, levels = self._covering, np.empty(ids.size, np.int32)
        if market.counts.size:
            _classify_by_count(ids.size, covering.costs, ids, market.counts, levels)
        elif ids.size:
            _classify_anew(covering.members.rows(ids), covering, market, levels)
        return levels

    def hold_round(self, market: Market) -> None:
        level, (members, _, _) = self.level, self._covering
        due = np.flatnonzero(self._levels == level)
        self._levels[due] = self._levels_of(self._ids[due], market)
        self.level = int(self._levels.max())
        claimants = self._ids[self._levels == level][: self._quota]
        if not claimants.size:
            return
        rows, prices = members.rows(claimants), np.empty(claimants.size)
        _claim(rows, members, market)
        _judge(rows, self._covering, market, level, prices)
        _settle(rows, members, market, prices)
        if market.counts.size:
            doubled = max(2 * int(np.count_nonzero(prices)), 1)
            self._quota = doubled if doubled < claimants.size else max(self._quota, doubled)
