"""Hitting set by gradual rounding (Theorems 4.4 and 4.7, Lemmas 4.14 and 8.5).

Half-sampling raises every probability to at least 2^-c0, and whatever is left is chosen. Later
calls use larger bundles, so their errors form a geometric series; the demand falls faster than
the bundles grow, so their work does too. O(n + m) work and polylogarithmic depth, for fixed ε.
"""

import math
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, multiply
from derand.parallel.arrays import between, concatenate, take
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import bit_length
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import phase
from derand.parallel.scan import largest_magnitude, pack, total
from derand.parallel.sort import Groups, group_by_key, starts_of_all_keys
from derand.parallel.typing import Floats, Ids, Mask
from derand.rounding.classes import Scheduler
from derand.rounding.defective import defective_schedule
from derand.rounding.half_sampling import (
    FIRST_BUNDLE_SIZE,
    SMALLEST_PROBABILITY,
    Instance,
    grown,
    half_sample,
)
from derand.rounding.penalties import Penalty

#: The paper's c0, where it starts. A miss raises it; see `hit`.
FIRST_CUTOFF = 2

#: Expected hits are sums of floats. A set is happy only if it would be at this relative error.
SUM_TOLERANCE = 1e-9

_LAST_EXPONENT = int(1 / SMALLEST_PROBABILITY).bit_length() - 1


class Hits(NamedTuple):
    chosen: Mask
    happy: Mask
    #: A happy set with c expected hits has more than (c − 1)/2, and at most `constant`·(c + 1).
    constant: float


@inline
def exponent_of(probability: float) -> int:
    """The k for which 2⁻ᵏ is `probability` rounded up to a power of two; 0 for 0 and from 1 on."""
    if probability == 0 or probability >= 1:
        return 0
    exponent = bit_length(int(1 / max(probability, SMALLEST_PROBABILITY))) - 1
    return exponent - (probability * (1 << exponent) > 1)  # the division may have rounded up


@item_kernel
def _round_up(item: int, probabilities: Floats, out: Floats) -> None:
    out[item] = (probabilities[item] > 0) / (1 << exponent_of(probabilities[item]))


@item_kernel
def _write_exponent(item: int, probabilities: Floats, exponents: Ids) -> None:
    exponents[item] = exponent_of(probabilities[item])


def _below_cutoff(probabilities: Floats, cutoff: int) -> Groups:
    """The items with 0 < p < 2^-cutoff, by exponent (Lemma 4.9)."""
    exponents = np.empty(probabilities.size, np.int32)
    _write_exponent(exponents.size, probabilities, exponents)
    items = pack(between(exponents, cutoff + 1, _LAST_EXPONENT))
    return group_by_key(take(exponents, items), _LAST_EXPONENT + 1, items)


@phase("square-root phase")
def square_root_phase(instance: Instance, cutoff: int, bundle_size: int) -> None:
    """Lemma 4.14: take each probability 2⁻ᵏ to 2^-⌊k/2⌋, but no higher than 2^-`cutoff`.

    The paper takes the classes one after another. Its bundle size depends on the round alone,
    so we put them all through each round together.
    """
    items = _below_cutoff(instance.probabilities, cutoff).order
    rounds = 0
    while items.size:
        items = half_sample(instance, items, grown(bundle_size, rounds))
        rounds += 1
        # An item that began at 2⁻ᵏ is now at 2^(rounds − k), and is done if k − rounds ≤ ⌊k/2⌋.
        unfinished = 1 / (2 << max(rounds, cutoff))
        items = take(items, pack(between(take(instance.probabilities, items), 0.0, unfinished)))


@phase("finishing phase")
def finishing_phase(instance: Instance, cutoff: int, bundle_size: int) -> None:
    """Theorem 4.7: half-sample the smallest probability until none is below 2^-`cutoff`."""
    groups = _below_cutoff(instance.probabilities, cutoff)
    items, starts = groups.order, starts_of_all_keys(groups, _LAST_EXPONENT + 1)
    risen = items[:0]
    for exponent in range(_LAST_EXPONENT, cutoff, -1):
        lowest = concatenate(items[starts[exponent] : starts[exponent + 1]], risen)
        if lowest.size:
            risen = half_sample(instance, lowest, grown(bundle_size, exponent - cutoff - 1))


@item_kernel
def _reweight(s: int, weights: Floats, expected: Floats, out: Floats) -> None:
    out[s] = weights[s] / (expected[s] + 1)


@item_kernel
def _judge(
    s: int,
    hits: Floats,
    expected: Floats,
    weights: Floats,
    most: float,
    ratios: Floats,
    lost: Floats,
) -> None:
    ratio = hits[s] / (expected[s] * (1 - SUM_TOLERANCE) + 1)
    happy = 2 * hits[s] > expected[s] * (1 + SUM_TOLERANCE) - 1 and ratio <= most
    ratios[s] = ratio if happy else -1.0
    lost[s] = 0.0 if happy else weights[s]


def hit(
    members: Csr,
    sets_of: Csr,
    probabilities: Floats,
    weights: Floats,
    epsilon: float,
    *,
    penalty: Penalty | None = None,
    scheduler: Scheduler = defective_schedule,
) -> Hits:
    """Theorem 4.4 and Lemma 8.5: choose items so that sets with 1 − ε of the weight are happy.

    `members` lists each set's items and `sets_of` is its transpose. The chosen items' `penalty`
    stays within a constant factor of its expectation.

    The paper's constants would choose every item of any real input. So we start small, measure
    the happy weight, and on a miss double 2^c0, and every second time B. Its theorem says that
    this ends at constants that depend on ε alone.
    """
    expected = multiply(members, probabilities)
    set_weights, ratios, lost = (np.empty(members.n) for _ in range(3))
    _reweight(members.n, weights, expected, set_weights)  # Observation 4.8
    misses = 0
    while True:
        cutoff, bundle_size = FIRST_CUTOFF + misses, FIRST_BUNDLE_SIZE << misses // 2
        instance = Instance(
            sets_of, set_weights, np.empty(sets_of.n), penalty or Penalty(), scheduler
        )
        instance.drift, instance.classes = np.zeros(members.n), np.zeros(sets_of.n, np.int32)
        _round_up(sets_of.n, probabilities, instance.probabilities)
        square_root_phase(instance, cutoff, bundle_size)
        finishing_phase(instance, cutoff, bundle_size)

        chosen = between(instance.probabilities, SMALLEST_PROBABILITY, 1.0)
        most = 4.0 * 2**cutoff  # 2 from rounding up, 2^c0 from choosing, 2 from Observation 4.8
        _judge(members.n, multiply(members, chosen), expected, weights, most, ratios, lost)
        if total(lost) <= epsilon * total(weights):
            constant = float(math.ceil(max(1.0, largest_magnitude(ratios))))
            return Hits(chosen, between(ratios, 0.0, most), constant)
        misses += 1
