"""Aggregates from start to end: choose roots, and let the other vertices join them.

By default one task takes the roots in natural order, as in Vaněk, Mandel and Brezina, *Algebraic
Multigrid by Smoothed Aggregation for Second and Fourth Order Elliptic Problems*. It reads little
more than the roots' rows, which makes it a dozen times faster than claims on two threads. And on a
mesh it lays one pattern without a seam; even a single seam costs a solver up to a third more steps.
"""

import numpy as np

from derand.framework.options import Options
from derand.framework.routes import follow
from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import Csr, column, degree, row_entries
from derand.parallel.arrays import full
from derand.parallel.kernels import Block, block_kernel, item_kernel
from derand.parallel.meter import current_meter, phase
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import pack
from derand.parallel.typing import Floats, Ids, Mask
from derand.problems.independent_set.solver import ROUTES, Wishes

_NO_OWNER = -1

#: Vertices in one call, so that Ctrl-C is seen in between.
_SLICE = 1 << 20


@row_kernel()
def _own_neighbors(piece: Piece, tally: Floats, graph: Csr, owners: Ids) -> None:
    for entry in entries(piece):
        owners[column(graph, entry)] = piece.row
    if piece.last:
        owners[piece.row] = piece.row


@block_kernel
def _take_roots(block: Block, graph: Csr, first: int, end: int, owners: Ids) -> int:
    work = end - first
    for vertex in range(first, end):
        if owners[vertex] != _NO_OWNER:
            continue
        entry, stop = graph.indptr[vertex], graph.indptr[vertex + 1]
        while entry < stop and owners[column(graph, entry)] == _NO_OWNER:
            entry, work = entry + 1, work + 1
        if entry == stop:
            owners[vertex], work = vertex, work + degree(graph, vertex)
            for entry in row_entries(graph, vertex):
                owners[column(graph, entry)] = vertex
    return work


def _owners(graph: Csr, options: Options) -> Ids:
    """The root that each vertex is, or is next to."""
    owners = full(graph.n, _NO_OWNER, np.int32)
    if options.method == "auto" and not options.seed:
        with phase("greedy"):
            for first in range(0, graph.n, _SLICE):
                _take_roots(1, 1, graph, first, min(first + _SLICE, graph.n), owners)
    else:
        roots = follow(ROUTES, Adjacency(graph), Wishes(distance=2), options)
        _own_neighbors(graph.rows(roots), graph, owners)
    return owners


@item_kernel
def _is_root(vertex: int, owners: Ids, is_root: Mask) -> None:
    is_root[vertex] = owners[vertex] == vertex


@item_kernel
def _number_root(number: int, roots: Ids, labels: Ids) -> None:
    labels[roots[number]] = number


@block_kernel
def _join(block: Block, graph: Csr, owners: Ids, labels: Ids) -> int:
    """A vertex without an owner takes that of its first neighbour with one."""
    work = block.hi - block.lo
    for vertex in range(block.lo, block.hi):
        owner, entry = owners[vertex], graph.indptr[vertex]
        while owner == _NO_OWNER:  # or the vertex would be a root
            owner, entry, work = owners[column(graph, entry)], entry + 1, work + 1
        if owner != vertex:
            labels[vertex] = labels[owner]
    return work


def aggregates(graph: Csr, options: Options) -> tuple[Ids, Ids]:
    """Each vertex's aggregate, and the roots."""
    owners = _owners(graph, options)
    with phase("growing"):
        is_root, labels = np.empty(graph.n, np.bool_), np.empty(graph.n, np.int32)
        _is_root(graph.n, owners, is_root)
        roots = pack(is_root)
        _number_root(roots.size, roots, labels)
        _join(graph.n, current_meter().grain, graph, owners, labels)
    return labels, roots
