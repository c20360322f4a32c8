"""The invariant of both local searches: which sets are chosen, and what each alone covers."""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column
from derand.parallel.arrays import put_all, zeros
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_add
from derand.parallel.kernels import item_kernel
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.typing import Floats, Ids, Mask, Offsets
from derand.solvers.covers.covering import Covering

NO_SET = -1

_ALL_ONE = np.empty(0, np.int64)


class CoverState(NamedTuple):
    members: Csr
    costs: Floats
    is_chosen: Mask
    #: For each element, the number of its chosen sets, and the sum of their ids. Where there is
    #: one such set, the sum names it.
    holders: Ids
    holder_sums: Offsets
    #: For a chosen set, the weight of the elements that it alone covers.
    scores: Offsets


@inline
def change_holder(state: CoverState, element: int, s: int, sign: int) -> tuple[int, int]:
    """Count `s` in (+1) or out (−1) at one of its elements.

    Returns the number of the element's other holders, and if there is just one, that set. Its score
    is the caller's to change, who knows the element's weight and whether other tasks run.
    """
    is_leaving = sign < 0
    others, other = state.holders[element] - is_leaving, state.holder_sums[element] - s * is_leaving
    state.holders[element] += sign
    state.holder_sums[element] += sign * s
    return others, other


@row_kernel()
def _hold(piece: Piece, tally: Floats, state: CoverState) -> None:
    for entry in entries(piece):
        atomic_add(state.holders, column(state.members, entry), 1)
        atomic_add(state.holder_sums, column(state.members, entry), piece.row)


@item_kernel
def _credit_sole_holder(element: int, state: CoverState, weights: Offsets) -> None:
    if state.holders[element] == 1:
        weight = weights[element] if weights.size else 1
        atomic_add(state.scores, state.holder_sums[element], weight)


def state_of(covering: Covering, chosen: Ids, weights: Offsets = _ALL_ONE) -> CoverState:
    members, elements = covering.members, covering.elements
    state = CoverState(
        members,
        covering.costs,
        is_chosen=zeros(members.n, np.bool_),
        holders=zeros(elements, np.int32),
        holder_sums=zeros(elements, np.int64),
        scores=zeros(members.n, np.int64),
    )
    put_all(state.is_chosen, chosen, True)
    _hold(members.rows(chosen), state)
    _credit_sole_holder(elements, state, weights)
    return state


@row_kernel()
def _score(piece: Piece, tally: Floats, cover: CoverState, demands: Ids, weights: Offsets) -> None:
    score = 0
    for entry in entries(piece):
        element = column(cover.members, entry)
        others = cover.holders[element] - cover.is_chosen[piece.row]
        score += weights[element] * (others < demands[element])
    atomic_add(cover.scores, piece.row, score)


def scored(cover: CoverState, demands: Ids, weights: Offsets) -> CoverState:
    """Every set's score becomes the weight of the elements that would fall short without it."""
    cover = cover._replace(scores=zeros(cover.members.n, np.int64))
    _score(cover.members.rows(), cover, demands, weights)
    return cover
