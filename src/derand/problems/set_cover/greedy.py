"""Scheduled greedy set cover, by classes of new elements per cost.

A set is taken only if the elements that it alone pays for keep it in the best class. Each element
thus pays under 17/16 of the lowest price on offer, and Chvátal's argument gives a ratio of
17/16 · H(s) for sets of up to s elements.

In a round, each lane runs plain greedy on its own sets, but only bids for their elements. After
the barrier, a set that other lanes have not outbid too often is taken.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import column, degree, row_entries
from derand.greedy.budget import Budget
from derand.parallel.bitmaps import WORD, Bitmap, add, has
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import lowest_bit
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.meter import current_meter, phase
from derand.parallel.typing import Array, Offsets
from derand.problems.set_cover.bids import (
    Hubs,
    Market,
    bid,
    count_new,
    count_won,
    open_market,
    price_for,
    settle,
)
from derand.problems.set_cover.covering import Covering
from derand.problems.set_cover.queues import (
    NOBODY,
    Queues,
    call_up,
    class_of,
    first_word,
    make_due,
    file,
    file_sets,
)

#: A lane's quota of bids doubles while at least the first share of them wins, and halves when
#: under the second does. A lost bid is wasted work, and a small round a wasted barrier.
_GROW_AT, _SHRINK_AT = 3 / 4, 1 / 2
_FIRST_QUOTA = 4

#: A lane's record: its sets that are due, its list of bidders, and this round's bids and wins.
_DUE, _BIDDERS, _BIDS, _WINS = range(4)


class _Round(NamedTuple):
    lanes: Offsets
    level: int
    quota: int
    #: A lane gives up after this many entries in a row of sets that its own bids have spoilt.
    patience: int
    records: Array
    #: For each worker, the elements that its lane has bid for. Empty between tasks.
    wanted: Array


@inline
def _count_unwanted(covering: Covering, s: int, market: Market, wanted: Bitmap) -> int:
    count = 0
    for entry in row_entries(covering.members, s):
        element = column(covering.members, entry)
        count += 1 - (has(market.covered, element) | has(wanted, element))
    return count


@inline
def _bid_for_unwanted(covering: Covering, s: int, market: Market, wanted: Bitmap) -> None:
    for entry in row_entries(covering.members, s):
        element = column(covering.members, entry)
        if not has(market.covered, element) | has(wanted, element):
            add(wanted, element)
            bid(element, s, market)


@block_kernel
def _make_bids(
    block: Block, covering: Covering, queues: Queues, market: Market, now: _Round
) -> int:
    members, _, costs = covering
    lane, wanted = now.lanes[block.task], now.wanted[block.worker]
    due, called = queues.due, call_up(queues, lane, now.level)
    words = range(first_word(queues, lane), first_word(queues, lane + 1))
    left, work, bidders, bids, spoilt = now.records[_DUE, lane] + called, called, NOBODY, 0, 0
    for word in words:
        bits = due[word]
        while bits and bids < now.quota and spoilt < now.patience:
            bit, s = bits & -bits, WORD * (word - lane) + lowest_bit(bits)
            level = class_of(costs, s, count_new(members, row_entries(members, s), market))
            bits, work = bits ^ bit, work + degree(members, s) + 1
            if level == now.level:
                work += degree(members, s)
                if class_of(costs, s, _count_unwanted(covering, s, market, wanted)) < level:
                    spoilt += degree(members, s)  # it stays due, for the bids may yet lose
                    continue
                _bid_for_unwanted(covering, s, market, wanted)
                queues.following[s], bidders, bids, spoilt = bidders, s, bids + 1, 0
            else:
                file(queues, lane, s, level)
            due[word], left = due[word] ^ bit, left - 1
    record = now.records[:, lane]
    record[_DUE], record[_BIDDERS], record[_BIDS] = left, bidders, bids
    while bidders != NOBODY:
        for entry in row_entries(members, bidders):
            wanted[column(members, entry) // WORD] = 0
        bidders, work = queues.following[bidders], work + 2 * degree(members, bidders)
    return work + len(words)


@block_kernel
def _settle_bids(
    block: Block, covering: Covering, queues: Queues, market: Market, now: _Round
) -> int:
    members, _, costs = covering
    lane = now.lanes[block.task]
    s, wins, work = now.records[_BIDDERS, lane], 0, 1
    while s != NOBODY:
        won = count_won(members, row_entries(members, s), s, market)
        price = price_for(costs, s, won, now.level)
        settle(members, row_entries(members, s), s, price, market)
        if not price:
            make_due(queues, lane, s)
        s, wins, work = queues.following[s], wins + (price > 0), work + 2 * degree(members, s) + 1
    now.records[_WINS, lane] = wins
    now.records[_DUE, lane] += now.records[_BIDS, lane] - wins
    return work


def _next_quota(quota: int, bids: list[int], wins: int) -> int:
    if wins < _SHRINK_AT * sum(bids):
        return max(1, quota // 2)
    return 2 * quota if wins >= _GROW_AT * sum(bids) and max(bids) == quota else quota


@phase("greedy")
def greedy_cover(covering: Covering, seed: int, budget: Budget) -> tuple[Market, bool]:
    """What greedy bought, and whether that is sure to cover everything."""
    meter, market = current_meter(), open_market(covering, seed)
    if budget.spent or not covering.sets_of.n:
        return market, not covering.sets_of.n
    queues = file_sets(covering)
    hubs = Hubs(covering, market, queues.hubs[queues.hubs != NOBODY])
    records = np.zeros((4, len(queues.heads)), np.int64)
    wanted = np.zeros((meter.threads, market.covered.size), np.int64)
    quota = _FIRST_QUOTA if len(queues.heads) > 1 else covering.members.n  # alone, none can lose
    for level in reversed(range(queues.heads.shape[1])):
        while hubs.level == level:
            if budget.spent:
                return market, False
            hubs.hold_round()
        lanes = (queues.heads[:, level] != NOBODY).nonzero()[0]
        while lanes.size:
            if budget.spent:
                return market, False
            now = _Round(lanes, level, quota, meter.grain, records, wanted)
            _make_bids(lanes.size, 1, covering, queues, market, now)
            bids = records[_BIDS, lanes].tolist()
            if any(bids):
                _settle_bids(lanes.size, 1, covering, queues, market, now)
                quota = _next_quota(quota, bids, sum(records[_WINS, lanes].tolist()))
            lanes = records[_DUE].nonzero()[0]
    return market, True
