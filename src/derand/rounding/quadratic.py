"""Approximate quadratic optimisation (Lemma 4.10). O(n + m) work, two steps a class.

This is the method of conditional expectations, with a whole class decided at once. The array
`field` holds the current expectation of every variable, followed by that of every bundle's
deviation from its target, so an item's gain is one sparse dot product with it.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import column, fetch_cells, weight
from derand.parallel.arrays import concatenate
from derand.parallel.intrinsics import atomic_add
from derand.parallel.meter import phase
from derand.parallel.row_sweeps import RowSweep
from derand.parallel.rows import Piece, entries
from derand.parallel.typing import NO_FLOATS, Floats, Mask
from derand.rounding.classes import Scheduler, classes_of
from derand.rounding.coupling import Coupling
from derand.rounding.defective import defective_schedule
from derand.rounding.records import count_decisions


class _Objective(NamedTuple):
    coupling: Coupling
    linear: Floats
    probabilities: Floats


def _decide(piece: Piece, tally: Floats, goal: _Objective, field: Floats, chosen: Mask) -> None:
    coupling, linear, _ = goal
    for entry in entries(piece):
        target = column(coupling.links, entry)
        loss = weight(coupling.links, entry) * field[target]
        tally[0] += (
            loss if target < linear.size else loss * coupling.strengths[target - linear.size]
        )
    if piece.last:
        chosen[piece.row] = linear[piece.row] >= tally[0]


def _commit(piece: Piece, tally: Floats, goal: _Objective, field: Floats, chosen: Mask) -> None:
    coupling, _, probabilities = goal
    change = chosen[piece.row] - probabilities[piece.row]
    fetch_cells(coupling.links, piece, field)
    for entry in range(piece.hi - 1, piece.lo - 1, -1):  # links to bundles end the row
        target = column(coupling.links, entry)
        if target < chosen.size:
            break
        atomic_add(field, target, change * coupling.links.weights[entry])
    if piece.last:
        field[piece.row] = chosen[piece.row]


_decide_and_commit = RowSweep(_decide, _commit, tallies=1)


def optimize_quadratic(
    coupling: Coupling,
    linear: Floats,
    probabilities: Floats,
    epsilon: float,
    scheduler: Scheduler = defective_schedule,
    offsets: Floats = NO_FLOATS,
) -> Mask:
    """Round `probabilities` to x ∈ {0, 1}ⁿ, losing at most ε times the coupling's weight from

        Σ linearᵥ·xᵥ − Σ w·xᵤxᵥ − Σ (strength / 2) · (offset + Σ aᵥ·(xᵥ − pᵥ))²

    in expectation. Weights w may have either sign. Two items of one class each take the other
    for undecided, which costs at most |w|, and |w|/4 at p = 1/2; nothing else is lost.

    Members of bundles must have p = 1/2. Their coefficients and the `offsets` must be such that
    sums of them are exact, because the sums are made in whatever order the threads arrive.
    """
    schedule = scheduler(coupling, epsilon)
    with phase("conditional expectations"):
        rows, starts = classes_of(coupling.links, schedule)
        field = concatenate(probabilities, offsets)
        chosen = np.empty(coupling.n, np.bool_)
        _decide_and_commit(rows, starts, _Objective(coupling, linear, probabilities), field, chosen)
    count_decisions("4.10", coupling.n)
    return chosen
