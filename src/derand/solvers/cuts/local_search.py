"""Sweeps of single moves that never make a cut lighter. O(n + m) work, O(log² n) steps.

The schedule is a proper colouring, so vertices that move together are never adjacent and their
gains add up. Moving on a tie lets the cut drift along plateaus to where a gain is.
"""

from collections.abc import Callable

import numpy as np

from derand.graphs.csr import Csr, column, multiply, weight
from derand.parallel.arrays import between, take
from derand.parallel.meter import phase
from derand.parallel.row_sweeps import row_sweep
from derand.parallel.rows import Piece, entries
from derand.parallel.scan import pack, total, where_equal
from derand.parallel.typing import Floats, Ids, Mask
from derand.rounding.classes import classes_of
from derand.search.sweeps import is_large

MOST_SWEEPS = 32

#: Give up after this many sweeps in a row of nothing but ties.
PATIENCE = 4

#: In a large graph, the last colours have one mover in this many, and most of the steps. Those
#: are the hubs, which soon settle, so they take part in only one sweep in `_RARE_PERIOD`.
_RARE_SHARE, _RARE_PERIOD = 16, 8


@row_sweep(tallies=1)
def _move_unless_worse(piece: Piece, tally: Floats, graph: Csr, side: Mask, gains: Floats) -> None:
    mine = side[piece.row]
    for entry in entries(piece):
        tally[0] += weight(graph, entry) * (2 * (side[column(graph, entry)] == mine) - 1)
    if piece.last:
        side[piece.row] = mine ^ (tally[0] >= 0)
        gains[piece.position] = max(tally[0], 0.0)


@phase("local search")
def improve_cut(graph: Csr, side: Mask, colors: Ids, must_stop: Callable[[], bool]) -> None:
    """Vertices that get none of the first log² n colours, within greedy's budget, stay put."""
    size = graph.n + graph.nnz
    movers = pack(between(colors, 0, size.bit_length() ** 2))
    rows, starts = classes_of(graph, take(colors, movers), movers)
    common = starts[: np.searchsorted(starts, movers.size - movers.size // _RARE_SHARE) + 1]
    gains, idle = np.empty(movers.size), 0
    for sweep in range(MOST_SWEEPS):
        takes_all = idle or sweep % _RARE_PERIOD == 0 or not is_large(graph)
        steps = starts if takes_all else common
        _move_unless_worse(rows, steps, graph, side, gains)
        idle = 0 if total(gains[: steps[-1]]) else idle + 1
        if idle == PATIENCE or must_stop():
            break


def weight_of_cut(graph: Csr, side: Mask) -> float:
    return total(take(multiply(graph, side), where_equal(side, False)))
