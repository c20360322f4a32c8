"""Scheduled greedy set cover, by classes of new elements per cost.

A set is taken only if the elements that it alone pays for keep it in the best class. Each element
thus pays under 17/16 of the lowest price on offer, and Chvátal's argument gives a ratio of
17/16 · H(s) for sets of up to s elements.

A small class is taken by one task, set after set. A large one goes in rounds: some sets bid for
their elements, each element goes to its first bidder, and a set that wins enough is taken.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.graphs.subgraphs import Marks, keep_marked
from derand.greedy.budget import Budget
from derand.parallel.arrays import full, take
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_add, atomic_min, prefetch
from derand.parallel.kernels import Block, block_kernel, item_kernel
from derand.parallel.meter import current_meter, phase
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import pack
from derand.parallel.typing import MAX_ID, Floats, Ids, Mask, Offsets
from derand.problems.set_cover.covering import Covering, cost_of
from derand.problems.set_cover.queues import (
    LANE_GRAINS,
    NOBODY,
    Queues,
    class_of,
    draw,
    file_sets,
    skip_fallen,
)

#: An element's claim is the lowest ticket that bid for it, and lower than all once it is covered.
COVERED = -MAX_ID - 1
_UNCLAIMED = MAX_ID

#: The lanes' quota doubles while at least the first share of a round's bids wins, and halves
#: when under the second does. A lost bid is wasted work, and a small round a wasted barrier.
_GROW_AT, _SHRINK_AT = 1 / 3, 1 / 8
_FIRST_QUOTA = 4


class Purchases(NamedTuple):
    chosen: Mask
    claims: Ids
    #: What each covered element paid.
    prices: Floats


@inline
def _work_to_take(covering: Covering, claims: Ids, s: int, most: int) -> int:
    work = 2 * degree(covering.members, s)
    if work <= most:
        for entry in row_entries(covering.members, s):
            element = column(covering.members, entry)
            work += degree(covering.sets_of, element) * (claims[element] != COVERED)
    return work


@inline
def _take(covering: Covering, counts: Ids, bought: Purchases, s: int) -> None:
    bought.chosen[s], price = True, cost_of(covering.costs, s) / counts[s]
    for entry in row_entries(covering.members, s):
        element = column(covering.members, entry)
        if bought.claims[element] != COVERED:
            bought.claims[element], bought.prices[element] = COVERED, price
            for holder in row_entries(covering.sets_of, element):
                counts[column(covering.sets_of, holder)] -= 1


@block_kernel
def _take_in_turn(
    block: Block, covering: Covering, queues: Queues, bought: Purchases, level: Offsets
) -> int:
    """Plain greedy from the class `level[0]` down, for about `block.hi` work."""
    work = 0
    while level[0] >= 0:
        for lane in range(len(queues.heads)):
            while True:
                s, visited = skip_fallen(queues, lane, level[0], queues.heads[lane, level[0]])
                queues.heads[lane, level[0]] = s
                work += visited
                if work > block.hi:
                    return work
                if s == NOBODY:
                    break
                needed = _work_to_take(covering, bought.claims, s, block.hi - work)
                if work + needed > block.hi:
                    return work + min(degree(covering.members, s), block.hi)
                _take(covering, queues.counts, bought, s)
                work += needed
        level[0] -= 1
    return work


@row_kernel()
def _bid(piece: Piece, tally: Floats, members: Csr, first_ticket: int, claims: Ids) -> None:
    ticket = first_ticket + piece.position
    for entry in entries(piece):
        if claims[column(members, entry)] > ticket:  # a stale look only costs an idle minimum
            atomic_min(claims, column(members, entry), ticket)


@row_kernel(tallies=1)
def _judge(
    piece: Piece,
    tally: Floats,
    covering: Covering,
    first_ticket: int,
    claims: Ids,
    level: int,
    wins: Mask,
) -> None:
    won, ticket = 0, first_ticket + piece.position
    for entry in entries(piece):
        won += claims[column(covering.members, entry)] == ticket
    tally[0] += won
    if piece.last:
        wins[piece.position] = class_of(covering.costs, piece.row, int(tally[0])) == level


@row_kernel(tallies=1)
def _collect(
    piece: Piece,
    tally: Floats,
    covering: Covering,
    first_ticket: int,
    counts: Ids,
    bought: Purchases,
    marks: Marks,
) -> None:
    won, ticket = 0, first_ticket + piece.position
    price = cost_of(covering.costs, piece.row) / counts[piece.row]
    for entry in entries(piece):
        element = column(covering.members, entry)
        marks.keep[entry] = is_mine = bought.claims[element] == ticket
        if is_mine:
            bought.claims[element], bought.prices[element] = COVERED, price
            won += 1
    tally[0] += won
    if piece.last:
        marks.counts[piece.position], bought.chosen[piece.row] = tally[0], True


@row_kernel()
def _discount(piece: Piece, tally: Floats, sets_of: Csr, counts: Ids) -> None:
    for entry in entries(piece):  # an atomic update waits for its cache line, so ask for all first
        prefetch(counts, column(sets_of, entry))
    for entry in entries(piece):
        atomic_add(counts, column(sets_of, entry), -1)


@item_kernel
def _forget_claim(element: int, claims: Ids) -> None:
    claims[element] = COVERED if claims[element] == COVERED else _UNCLAIMED


class _Auction:
    """Each bid gets a lower ticket than all of earlier rounds, so claims need no clearing."""

    def __init__(self, covering: Covering, queues: Queues, bought: Purchases) -> None:
        self._covering, self._queues, self._bought = covering, queues, bought
        self._ticket, self._quota = _UNCLAIMED, _FIRST_QUOTA
        self._keep = np.empty(covering.members.nnz, np.bool_)

    def _tickets(self, count: int) -> int:
        if self._ticket - count <= COVERED:
            _forget_claim(self._bought.claims.size, self._bought.claims)
            self._ticket = _UNCLAIMED
        self._ticket -= count
        return self._ticket

    def hold_round(self, level: int) -> bool:
        """Take some sets of the class `level`. Returns whether it had any."""
        covering, bought, counts = self._covering, self._bought, self._queues.counts
        members, bidders = covering.members, draw(self._queues, level, self._quota)
        if not bidders.size:
            return False
        rows, ticket = members.rows(bidders), self._tickets(bidders.size)
        wins = np.empty(bidders.size, np.bool_)
        _bid(rows, members, ticket, bought.claims)
        _judge(rows, covering, ticket, bought.claims, level, wins)

        winners = take(bidders, pack(wins))  # they now share out what the losers had claimed
        rows, ticket = members.rows(winners), self._tickets(winners.size)
        marks = Marks(self._keep, np.empty(winners.size, np.int32))
        _bid(rows, members, ticket, bought.claims)
        _collect(rows, covering, ticket, counts, bought, marks)
        covered = keep_marked(members, rows, marks).indices
        _discount(covering.sets_of.rows(covered), covering.sets_of, counts)

        if winners.size < _SHRINK_AT * bidders.size:
            self._quota = max(1, self._quota // 2)
        elif winners.size >= _GROW_AT * bidders.size > 0 and bidders.size >= self._quota:
            self._quota *= 2
        return True


@phase("greedy")
def greedy_cover(covering: Covering, seed: int, budget: Budget) -> tuple[Purchases, bool]:
    """What greedy bought, and whether that covers everything."""
    elements = covering.sets_of.n
    bought = Purchases(
        np.zeros(covering.members.n, np.bool_),
        full(elements, _UNCLAIMED, np.int32),
        np.zeros(elements),
    )
    if budget.spent or not elements:
        return bought, not elements
    queues, allowance = file_sets(covering, seed), LANE_GRAINS * current_meter().grain
    auction, level = _Auction(covering, queues, bought), np.array([queues.heads.shape[1] - 1])
    while level[0] >= 0 and not budget.spent:
        before = level.item()
        _take_in_turn(allowance, allowance, covering, queues, bought, level)
        if level[0] == before:
            while not budget.spent and auction.hold_round(before):
                pass
            level[0] -= not budget.spent
    return bought, bool(level[0] < 0)
