"""Scheduled greedy set cover, by classes of new elements per cost.

A set is taken only if the elements that it alone pays for keep it in the best class. Each element
thus pays under 17/16 of the lowest price on offer, and Chvátal's argument gives a ratio of
17/16 · H(s) for sets of up to s elements.

Sets are counted again and again as they lose elements. So whenever most entries are covered, the
rest are copied out and filed afresh.
"""

from collections.abc import Iterator

from derand.greedy.budget import Budget
from derand.parallel.meter import current_meter, phase
from derand.problems.set_cover.claims import Market, open_market
from derand.problems.set_cover.counts import Counter
from derand.problems.set_cover.covering import Covering, Offer
from derand.problems.set_cover.hubs import Hubs
from derand.problems.set_cover.queues import NOBODY, Queues, file_sets, queues_for
from derand.problems.set_cover.rounds import Rounds
from derand.problems.set_cover.shrinking import is_worth_shrinking, without_covered

#: Classes that are searched at a time for the next one in use: an octave.
_GLANCE = 16


def _next_level(queues: Queues, end: int) -> int:
    """The best class below `end` that has a set, or the worst of those that were looked at."""
    first = max(end - _GLANCE, 0)
    filled = (queues.heads[:, first:end].max(axis=0) != NOBODY).nonzero()[0]
    return first + filled.item(-1) if filled.size else first


def _hold_rounds(covering: Covering, market: Market) -> Iterator[None]:
    """Pauses before each round, and ends when all is covered."""
    offer, counter, queues = covering.offer, Counter(covering), queues_for(covering.offer)
    hubs, rounds = Hubs(offer, market, queues), Rounds(market, queues)
    level = queues.heads.shape[1]
    while level > 0:
        if is_worth_shrinking(offer.members, market.covered):
            offer = Offer(without_covered(offer.members, market.covered), offer.costs)
            file_sets(offer, queues)
            hubs = Hubs(offer, market, queues)
        level = max(_next_level(queues, level), hubs.level)
        while hubs.level == level:
            yield
            hubs.hold_round(market)
            market = counter.up_to_date(market)
        active = (queues.heads[:, level] != NOBODY).nonzero()[0]
        while active.size:
            yield
            active = rounds.hold_round(offer, market, level, active)
            market = counter.up_to_date(market)


@phase("greedy")
def greedy_cover(covering: Covering, seed: int, budget: Budget) -> tuple[Market, bool]:
    """What greedy bought, and whether that is sure to cover everything."""
    meter, market = current_meter(), open_market(covering, seed)
    if budget.spent or not covering.elements:
        return market, not covering.elements
    last_work, last_step = meter.work + budget.work, meter.steps + budget.steps
    for _ in _hold_rounds(covering, market):
        if meter.work >= last_work or meter.steps >= last_step:
            return market, False
    return market, True
