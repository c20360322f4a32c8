"""Making prices a feasible dual, and trimming a fractional cover. Two passes a round.

Divide each element's price by the worst overload among its sets, and no set is overloaded. Divide
each set's value by the least coverage among its elements, and every element is still covered.
Either step may be repeated, and from a feasible start it only improves.
"""

import numpy as np

from derand.graphs.csr import Csr, column, least_in_columns, least_in_rows, multiply
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import phase
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.typing import Floats
from derand.problems.set_cover.covering import HIGHEST_COST, Covering, Offer, cost_of

MOST_ROUNDS = 10

#: Later rounds gain little, so they may visit only this many entries in all.
_EXTRA_ENTRIES = 1 << 23

#: More than the rounding error of a sum that is made in blocks, so feasibility survives it.
_MARGIN = 2.0**-36

#: Below these, floats lose digits. Prices that small are taken for 0.
_TINY_IN_UNITS, _TINY = 2.0**-500, float(np.finfo(np.float64).smallest_normal)


def _rounds(matrix: Csr) -> int:
    return min(MOST_ROUNDS, 1 + _EXTRA_ENTRIES // (matrix.nnz + 1))


@row_kernel(tallies=1)
def _find_room(
    piece: Piece, tally: Floats, offer: Offer, unit: float, prices: Floats, room: Floats
) -> None:
    """By what factor a set's prices may grow."""
    for entry in entries(piece):
        tally[0] += prices[column(offer.members, entry)]
    if piece.last:
        cost = min(cost_of(offer.costs, piece.row) / unit, HIGHEST_COST)
        room[piece.row] = cost / tally[0] if cost > _TINY_IN_UNITS and tally[0] > 0 else 0.0


@item_kernel
def _grow_price(element: int, room: Floats, unit: float, prices: Floats) -> None:
    price = prices[element] * room[element]
    prices[element] = price * unit if price > _TINY_IN_UNITS and price * unit > _TINY else 0.0


@phase("lower bound")
def make_feasible(covering: Covering, unit: float, prices: Floats) -> None:
    """Turn `prices`, in multiples of `unit`, into a dual: no set's add up to more than its cost."""
    rows, room = covering.members.rows(), np.empty(covering.members.n)
    for left in reversed(range(_rounds(covering.members))):
        _find_room(rows, covering.offer, unit, prices, room)
        least = least_in_columns(covering.members, covering.elements, room)
        _grow_price(prices.size, least, 1.0 if left else unit * (1 - _MARGIN), prices)


@item_kernel
def _shrink_value(s: int, coverage: Floats, values: Floats) -> None:
    values[s] = min(values[s] / coverage[s] * (1 + _MARGIN), 1.0)


@phase("trimming")
def trim(covering: Covering, values: Floats) -> None:
    """Lower the feasible `values` where all of a set's elements are covered more than once."""
    for _ in range(_rounds(covering.members)):
        least = least_in_rows(covering.members, multiply(covering.sets_of, values))
        _shrink_value(values.size, least, values)
