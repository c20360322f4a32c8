"""Half-sampling (Lemmas 4.13 and 8.6): keep half of the items, at twice their probability.

One call to the quadratic optimiser balances three potentials, each normalised by its
expectation under fair coins:

- every set keeps its expected number of hits, bundle by bundle;
- half of the demand goes, block by block, so that the next call has less to do;
- the auxiliary objective, if there is one, does not grow.

With bundles of B items, the work is O(B) an incidence and there are O(poly B + log n) steps.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from derand.graphs.csr import (
    Csr,
    column,
    degree,
    degrees,
    edgeless,
    row_of_each_entry,
    stacked,
    weight,
)
from derand.graphs.subgraphs import Inducer, take_rows
from derand.parallel.arrays import between, concatenate, full, take
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import phase
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import pack, total
from derand.parallel.sort import group_by_key
from derand.parallel.typing import NO_FLOATS, Floats, Ids, Mask
from derand.rounding.bundling import (
    Bundles,
    balancing_strengths,
    cut_into_bundles,
    near_independent_bundles,
)
from derand.rounding.classes import Scheduler
from derand.rounding.coupling import couple
from derand.rounding.defective import defective_schedule
from derand.rounding.quadratic import optimize_quadratic

#: Probabilities are powers of two down to this one, so that sums within a bundle are exact. Even
#: 2³¹ items that were raised to it add only 1/512 to a set's expected hits.
SMALLEST_PROBABILITY = 2.0**-40

#: The share of the demand that may survive a call.
SHRINKAGE = 2 / 3

#: The demand potential's weight beside the sets' 1. It only has to keep 1/2 from reaching 2/3.
DEMAND_SHARE = 1 / 4


@dataclass
class Instance:
    """The paper's pre-hitting-set instance. Half-sampling updates `probabilities` and `drift`."""

    #: For each item (left node), the sets (right nodes) that hold it.
    sets_of: Csr
    set_weights: Floats
    probabilities: Floats
    #: The auxiliary objective Σ w·xᵤxᵥ, as a graph on the items with weights w ≥ 0.
    penalty: Csr | None = None
    scheduler: Scheduler = defective_schedule
    #: For each set, its expected hits now minus those at the start.
    drift: Floats = field(init=False)

    def __post_init__(self) -> None:
        self.drift = np.zeros(self.set_weights.size)
        self.penalty_among = None if self.penalty is None else Inducer(self.penalty)


@item_kernel
def _write_demand(i: int, items: Ids, sets_of: Csr, penalty: Csr, demands: Floats) -> None:
    edges = degree(penalty, items[i]) if penalty.indices.size else 0
    demands[i] = max(1, degree(sets_of, items[i]) + edges)


def demands_of(instance: Instance, items: Ids) -> Floats:
    """What each item costs a later call: its sets and auxiliary edges, and at least 1."""
    demands = np.empty(items.size)
    penalty = edgeless(0) if instance.penalty is None else instance.penalty
    _write_demand(items.size, items, instance.sets_of, penalty, demands)
    return demands


def _members_by_set(instance: Instance, items: Ids) -> tuple[Csr, Ids]:
    """The positions in `items` that each set holds, weighted by probability; and those sets."""
    incidence = take_rows(instance.sets_of, items)
    order, starts, sets = group_by_key(incidence.indices, instance.set_weights.size)
    members = take(row_of_each_entry(incidence), order)
    return Csr(starts, members, take(take(instance.probabilities, items), members)), sets


@item_kernel
def _carry_drift(b: int, bundles: Bundles, by_set: Csr, drift: Floats, offsets: Floats) -> None:
    """Aim a bundle at undoing its share of the set's drift, as far as a fair coin would stray."""
    members, owner = bundles.members, bundles.owners[b]
    size = degree(members, b)
    reach = math.sqrt(size) * members.weights[members.indptr[b + 1] - 1] / 2
    wanted = drift[owner] / 2 * size / degree(by_set, owner)
    quanta = np.rint(max(-reach, min(reach, wanted)) / SMALLEST_PROBABILITY)
    offsets[b] = quanta * SMALLEST_PROBABILITY


@row_kernel(tallies=1)
def _expected_penalty(
    piece: Piece, tally: Floats, penalty: Csr, probabilities: Floats, out: Floats
) -> None:
    for entry in entries(piece):
        tally[0] += weight(penalty, entry) * probabilities[column(penalty, entry)]
    if piece.last:
        out[piece.position] = probabilities[piece.row] * tally[0]


@row_kernel(tallies=1)
def _weigh_penalty(
    piece: Piece, tally: Floats, among: Csr, chances: Floats, scale: float, linear: Floats
) -> None:
    """A kept item counts with 2p. `linear` comes in as p·Σ w·p′ over all the item's edges."""
    for entry in entries(piece):
        expected = among.weights[entry] * chances[piece.row] * chances[column(among, entry)]
        among.weights[entry] = 4 * (scale * expected)
        tally[0] += expected
    if piece.last:
        linear[piece.row] = -2 * (scale * (linear[piece.row] - tally[0]))


def _penalty_terms(instance: Instance, items: Ids, share: float) -> tuple[Csr, Floats]:
    """The auxiliary objective as pair and linear terms in `items`, with an expectation of
    between `share`/2 and `share`. An edge to any other item is linear."""
    linear = np.zeros(items.size)
    if instance.penalty is None or instance.penalty_among is None:
        return edgeless(items.size), linear
    _expected_penalty(
        instance.penalty.rows(items), instance.penalty, instance.probabilities, linear
    )
    among, scale = instance.penalty_among(items), share / (total(linear) or 1.0)
    _weigh_penalty(among.rows(), among, take(instance.probabilities, items), scale, linear)
    return among, linear


@item_kernel
def _demand_if_kept(i: int, demands: Floats, kept: Mask, out: Floats) -> None:
    out[i] = demands[i] * kept[i]


def _shed_leftovers(kept: Mask, demands: Floats, blocks: Csr, size: int) -> bool:
    """Bring the kept demand within `SHRINKAGE` if dropping items of short blocks can do that.

    The paper always drops them. We drop only as many as it takes, heaviest first. There are
    fewer than `size` of them for each power of two, so this needs no threads.
    """
    surviving = np.empty(kept.size)
    _demand_if_kept(kept.size, demands, kept, surviving)
    excess = total(surviving) - SHRINKAGE * total(demands)
    if excess <= 0:
        return True
    leftovers = take_rows(blocks, pack(between(degrees(blocks), 0, size - 1))).indices[::-1]
    enough = np.searchsorted(np.cumsum(surviving[leftovers]), excess) + 1
    kept[leftovers[:enough]] = False
    return bool(enough <= leftovers.size)


def _choose_half(
    instance: Instance, items: Ids, by_set: Csr, sets: Ids, size: int
) -> tuple[Mask, bool]:
    """Which of `items` to keep, and whether the demand shrank as it must."""
    demands = demands_of(instance, items)
    blocks = near_independent_bundles(demands, size).members
    bundles = cut_into_bundles(by_set, size)
    importance = take(take(instance.set_weights, sets), bundles.owners)
    strengths = concatenate(
        balancing_strengths(bundles.members, importance, 1.0),
        balancing_strengths(blocks, NO_FLOATS, DEMAND_SHARE),
    )
    offsets = np.zeros(strengths.size)
    _carry_drift(bundles.members.n, bundles, by_set, take(instance.drift, sets), offsets)
    # At a weight of √B, the objective grows by a factor of 1 + O(1/√B) at most, and the other
    # potentials stay O(√B), which still leaves a distance that falls with B.
    pairs, linear = _penalty_terms(instance, items, math.sqrt(size))
    coupling = couple(pairs, stacked(bundles.members, blocks), strengths)
    fair = full(items.size, 0.5, np.float64)
    kept = optimize_quadratic(coupling, linear, fair, 1 / size, instance.scheduler, offsets)
    return kept, _shed_leftovers(kept, demands, blocks, size)


@row_kernel(tallies=1)
def _add_drift(
    piece: Piece, tally: Floats, by_set: Csr, kept: Mask, sets: Ids, drift: Floats
) -> None:
    for entry in entries(piece):
        tally[0] += by_set.weights[entry] * (2 * kept[column(by_set, entry)] - 1)
    if piece.last:
        drift[sets[piece.row]] += tally[0]


@item_kernel
def _double_or_drop(i: int, items: Ids, kept: Mask, probabilities: Floats) -> None:
    probabilities[items[i]] *= 2 * kept[i]


@phase("half-sampling")
def half_sample(instance: Instance, items: Ids, bundle_size: int) -> Ids:
    """Double the probability of about half of `items`, zero that of the rest, and return the half.

    `items` come by falling probability, so that a bundle's members are alike. For one probability
    p and B = `bundle_size`, the instance moves by a distance of O(W/√B + p·√B·Ŵ), or by B^(1/4)
    times that with an auxiliary objective. At most 2/3 of the demand survives.
    """
    by_set, sets = _members_by_set(instance, items)
    kept, shrank = _choose_half(instance, items, by_set, sets, bundle_size)
    while not shrank:  # ends at a constant size, at which the demand potential forces shrinkage
        bundle_size *= 2
        kept, shrank = _choose_half(instance, items, by_set, sets, bundle_size)
    _add_drift(by_set.rows(), by_set, kept, sets, instance.drift)
    _double_or_drop(items.size, items, kept, instance.probabilities)
    return take(items, pack(kept))
