"""From whatever entries a user has to a simple undirected graph with sorted rows.

Loops go. Repeats in one direction add their weights, and two directions give their mean.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy.sparse as sp

from derand.errors import InputError
from derand.gate.arcs import as_weights
from derand.gate.matrices import check_offsets
from derand.gate.numbers import checked_ids
from derand.graphs.csr import Csr, column, from_scipy, row_entries, weight
from derand.graphs.subgraphs import Marks, keep_marked
from derand.parallel.arrays import copy
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_add, prefetch, stack_integers
from derand.parallel.kernels import Block, block_kernel, blocks_in
from derand.parallel.meter import current_meter
from derand.parallel.rows import Piece, entries, row_at, row_kernel
from derand.parallel.typing import MAX_ID, NO_FLOATS, Array, Floats, Ids, Offsets

# What one pass over a CSR matrix finds out, as cells of an array.
_DISORDER, _LOOPS, _IMBALANCE, _NOT_FINITE, _NOT_ONE = range(5)

#: Entries in a task of that pass. Its findings are added atomically, so tasks are long.
_SURVEY_BLOCK = 1 << 16

#: Loads from memory that the symmetry check keeps in flight.
_RING = 32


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


@inline
def _scramble(vertex: int) -> int:
    return (vertex ^ vertex >> 7) * (vertex | 1) & 0xFFFF_FFFF


@block_kernel
def _survey(block: Block, matrix: Csr, found: Offsets) -> int:
    """Look for unsorted or wild columns, loops, odd weights, and signs of asymmetry.

    The imbalance is a sum of an antisymmetric function of (row, column), modulo 2⁶⁴. It is zero
    for a symmetric pattern, and for others only by rare accident.
    """
    n = matrix.indptr.size - 1
    disorder = loops = 0
    imbalance = np.uint64(0)
    for row in range(row_at(matrix.indptr, 0, n, block.lo), n):
        if matrix.indptr[row] + row >= block.hi:
            break
        lo = max(matrix.indptr[row], block.lo - row, 0)
        previous = column(matrix, lo - 1) if lo > matrix.indptr[row] else -1
        plain = scrambled = 0
        for entry in range(lo, min(matrix.indptr[row + 1], block.hi - row)):
            other = column(matrix, entry)
            disorder += other <= previous
            loops += other == row
            plain += other
            scrambled += _scramble(other)
            previous = other
        disorder += previous >= n
        imbalance += np.uint64(row) * np.uint64(scrambled)
        imbalance -= np.uint64(_scramble(row)) * np.uint64(plain)
    atomic_add(found, _DISORDER, disorder)
    atomic_add(found, _LOOPS, loops)
    atomic_add(found, _IMBALANCE, np.int64(imbalance))
    return block.hi - block.lo


@block_kernel
def _survey_weights(block: Block, weights: Floats, found: Offsets) -> int:
    not_finite = not_one = 0
    for entry in range(block.lo, block.hi):
        not_finite += not abs(weights[entry]) < np.inf
        not_one += weights[entry] != 1
    atomic_add(found, _NOT_FINITE, not_finite)
    atomic_add(found, _NOT_ONE, not_one)
    return block.hi - block.lo


@inline
def _differs(matrix: Csr, mirror: int, row: int, entry: int) -> bool:
    return (matrix.indices[mirror] != row) | (weight(matrix, mirror) != weight(matrix, entry))


@block_kernel
def _match_mirrors(block: Block, matrix: Csr, cursors: Offsets, unmatched: Offsets) -> int:
    """Going down the rows meets a column's entries in the order in which its row lists them."""
    indptr, indices, weights = matrix
    first, end = row_at(indptr, 0, indptr.size, block.lo), row_at(indptr, 0, indptr.size, block.hi)
    # A look-up is checked only when its place in this ring comes round, so it has time to load.
    mirrors, rows, sources = stack_integers(_RING), stack_integers(_RING), stack_integers(_RING)
    mirrors[:], rows[:], sources[:] = 0, indices[0], 0
    wrong, at = False, 0
    for row in range(end):
        lo = hi = indptr[row]
        for entry in row_entries(matrix, row):
            lo += indices[entry] < max(first, row)
            hi += indices[entry] < end
        wrong |= row >= first and cursors[row] != lo
        for entry in range(lo, hi):
            prefetch(cursors, indices[min(entry + _RING, indices.size - 1)])
            wrong |= _differs(matrix, mirrors[at], rows[at], sources[at])
            mirror = min(cursors[indices[entry]], indices.size - 1)
            cursors[indices[entry]] = mirror + 1
            prefetch(indices, mirror)
            prefetch(weights, mirror * (weights.size > 0))
            mirrors[at], rows[at], sources[at], at = mirror, row, entry, (at + 1) % _RING
    for at in range(_RING):
        wrong |= _differs(matrix, mirrors[at], rows[at], sources[at])
    atomic_add(unmatched, 0, wrong)
    return indptr[end] + end


def _is_symmetric(matrix: Csr) -> bool:
    """Each task reads all rows above its columns, so there is just one for each thread."""
    unmatched, size = np.zeros(1, np.int64), matrix.n + matrix.nnz
    share = blocks_in(size, current_meter().threads) or 1
    _match_mirrors(size if matrix.nnz else 0, share, matrix, copy(matrix.indptr), unmatched)
    return not unmatched[0]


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


def _borrowed(array: Array) -> Array:
    """The same memory, marked as writable. No kernel writes to a graph, but to Numba a read-only
    array is another type, for which every kernel would be compiled again."""
    array = np.require(array, requirements=("C", "A", "E"))
    interface = array.__array_interface__ | {"data": (array.ctypes.data, False)}
    return np.asarray(SimpleNamespace(owner=array, __array_interface__=interface))


def adopt(matrix: Any, assume_symmetric: bool) -> Csr | None:
    """Take a square matrix nearly as it is, if it is CSR or CSC, sorted, symmetric and sound."""
    n = matrix.shape[0]
    if not sp.issparse(matrix) or matrix.format not in ("csr", "csc") or n > MAX_ID:
        return None
    check_offsets(matrix.indptr, n, min(matrix.indices.size, matrix.data.size))
    indices, values = matrix.indices[: matrix.indptr[-1]], matrix.data[: matrix.indptr[-1]]
    try:
        weights = _borrowed(values) if values.dtype == np.float64 else as_weights(values)
    except InputError:
        return None
    graph = Csr(
        matrix.indptr.astype(np.int64),
        _borrowed(indices if indices.dtype == np.int32 else checked_ids(indices, "indices", n)),
        weights,
    )
    found = np.zeros(5, np.int64)
    _survey(graph.nnz + n, _SURVEY_BLOCK, graph, found)
    _survey_weights(graph.weights.size, _SURVEY_BLOCK, graph.weights, found)
    if found[_DISORDER] or found[_NOT_FINITE]:
        return None
    if found[_IMBALANCE]:
        if assume_symmetric:  # kernels that trusted this could run out of bounds, or for ever
            raise InputError("assume_symmetric=True was given, but the matrix is not symmetric")
        return None
    graph = graph if found[_NOT_ONE] else graph.pattern()
    if found[_LOOPS]:
        graph = without_loops(graph)
    elif not assume_symmetric:
        graph = Csr(graph.indptr, copy(graph.indices), copy(graph.weights))
    return graph if assume_symmetric or _is_symmetric(graph) else None
