"""Set cover from start to end: choose, drop what is redundant, and prove a lower bound."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from derand.framework.options import Options
from derand.gate.labels import frozen
from derand.greedy.budget import Budget
from derand.parallel.arrays import between, copy, put, put_all, take
from derand.parallel.bitmaps import absent_from
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import Stats, current_meter, metered, task_size
from derand.parallel.scan import pack, total
from derand.parallel.typing import NO_IDS, Array, Floats, Mask
from derand.problems.set_cover.claims import prices_paid
from derand.problems.set_cover.covering import (
    Covering,
    cost_of,
    cost_of_sets,
    cost_of_values,
    cost_unit,
    with_bounded_costs,
)
from derand.problems.set_cover.fractional import fractional_cover
from derand.problems.set_cover.greedy import greedy_cover
from derand.problems.set_cover.pruning import drop_redundant
from derand.problems.set_cover.rescaling import make_feasible, trim
from derand.problems.set_cover.rounding import rounded_cover
from derand.problems.set_cover.search import improve_cover

#: Times the budget of the graph problems. Sets are counted several times, and
#: claims are lost where they overlap much.
_BUDGET_FACTOR = 10


#: Gives a new array each time, of what each element paid.
Prices = Callable[[], Floats]


class Bound(NamedTuple):
    lower_bound: float
    dual: Floats
    stats: Stats


class Proof:
    """Works out a `Bound` when it is first called for, since that takes a sixth of a solve."""

    def __init__(self, held: Bound | tuple[Covering, float, Prices]) -> None:
        self._threads, self._grain = current_meter().threads, current_meter().grain
        self._held = held

    def __call__(self) -> Bound:
        held = self._held
        if not isinstance(held, Bound):
            covering, unit, prices = held
            with task_size(self._grain), metered(self._threads) as meter:
                dual = prices()
                make_feasible(covering, unit, dual)
                self._held = held = Bound(total(dual), frozen(dual), meter.stats())
        return held


#: The chosen sets or their values; the cost; and the `Proof`, which results take for
#: both their lower bound and their dual.
Solution = tuple[Array, float, Any]


@item_kernel
def _write_worth(s: int, costs: Floats, support: Floats, worths: Floats) -> None:
    worths[s] = (support[s] if support.size else 1.0) / cost_of(costs, s)


def _is_chosen(support: Floats) -> Mask:
    return between(support, np.nextafter(0, 1), 1.0)


def _greedy_then_rounding(covering: Covering, options: Options) -> tuple[Mask, Prices]:
    size = covering.members.n + covering.elements + covering.members.nnz
    budget = Budget.for_input(size, options.budget * _BUDGET_FACTOR)
    market, finished = greedy_cover(covering, options.seed, budget)
    uncovered = NO_IDS if finished else pack(absent_from(market.covered, covering.elements))
    if not uncovered.size:
        return market.chosen, partial(prices_paid, market, covering.costs)
    current_meter().handed_over = uncovered.size
    rest, ids = covering.restricted_to(uncovered)
    support, late_prices = rounded_cover(rest)
    put_all(market.chosen, take(ids, pack(_is_chosen(support))), True)
    prices = prices_paid(market, covering.costs)
    put(prices, uncovered, late_prices)
    return market.chosen, partial(copy, prices)


def solve_cover(given: Covering, options: Options) -> Solution:
    unit = cost_unit(given)
    covering = with_bounded_costs(given, unit)
    if options.method == "auto":
        chosen, prices = _greedy_then_rounding(covering, options)
        support = np.empty(0)
    else:
        support, paid = rounded_cover(covering)
        chosen, prices = _is_chosen(support), partial(copy, paid)
    worths = np.empty(chosen.size if support.size or covering.costs.size else 0)
    _write_worth(worths.size, covering.costs, support, worths)
    drop_redundant(covering.members, covering.elements, chosen, worths)
    if not options.searches:
        sets = pack(chosen)
        return sets, cost_of_sets(given.costs, sets), Proof((given, unit, prices))
    record = improve_cover(given, unit, covering, chosen, prices(), options)
    assert record.bound is not None
    assert record.certificate is not None
    bound = Bound(record.bound, frozen(record.certificate), Stats(0, 0, 0, 0, {}))
    return pack(record.answer), record.value, Proof(bound)


def solve_fractionally(given: Covering) -> Solution:
    unit = cost_unit(given)
    values, prices = fractional_cover(with_bounded_costs(given, unit))
    trim(given, values)
    return values, cost_of_values(given.costs, values), Proof((given, unit, partial(copy, prices)))
