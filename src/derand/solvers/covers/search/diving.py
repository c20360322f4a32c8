"""Part of a cover is given up, and built again by the relaxation: the refining and the column
fixing of Caprara, Fischetti and Toth, *A Heuristic Method for the Set Covering Problem*.

A *dive* raises the prices of the open elements as `volume` does, takes the set that was overpaid
most often, and repeats that. Its iterations are too short to share out, so two dives run side by
side, a task each.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.greedy.hashing import hash_below
from derand.parallel.board import CELLS_PER_LINE
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import stack_floats, stack_ids
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.side_by_side import one_of
from derand.parallel.typing import Array, Floats, Ids
from derand.search.driver import SLICE, Search
from derand.search.record import Record
from derand.solvers.covers.covering import Covering, cost_of, cost_of_sets
from derand.solvers.covers.pruning import without_redundant
from derand.solvers.covers.search.core import SLOTS, list_cheapest
from derand.solvers.covers.search.volume import Volume

_DIVES = 2

#: A round has so many iterations, and ends by taking a set. The first set waits for several rounds,
#: since the prices start out far from the best.
_ITERATIONS, _FIRST_ROUNDS = 16, 8

#: The weight of the newest iteration in the running means.
_NEWEST = 0.05

#: A full step would raise the bound by this share of the dive's budget, if the bound were linear.
_AIM = 0.05

#: A round starts with this share of a full step. It grows by the factor whenever the bound rises.
_FIRST_SHARE, _GROWTH = 0.1, 1.1

#: The core is chosen anew once the iterations have cost so many times what that does.
_WORK_PER_PRICING = 2

#: A set is given up if a drawn part of its waste plus the mean waste exceeds a threshold. That is
#: drawn for each dive, between so many times the mean.
_LEAST_THRESHOLD, _MOST_THRESHOLD = 0.6, 1.8

#: Fractions are drawn as whole numbers below this.
_DRAWS = 1 << 16

# The cells of a row of `_Dives.counts`. A dive is over when it has no `_OPEN` element.
_OPEN, _CHOSEN, _CORE, _ROUNDS, _WORK_TO_PRICING = range(5)

#: What `_CHOSEN` is after a dive that could not have been as cheap as the cover that it came from.
_ABANDONED = 0


class _Instance(NamedTuple):
    members: Csr
    sets_of: Csr
    costs: Floats
    scales: Floats


class _Dives(NamedTuple):
    """The first index of each array is the dive; or else these are the arrays of one."""

    counts: Array
    #: What the sets that are yet to be taken may cost, in its first cell.
    budget: Array
    chosen: Array
    #: For each element: the chosen sets that have it, its best price, the price on trial, and by
    #: how much the overpaid sets miss it, now and in the mean. A covered one has the price 0.
    holders: Array
    prices: Array
    trial: Array
    lack: Array
    mean_lack: Array
    #: The sets in play; and for each set, its reduced cost and how often it was overpaid of late.
    core: Array
    is_in_core: Array
    reduced: Array
    shares: Array


@inline
def _reduced_cost(s: int, instance: _Instance, prices: Floats) -> float:
    left = cost_of(instance.costs, s)
    for entry in row_entries(instance.members, s):
        left -= prices[column(instance.members, entry)]
    return left


@inline
def _take(s: int, instance: _Instance, dive: _Dives) -> None:
    dive.chosen[dive.counts[_CHOSEN]] = s
    dive.counts[_CHOSEN] += 1
    dive.budget[0] -= cost_of(instance.costs, s)
    for entry in row_entries(instance.members, s):
        element = column(instance.members, entry)
        dive.counts[_OPEN] -= dive.holders[element] == 0
        dive.holders[element] += 1
        dive.prices[element] = dive.mean_lack[element] = 0.0


@block_kernel
def _begin(
    block: Block,
    number: int,
    instance: _Instance,
    cover: Ids,
    prices: Floats,
    key: int,
    dives: _Dives,
) -> int:
    """A set's *waste* is its cost less its part of its elements' prices. The wasteful go first."""
    dive, members, work = one_of(dives, number), instance.members, 3 * prices.size
    dive.holders[:], dive.mean_lack[:], dive.counts[:], dive.budget[0] = 0, 0.0, 0, 0.0
    for s in cover:
        dive.budget[0] += cost_of(instance.costs, s)
        for entry in row_entries(members, s):
            dive.holders[column(members, entry)] += 1
        work += 4 * degree(members, s)
    for element in range(prices.size):
        dive.trial[element] = prices[element] / dive.holders[element]
        dive.prices[element], dive.holders[element] = prices[element], 0
    dive.counts[_OPEN], mean = prices.size, 0.0
    for s in cover:
        mean += abs(_reduced_cost(s, instance, dive.trial)) / cover.size
    part = hash_below(-1, key, _DRAWS) / _DRAWS
    threshold = mean * (_LEAST_THRESHOLD + part * (_MOST_THRESHOLD - _LEAST_THRESHOLD))
    for s in cover:
        waste = abs(_reduced_cost(s, instance, dive.trial)) + mean
        if waste * hash_below(s, key, _DRAWS) < threshold * _DRAWS:
            _take(s, instance, dive)
    return work


@inline
def _choose_core(instance: _Instance, dive: _Dives) -> int:
    """Each open element's sets of the lowest reduced cost."""
    values, sets, size = stack_floats(SLOTS), stack_ids(SLOTS), 0
    work = dive.reduced.size + instance.members.indices.size
    for s in range(dive.reduced.size):
        dive.reduced[s], dive.is_in_core[s] = _reduced_cost(s, instance, dive.prices), False
    for element in range(dive.prices.size):
        if not dive.holders[element]:
            for s in sets[: list_cheapest(element, instance.sets_of, dive.reduced, values, sets)]:
                dive.is_in_core[s] = True
            work += degree(instance.sets_of, element)
    for s in range(dive.reduced.size):
        dive.core[size], size = s, size + dive.is_in_core[s]
        dive.shares[s] *= dive.is_in_core[s] and dive.counts[_ROUNDS] > 0
    dive.counts[_CORE] = size
    return work


@inline
def _try_prices(instance: _Instance, dive: _Dives) -> tuple[float, int]:
    """The bound that the prices on trial give within the core, and the work."""
    members, bound, work = instance.members, 0.0, 0
    for element in range(dive.trial.size):
        dive.lack[element] = 1.0
        bound += dive.trial[element]
    for s in dive.core[: dive.counts[_CORE]]:
        reduced, work = _reduced_cost(s, instance, dive.trial), work + degree(members, s) + 1
        dive.shares[s] += _NEWEST * ((reduced < 0) - dive.shares[s])
        if reduced < 0:
            bound += reduced
            for entry in row_entries(members, s):
                dive.lack[column(members, entry)] -= 1.0
    return bound, work


@inline
def _raise_prices(instance: _Instance, dive: _Dives) -> tuple[float, int]:
    prices, trial, mean_lack, scales = dive.prices, dive.trial, dive.mean_lack, instance.scales
    best, share, step, work = -np.inf, _FIRST_SHARE / _GROWTH, 0.0, 0
    for _ in range(_ITERATIONS):
        for element in range(prices.size):
            trial[element] = max(prices[element] + step * scales[element] * mean_lack[element], 0.0)
        bound, visited = _try_prices(instance, dive)
        is_gain, squares, work = bound > best, 0.0, work + visited + prices.size
        if is_gain:
            best, share = bound, share * _GROWTH
        for element in range(prices.size):
            if not dive.holders[element]:
                prices[element] = trial[element] if is_gain else prices[element]
                mean_lack[element] += _NEWEST * (dive.lack[element] - mean_lack[element])
                if mean_lack[element] > 0 or prices[element] > 0:
                    squares += scales[element] * mean_lack[element] ** 2
        room = dive.budget[0] - best
        step = share * min(room, _AIM * dive.budget[0]) / squares if squares > 0 else 0.0
    return best, work


@inline
def _most_wanted(instance: _Instance, dive: _Dives) -> int:
    """Also drops from the core the sets that have no open element left."""
    members, choice, most, size = instance.members, -1, (-np.inf, 0.0), 0
    for s in dive.core[: dive.counts[_CORE]]:
        is_useful = False
        for entry in row_entries(members, s):
            is_useful |= dive.holders[column(members, entry)] == 0
        dive.core[size], size = s, size + is_useful
        merit = dive.shares[s], -_reduced_cost(s, instance, dive.prices)
        if is_useful and merit > most:
            choice, most = s, merit
    dive.counts[_CORE] = size
    return choice


@block_kernel
def _advance(block: Block, instance: _Instance, dives: _Dives) -> int:
    dive, work = one_of(dives, block.task), 0
    counts = dive.counts
    while counts[_OPEN] and work < SLICE:
        if counts[_WORK_TO_PRICING] <= 0:
            pricing = _choose_core(instance, dive)
            counts[_WORK_TO_PRICING], work = _WORK_PER_PRICING * pricing, work + pricing
        bound, visited = _raise_prices(instance, dive)
        counts[_ROUNDS] += 1
        counts[_WORK_TO_PRICING] -= visited
        work += visited
        if bound > dive.budget[0]:
            counts[_OPEN], counts[_CHOSEN] = 0, _ABANDONED
        elif counts[_ROUNDS] >= _FIRST_ROUNDS:
            _take(_most_wanted(instance, dive), instance, dive)
    return work


def _blank_dives(sets: int, elements: int) -> _Dives:
    prices, trial, lack, mean_lack = np.empty((4, _DIVES, elements))
    return _Dives(
        counts=np.zeros((_DIVES, 2 * CELLS_PER_LINE), np.int64),
        budget=np.zeros((_DIVES, CELLS_PER_LINE)),
        chosen=np.empty((_DIVES, sets + elements), np.int32),
        holders=np.empty((_DIVES, elements), np.int32),
        prices=prices,
        trial=trial,
        lack=lack,
        mean_lack=mean_lack,
        core=np.empty((_DIVES, sets), np.int32),
        is_in_core=np.empty((_DIVES, sets), np.bool_),
        reduced=np.empty((_DIVES, sets)),
        shares=np.zeros((_DIVES, sets)),
    )


def dive_again_and_again(
    covering: Covering,
    volume: Volume,
    record: Record[Ids],
    offer: Callable[[Ids], object],
    key: int,
) -> Search:
    """It moves on to any cover that is no dearer, and to the record's when that is cheaper."""
    instance = _Instance(covering.members, covering.sets_of, covering.costs, volume.scales)
    dives, cover, cost = _blank_dives(covering.members.n, covering.elements), record.answer, np.inf
    while True:
        for number, counts in enumerate(dives.counts):
            if counts[_OPEN]:
                continue
            if (recorded := cost_of_sets(covering.costs, record.answer)) < cost:
                cover, cost = record.answer, recorded
            if counts[_CHOSEN] != _ABANDONED:
                found = without_redundant(
                    covering, np.sort(dives.chosen[number, : counts[_CHOSEN]])
                )
                if (found_cost := cost_of_sets(covering.costs, found)) < cost:
                    offer(found)
                if found_cost <= cost:
                    cover, cost = found, found_cost
            _begin(1, 1, number, instance, cover, volume.prices, key := key + 1, dives)
        _advance(_DIVES, 1, instance, dives)
        yield None
