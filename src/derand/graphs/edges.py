"""A graph's edges, where an algorithm needs them as things of their own."""

import numpy as np

from derand.graphs.csr import Csr, column, row_of_each_entry
from derand.graphs.subgraphs import Marks, keep_marked
from derand.parallel.kernels import item_kernel
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.sort import group_by_key
from derand.parallel.typing import Array, Floats, Ids


@row_kernel(tallies=1)
def _mark_upper(piece: Piece, tally: Floats, graph: Csr, marks: Marks) -> None:
    for entry in entries(piece):
        marks.keep[entry] = column(graph, entry) > piece.row
        tally[0] += marks.keep[entry]
    if piece.last:
        marks.counts[piece.row] = tally[0]


def each_edge_once(graph: Csr) -> tuple[Ids, Ids, Floats]:
    marks = Marks.blank(graph, graph.rows())
    _mark_upper(graph.rows(), graph, marks)
    upper = keep_marked(graph, graph.rows(), marks)
    return row_of_each_entry(upper), upper.indices, upper.weights


@item_kernel
def _write_pair(i: int, edges: Ids, firsts: Ids, seconds: Ids, out: Ids) -> None:
    out[2 * i], out[2 * i + 1] = firsts[edges[i]], seconds[edges[i]]


def pairs(edges: Ids, firsts: Ids, seconds: Ids) -> Ids:
    out = np.empty(2 * edges.size, np.int32)
    _write_pair(edges.size, edges, firsts, seconds, out)
    return out


def mirror_entries(graph: Csr) -> Array:
    """For each entry of a symmetric pattern with sorted rows, that of the other direction."""
    return group_by_key(graph.indices, graph.n).order
