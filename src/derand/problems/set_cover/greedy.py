"""Scheduled greedy set cover, by classes of new elements per cost.

A set is taken only if the elements that it alone pays for keep it in the best class. Each element
thus pays under 17/16 of the lowest price on offer, and Chvátal's argument gives a ratio of
17/16 · H(s) for sets of up to s elements.

In a round, each lane runs plain greedy on its own sets, but only bids for their elements. After
the barrier, a set that other lanes have not outbid too often is taken.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, fetch_row, row_entries
from derand.greedy.budget import Budget
from derand.parallel.bitmaps import WORD, Bitmap, add, has
from derand.parallel.compiler import inline
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.meter import current_meter, phase
from derand.parallel.rows import LOOKAHEAD
from derand.parallel.typing import Array, Floats, Ids, Offsets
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
    file,
    file_sets,
)

#: A lane's quota of bids doubles while at least the first share of them wins, and halves when
#: under the second does. A lost bid is wasted work, and a small round a wasted barrier.
_GROW_AT, _SHRINK_AT = 3 / 4, 1 / 2
_FIRST_QUOTA = 4

#: Lanes may collide however little they bid. So up to this part of a grain, that share is enough.
_LIGHT, _LIGHT_WINS = 1 / 8, 1 / 8

#: Classes that are searched at a time for the next one in use: an octave.
_GLANCE = 16

#: A lane's record of a round: the length of its notes, its bids, and how many of them won.
_FILLED, _BIDS, _WINS = range(3)

#: A note is a set, its number of uncovered elements, and those. A lane stops at a grain of them.
_SET, _SIZE, _HEADER = range(3)


class _Round(NamedTuple):
    lanes: Offsets
    level: int
    quota: int
    grain: int
    records: Array
    #: For each lane, a note on each of its bids.
    notes: Array
    #: For each worker, the elements that its lane has bid for. Empty between tasks.
    wanted: Array


@inline
def _note_unwanted(members: Csr, s: int, market: Market, wanted: Bitmap, note: Ids) -> int:
    size = 0
    for entry in row_entries(members, s):
        note[_HEADER + size] = element = column(members, entry)
        size += 1 - (has(market.covered, element) | has(wanted, element))
    note[_SET], note[_SIZE] = s, size
    return size


@block_kernel
def _make_bids(
    block: Block, covering: Covering, queues: Queues, market: Market, now: _Round
) -> int:
    """A lane also stops after a grain of sets in a row that its own bids have spoilt."""
    members, _, costs = covering
    lane, wanted, due = now.lanes[block.task], now.wanted[block.worker], queues.due
    work, notes = call_up(queues, lane, now.level), now.notes[lane]
    at = kept = queues.starts[lane]
    filled = bids = spoilt = 0
    while at < queues.ends[lane] and bids < now.quota and max(filled, spoilt) < now.grain:
        if at + LOOKAHEAD < queues.ends[lane]:
            fetch_row(members, due[at + LOOKAHEAD])
        s, at = due[at], at + 1
        if market.chosen[s]:
            continue
        level = class_of(costs, s, count_new(members, row_entries(members, s), market))
        work += degree(members, s) * (1 + (level == now.level)) + 1
        if level < now.level:
            file(queues, lane, s, level)
            continue
        due[kept], kept = s, kept + 1  # it stays due, for its own or the lane's bids may lose
        size = _note_unwanted(members, s, market, wanted, notes[filled:])
        if class_of(costs, s, size) < level:
            spoilt += degree(members, s)
            continue
        filled, bids, spoilt = filled + _HEADER + size, bids + 1, 0
        for element in notes[filled - size : filled]:
            add(wanted, element)
        bid(notes[filled - size : filled], s, market)
    while kept > queues.starts[lane]:
        at, kept = at - 1, kept - 1
        due[at] = due[kept]
    queues.starts[lane], now.records[_FILLED, lane], now.records[_BIDS, lane] = at, filled, bids
    at = 0
    while at < filled:
        first, at = at + _HEADER, at + _HEADER + notes[at + _SIZE]
        for element in notes[first:at]:
            wanted[element // WORD] = 0
    return work + 3 * filled


@block_kernel
def _settle_bids(block: Block, costs: Floats, market: Market, now: _Round) -> int:
    lane = now.lanes[block.task]
    notes, at, wins = now.notes[lane], 0, 0
    while at < now.records[_FILLED, lane]:
        s, first, at = notes[at + _SET], at + _HEADER, at + _HEADER + notes[at + _SIZE]
        price = price_for(costs, s, count_won(notes[first:at], s, market), now.level)
        settle(notes[first:at], s, price, market)
        wins += price > 0
    now.records[_WINS, lane] = wins
    return 2 * at + 1


def _levels(queues: Queues, hubs: Hubs) -> Iterator[int]:
    """The classes that have a set when their turn comes, from the best."""
    end = queues.heads.shape[1]
    while end > 0:
        first = max(end - _GLANCE, 0)
        filled = (queues.heads[:, first:end].max(axis=0) != NOBODY).nonzero()[0]
        end = max(first + filled.item(-1) if filled.size else first, hubs.level)
        yield end


def _next_quota(now: _Round) -> int:
    filled, bids, wins = now.records[:, now.lanes].tolist()
    is_light = max(filled) < _LIGHT * now.grain
    grow_at, shrink_at = (_LIGHT_WINS, _LIGHT_WINS) if is_light else (_GROW_AT, _SHRINK_AT)
    if sum(wins) < shrink_at * sum(bids):
        return max(1, now.quota // 2)
    return now.quota << (sum(wins) >= grow_at * sum(bids) and max(bids) == now.quota)


@phase("greedy")
def greedy_cover(covering: Covering, seed: int, budget: Budget) -> tuple[Market, bool]:
    """What greedy bought, and whether that is sure to cover everything."""
    meter, market = current_meter(), open_market(covering, seed)
    if budget.spent or not covering.sets_of.n:
        return market, not covering.sets_of.n
    last_work, last_step = meter.work + budget.work, meter.steps + budget.steps

    def is_spent() -> bool:
        return meter.work >= last_work or meter.steps >= last_step

    queues = file_sets(covering)
    hubs = Hubs(covering, market, queues.hubs[queues.hubs != NOBODY])
    records = np.zeros((3, len(queues.heads)), np.int64)
    notes = np.empty((len(queues.heads), 2 * meter.grain + _HEADER), np.int32)
    wanted = np.zeros((meter.threads, market.covered.size), np.int64)
    quota = _FIRST_QUOTA if len(queues.heads) > 1 else covering.members.n  # alone, none can lose
    for level in _levels(queues, hubs):
        while hubs.level == level:
            if is_spent():
                return market, False
            hubs.hold_round()
        lanes = (queues.heads[:, level] != NOBODY).nonzero()[0]
        while lanes.size:
            if is_spent():
                return market, False
            now = _Round(lanes, level, quota, meter.grain, records, notes, wanted)
            _make_bids(lanes.size, 1, covering, queues, market, now)
            if any(records[_BIDS, lanes].tolist()):
                _settle_bids(lanes.size, 1, covering.costs, market, now)
                quota = _next_quota(now)
            lanes = (queues.starts < queues.ends).nonzero()[0]
    return market, True
