"""Checkers for the problems on set systems."""

from typing import Any, NamedTuple

from derand.errors import VerificationError
from derand.verify.common import (
    TOLERANCE,
    Array,
    agrees,
    as_mask,
    name,
    one_for_each,
    refuse_any,
    unit_for,
)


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


class Roles(NamedTuple):
    """What to call the rows, which cover, and the columns, which are covered; and their labels."""

    row: str = "set"
    row_labels: Array | None = None
    column: str = "element"
    column_labels: Array | None = None

    def row_name(self, row: int) -> str:
        return f"{self.row} {name(self.row_labels, row)}"

    def column_name(self, column: int) -> str:
        return f"{self.column} {name(self.column_labels, column)}"


def _verify_sum(terms: Array, claimed: float | None, what: str) -> None:
    unit = unit_for(terms)
    actual = (terms / unit).sum()
    agrees(claimed, actual, actual, what, unit)


def verify_cover(
    system: Any, costs: Array, sets: Array, roles: Roles, cost: float | None = None
) -> None:
    chosen = as_mask(sets, system.shape[0], roles.row, roles.row_labels)
    holders = system.T @ chosen.astype(float)
    refuse_any(holders == 0, lambda e: f"{roles.column_name(e)} is not covered")
    alone_on = system @ (holders == 1).astype(float)
    refuse_any(chosen & (alone_on == 0), lambda s: f"{roles.row_name(s)} is redundant")
    _verify_sum(costs[chosen], cost, "the cost")


def verify_fractional_cover(
    system: Any, costs: Array, values: Array, roles: Roles, cost: float | None = None
) -> None:
    one_for_each(values, system.shape[0], "values")
    refuse_any(
        ~((values >= 0) & (values <= 1)),
        lambda s: f"{roles.row_name(s)} has the value {values[s]:g}, not 0 to 1",
    )
    coverage = system.T @ values
    refuse_any(
        coverage < 1 - TOLERANCE,
        lambda e: f"{roles.column_name(e)} is covered only {coverage[e]:.10g} times",
    )
    _verify_sum(costs * values, cost, "the cost")


def verify_lower_bound(
    system: Any, costs: Array, dual: Array, lower_bound: float | None, roles: Roles
) -> None:
    """If no set's prices exceed its cost, any cover costs at least the sum of all prices."""
    one_for_each(dual, system.shape[1], "prices")
    refuse_any(~(dual >= 0), lambda e: f"{roles.column_name(e)} has the price {dual[e]:g}")
    loads = system @ dual
    refuse_any(
        loads * (1 - TOLERANCE) > costs,
        lambda s: f"the prices of {roles.row_name(s)} add up to {loads[s]:.10g}, above its cost",
    )
    _verify_sum(dual, lower_bound, "the lower bound")
