"""Hitting set by gradual rounding (Theorems 4.4 and 4.7, Lemmas 4.14 and 8.5).

Half-sampling raises every probability to at least 2^-c0, and whatever is left is chosen. Later
calls use larger bundles, so their errors form a geometric series; the demand falls faster than
the bundles grow, so their work does too. O(n + m) work and polylogarithmic depth, for fixed ε.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from derand.parallel.arrays import between, concatenate, take
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import bit_length
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import phase
from derand.parallel.scan import pack, where_equal
from derand.parallel.sort import Groups, group_by_key, starts_of_all_keys
from derand.parallel.typing import Floats, Ids, Mask
from derand.rounding.half_sampling import (
    FIRST_BUNDLE_SIZE,
    SMALLEST_PROBABILITY,
    Instance,
    grown,
    half_sample,
)

#: The paper's c0, where it starts. A miss raises it; see `round_gradually`.
FIRST_CUTOFF = 2


_LAST_EXPONENT = int(1 / SMALLEST_PROBABILITY).bit_length() - 1


#: Given the chosen items and the c0 that they come from, whether they will do.
Goal = Callable[[Mask, int], bool]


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


def _survivors(instance: Instance) -> Mask:
    return between(instance.probabilities, SMALLEST_PROBABILITY, 1.0)


@item_kernel
def _restore_every_other(i: int, dropped: Ids, chosen: Mask) -> None:
    chosen[dropped[i]] = i & 1


def _thin_further(instance: Instance, cutoff: int, bundle_size: int, holds: Goal) -> Mask:
    """The paper chooses all that are left. We halve on for as long as the goal holds; and when
    a halving goes too far, see whether half of it will do."""
    chosen = _survivors(instance)
    for lower in reversed(range(cutoff)):
        finishing_phase(instance, lower, bundle_size)
        fewer = _survivors(instance)
        if not holds(fewer, cutoff):
            before = pack(chosen)
            dropped = take(before, where_equal(take(fewer, before), False))
            _restore_every_other(dropped.size, dropped, fewer)
            return fewer if holds(fewer, cutoff) else chosen
        chosen = fewer
    return chosen


def round_gradually(start: Instance, expected: Floats, holds: Goal, *, sparing: bool) -> Mask:
    """Theorem 4.4 and Lemma 8.5: a choice of the items of `start` for which the goal `holds`.

    The goal may ask no more than that sets with 1 − ε of the weight be happy, given their
    `expected` hits. The chosen items' penalty stays within a constant factor of its expectation.

    The paper's constants would choose every item of any real input. So we start small, test the
    goal, and on a miss double 2^c0, and every second time B. Its theorem says that this ends at
    constants that depend on ε alone. To be `sparing` is to choose as few items as then will do.
    """
    items, set_weights = start.sets_of.n, np.empty(expected.size)
    _reweight(expected.size, start.set_weights, expected, set_weights)  # Observation 4.8
    misses = 0
    while True:
        cutoff, bundle_size = FIRST_CUTOFF + misses, FIRST_BUNDLE_SIZE << misses // 2
        instance = replace(start, set_weights=set_weights, probabilities=np.empty(items))
        instance.drift, instance.classes = np.zeros(expected.size), np.zeros(items, np.int32)
        _round_up(items, start.probabilities, instance.probabilities)
        square_root_phase(instance, cutoff, bundle_size)
        finishing_phase(instance, cutoff, bundle_size)
        if holds(chosen := _survivors(instance), cutoff):
            return _thin_further(instance, cutoff, bundle_size, holds) if sparing else chosen
        misses += 1
