"""Greedy defective colouring, a class at a time (Lemma 3.13). O(n + m) work, a step a class."""

import numpy as np

from derand.graphs.csr import Csr, column, degree, weight
from derand.parallel.meter import phase
from derand.parallel.row_sweeps import row_sweep
from derand.parallel.rows import Piece, entries
from derand.parallel.typing import Floats, Ids
from derand.rounding.classes import classes_of
from derand.rounding.coupling import Coupling
from derand.rounding.records import count_decisions

#: The most colours of one pass; a vertex keeps a float for each. More come from refinement.
MAX_COLORS = 64


@row_sweep(tallies=MAX_COLORS)
def _take_lightest_color(
    piece: Piece, tally: Floats, graph: Csr, schedule: Ids, num_colors: int, colors: Ids
) -> None:
    turn = schedule[piece.row]
    for entry in entries(piece):
        neighbor = column(graph, entry)
        if schedule[neighbor] < turn:
            tally[colors[neighbor]] += weight(graph, entry)
    if piece.last:
        best = 0
        for color in range(1, min(num_colors, degree(graph, piece.row) + 1)):
            if tally[color] < tally[best]:
                best = color
        colors[piece.row] = best


@phase("batched greedy")
def batched_greedy(coupling: Coupling, schedule: Ids, num_colors: int) -> Ids:
    """Colour a plain graph so that at most 1/`num_colors` of the weight clashes.

    Edges inside a class of `schedule` are not seen, and come on top of that. The first vertex
    of each component gets the colour 0.
    """
    assert num_colors <= MAX_COLORS
    graph, colors = coupling.links, np.empty(coupling.n, np.int32)
    _take_lightest_color(*classes_of(graph, schedule), graph, schedule, num_colors, colors)
    count_decisions("3.13", graph.n)
    return colors
