"""Graphs of who is near whom, for the algorithms that need every conflict as an edge.

They are products of patterns, formed row by row as in Gustavson, *Two Fast Algorithms for Sparse
Matrices*. SciPy's product is one call on one thread, which neither a clock nor Ctrl-C can stop.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, closed_neighborhoods, column, degree, row_entries
from derand.graphs.sorted_set import drain, empty_sets, insert
from derand.memory import require_memory
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.meter import current_meter, phase
from derand.parallel.rows import Piece, entries, row_at, row_kernel
from derand.parallel.scan import scan
from derand.parallel.typing import Array, Floats, Ids, Offsets

#: It yields the work that it is about to do, or `None` between two slices of that.
Building = Generator[int | None, None, Csr]

#: An entry of a product while it is formed, and while a search or the paper's algorithm runs.
_BYTES_TO_BUILD, _BYTES_TO_SOLVE = 8, 40

#: Tasks between two yields: some milliseconds.
_SLICE = 256

_ADVICE = "method='auto' does not build that graph"


class _Draft(NamedTuple):
    left: Csr
    right: Csr
    #: The entries of `right` that the rows before each one visit.
    visits: Offsets
    #: Each row has room for all that it may get, of which it has filled its size.
    room: Csr
    sizes: Ids
    trees: Array
    first_leaf: int


@row_kernel(tallies=1)
def _count_visits(
    piece: Piece, tally: Floats, left: Csr, right: Csr, visits: Offsets, most: Offsets
) -> None:
    for entry in entries(piece):
        tally[0] += degree(right, column(left, entry))
    if piece.last:
        visits[piece.row], most[piece.row] = tally[0], min(tally[0], visits.size)


@block_kernel
def _form_rows(block: Block, start: int, draft: _Draft) -> int:
    left, right, visits, room, sizes, trees, first_leaf = draft
    tree = trees[block.worker]
    first = row_at(visits, 0, visits.size, start + block.lo)
    end = row_at(visits, 0, visits.size, start + block.hi)
    for row in range(first, end):
        for entry in row_entries(left, row):
            for beyond in row_entries(right, column(left, entry)):
                insert(tree, first_leaf, column(right, beyond))
        sizes[row] = drain(tree, first_leaf, row, room.indices[room.indptr[row] :])
    return visits[end] - visits[first] + end - first


@row_kernel()
def _close_gaps(piece: Piece, tally: Floats, room: Csr, out: Csr) -> None:
    shift = room.indptr[piece.row] - out.indptr[piece.row]
    for entry in entries(piece):
        out.indices[entry] = room.indices[entry + shift]


def _product(left: Csr, right: Csr) -> Building:
    """Of a square product, the pattern without its diagonal."""
    n, grain = left.n, current_meter().grain
    visits, most = np.empty(n, np.int64), np.empty(n, np.int64)
    _count_visits(left.rows(), left, right, visits, most)
    visits, starts = scan(visits), scan(most)
    length, capacity = visits.item(-1) + n, starts.item(-1)
    yield length + capacity
    require_memory(capacity * _BYTES_TO_BUILD, f"up to {capacity // 2:,} conflicts", _ADVICE)
    room = Csr(starts, np.empty(capacity, np.int32))
    draft = _Draft(left, right, visits, room, np.empty(n, np.int32), *empty_sets(n))
    for start in range(0, length, _SLICE * grain):
        _form_rows(min(length - start, _SLICE * grain), grain, start, draft)
        yield None
    indptr = scan(draft.sizes)
    nnz = indptr.item(-1)
    require_memory(nnz * _BYTES_TO_SOLVE, f"{nnz // 2:,} conflicts", _ADVICE)
    out = Csr(indptr, np.empty(nnz, np.int32))
    _close_gaps(out.rows(), room, out)
    return out


def sharing_a_net(nets_of: Csr, members: Csr) -> Building:
    """The rows of `nets_of` as vertices, adjacent if they meet. `members` is its transpose."""
    return _product(nets_of, members)


def power(graph: Csr, distance: int) -> Building:
    """The graph that joins vertices at most `distance` apart."""
    near, one_step = graph, closed_neighborhoods(graph)
    for _ in range(distance - 1):
        known = near.nnz
        near = yield from _product(near, one_step)
        if near.nnz == known:
            break
    return near


def at_once(building: Building) -> Csr:
    with phase("products"):
        while True:
            try:
                next(building)
            except StopIteration as done:
                return done.value
