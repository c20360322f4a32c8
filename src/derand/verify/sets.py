"""Checkers for the problems on set systems."""

from typing import Any

from derand.errors import VerificationError
from derand.verify.common import TOLERANCE, Array, as_mask, name, one_for_each, refuse_any, unit_for


def verify_hitting_set(
    system: Any,
    probabilities: Array,
    weights: Array,
    epsilon: float,
    elements: Array,
    constant: float,
    happy: Array | None = None,
    labels: Array | None = None,
) -> None:
    """Without `happy`, every set counts that is within its bounds."""
    hits = system @ as_mask(elements, system.shape[1], "element").astype(float)
    expected = system @ probabilities
    within = ((expected - 1) / 2 < hits) & (hits <= constant * (expected + 1))
    happy = within if happy is None else happy
    one_for_each(happy, system.shape[0], "verdicts")
    refuse_any(
        happy & ~within,
        lambda s: f"set {name(labels, s)} is not happy: {hits[s]:g} hits, {expected[s]:g} expected",
    )
    weights = weights / unit_for(weights)
    missed = float(weights[~happy].sum() / (weights.sum() or 1.0))
    if missed > epsilon * (1 + TOLERANCE):
        message = f"unhappy sets hold {missed:.4g} of the weight, above {epsilon:g}"
        raise VerificationError(message, (missed, epsilon))
