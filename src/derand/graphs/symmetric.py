"""From whatever entries a user has to a simple undirected graph with sorted rows.

Loops go. Repeats in one direction add their weights, and two directions give their mean.
"""

from typing import Any

import numpy as np
import scipy.sparse as sp

from derand.errors import InputError
from derand.graphs.csr import Csr, from_scipy
from derand.graphs.subgraphs import Marks, keep_marked
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.typing import NO_FLOATS, Floats, Ids


def _canonical(matrix: Any, weights: Floats) -> Csr:
    if not np.isfinite(weights).all():
        raise InputError("the weights of a repeated edge add up to more than a float can hold")
    return from_scipy(matrix).weighted(NO_FLOATS if (weights == 1).all() else weights)


def from_arcs(n: int, sources: Ids, targets: Ids, weights: Floats = NO_FLOATS) -> Csr:
    """The graph of these checked arcs."""
    proper = sources != targets
    if not proper.all():
        sources, targets = sources[proper], targets[proper]
        weights = weights[proper] if weights.size else weights
    if not weights.size:
        arcs = sp.csr_array((np.ones(sources.size, np.bool_), (sources, targets)), shape=(n, n))
        return _canonical(arcs + arcs.T, NO_FLOATS)

    arcs = sp.csr_array((weights, (sources, targets)), shape=(n, n))
    if arcs.nnz < sources.size - 1:  # three repeats have a sum that depends on their order
        order = np.lexsort((weights, targets, sources))
        changes = (np.diff(sources[order], prepend=-1) != 0) | (
            np.diff(targets[order], prepend=-1) != 0
        )
        with np.errstate(over="ignore", invalid="ignore"):
            arcs.data = np.add.reduceat(weights[order], np.flatnonzero(changes))
    # The imaginary part counts directions, and keeps SciPy from dropping a weight of zero.
    arcs.data = arcs.data / 2 + 1j
    both = arcs + arcs.T
    return _canonical(both, both.data.real * (2 / both.data.imag))


@row_kernel(tallies=1)
def _mark_off_diagonal(piece: Piece, tally: Floats, matrix: Csr, marks: Marks) -> None:
    count = 0
    for entry in entries(piece):
        marks.keep[entry] = proper = matrix.indices[entry] != piece.row
        count += proper
    tally[0] += count
    if piece.last:
        marks.counts[piece.row] = tally[0]


def without_loops(matrix: Csr) -> Csr:
    marks = Marks.blank(matrix, matrix.rows())
    _mark_off_diagonal(matrix.rows(), matrix, marks)
    return keep_marked(matrix, matrix.rows(), marks)
