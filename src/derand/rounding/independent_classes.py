"""From a proper colouring to an independent set, in a step for each colour."""

import numpy as np

from derand.graphs.csr import Csr, column
from derand.parallel.arrays import take
from derand.parallel.kernels import item_kernel
from derand.parallel.row_sweeps import row_sweep
from derand.parallel.rows import Piece, entries
from derand.parallel.scan import where_equal
from derand.parallel.typing import Floats, Ids, Mask
from derand.rounding.classes import classes_of


@item_kernel
def _write_turn(i: int, colors: Ids, best: int, turns: Ids) -> None:
    turns[i] = 0 if colors[i] == best else colors[i] + 1


@row_sweep()
def _join_if_free(piece: Piece, tally: Floats, graph: Csr, blocked: Mask, joined: Mask) -> int:
    if blocked[piece.row]:
        return piece.lo - piece.hi
    joined[piece.row] = True
    for entry in entries(piece):
        blocked[column(graph, entry)] = True
    return 0


def join_by_classes(
    graph: Csr, colors: Ids, best: int, vertices: Ids | None = None, *, as_written: bool = False
) -> tuple[Mask, Mask]:
    """Take the class `best` of the coloured `vertices`. Returns who joined, and their neighbours.

    The paper stops there. Otherwise this goes on through the other classes, which can only add.
    """
    turns = np.empty_like(colors)
    _write_turn(colors.size, colors, best, turns)
    blocked, joined = np.zeros(graph.n, np.bool_), np.zeros(graph.n, np.bool_)
    if as_written:
        members = where_equal(turns, 0)
        rows = graph.rows(members if vertices is None else take(vertices, members))
        _join_if_free(rows, np.array([0, members.size]), graph, blocked, joined)
    else:
        _join_if_free(*classes_of(graph, turns, vertices), graph, blocked, joined)
    return joined, blocked
