"""From a fractional cover to a whole one, through the hitting set (Lemma 7.4, Theorem 7.2).

Each round costs a constant times the fractional cover, and covers a constant share of the
incidences. The paper changes to another algorithm after 100·log log n rounds, which no real input
lasts. We go on to the end: O(log n) rounds at worst, and so a ratio of O(log s · log n).
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import multiply
from derand.parallel.arrays import arange, full, put, take
from derand.parallel.meter import phase
from derand.parallel.scan import pack, where_equal
from derand.parallel.typing import Floats, Mask
from derand.problems.set_cover.covering import Covering
from derand.problems.set_cover.fractional import fractional_cover
from derand.problems.set_cover.rescaling import trim
from derand.rounding.hitting import hit
from derand.rounding.penalties import Penalty

#: The share of the incidences that a round may leave uncovered.
EPSILON = 1 / 4


class Rounded(NamedTuple):
    #: For each set, its value in the fractional cover that it was chosen from; 0 if it was not.
    support: Floats
    prices: Floats


@phase("cover round")
def round_once(covering: Covering, values: Floats) -> Mask:
    """Sets that cover 1 − ε of the incidences, at O(1) times the cost of the feasible `values`.

    The paper bounds their number by one more element that is in every set. That cannot weigh
    costs, so we make the cost the auxiliary objective of Lemma 8.5.
    """
    members, sets_of, costs = covering.members, covering.sets_of, covering.costs
    penalty = Penalty(costs if costs.size else full(members.n, 1.0, np.float64))
    return hit(sets_of, members, values, multiply(sets_of), EPSILON, penalty=penalty).chosen


def rounded_cover(covering: Covering) -> Rounded:
    support, ids, first_prices = np.zeros(covering.members.n), arange(covering.members.n), None
    while True:
        values, prices = fractional_cover(covering)
        first_prices = prices if first_prices is None else first_prices
        trim(covering, values)
        chosen = round_once(covering, values)
        picks = pack(chosen)
        put(support, take(ids, picks), take(values, picks))
        uncovered = where_equal(multiply(covering.sets_of, chosen), 0.0)
        if not uncovered.size:
            return Rounded(support, first_prices)
        covering, kept = covering.restricted_to(uncovered)
        ids = take(ids, kept)
