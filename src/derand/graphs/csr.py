"""The compressed sparse row matrix that kernels work on, and ways to rearrange one."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from derand.parallel.arrays import concatenate, full, index_type
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_min, float_bits, prefetch
from derand.parallel.kernels import item_kernel
from derand.parallel.rows import Piece, Rows, choose_rows, entries, row_kernel
from derand.parallel.scan import scan
from derand.parallel.sort import group_by_key, starts_of_all_keys
from derand.parallel.typing import NO_FLOATS, Array, Floats, Ids, Offsets


class Csr(NamedTuple):
    """A graph's adjacency, or a bipartite graph seen from one side. No `weights` means all 1."""

    indptr: Offsets
    indices: Ids
    weights: Floats = NO_FLOATS

    @property
    def n(self) -> int:
        """The number of rows."""
        return self.indptr.size - 1

    @property
    def nnz(self) -> int:
        """The number of entries: twice the edges, for a graph."""
        return self.indices.size

    def rows(self, ids: Ids | None = None) -> Rows:
        return choose_rows(self.indptr, self.indices, ids)

    def pattern(self) -> "Csr":
        return Csr(self.indptr, self.indices)

    def weighted(self, weights: Floats) -> "Csr":
        return Csr(self.indptr, self.indices, weights)


def edgeless(n: int) -> Csr:
    return Csr(np.zeros(n + 1, np.int64), np.empty(0, np.int32))


@inline
def column(matrix: Csr, entry: int) -> int:
    return matrix.indices[entry]


@inline
def weight(matrix: Csr, entry: int) -> float:
    return matrix.weights[entry] if matrix.weights.size else 1.0


@inline
def degree(matrix: Csr, row: int) -> int:
    return matrix.indptr[row + 1] - matrix.indptr[row]


@inline
def row_entries(matrix: Csr, row: int) -> range:
    return range(matrix.indptr[row], matrix.indptr[row + 1])


@inline
def fetch_row(matrix: Csr, row: int) -> None:
    """Start loading both ends of a row, which for most rows is all of it."""
    prefetch(matrix.indices, matrix.indptr[row])
    prefetch(matrix.indices, matrix.indptr[row + 1] - 1)


@inline
def fetch_cells(matrix: Csr, piece: Piece, cells: Array) -> None:
    """Start loading the cell of each column. An atomic write would let no other load overlap."""
    for entry in entries(piece):
        prefetch(cells, column(matrix, entry))


@item_kernel
def _write_degree(row: int, matrix: Csr, out: Ids) -> None:
    out[row] = degree(matrix, row)


def degrees(matrix: Csr) -> Ids:
    out = np.empty(matrix.n, np.int32)
    _write_degree(matrix.n, matrix, out)
    return out


@row_kernel(tallies=1)
def _multiply(piece: Piece, tally: Floats, matrix: Csr, vector: Array, out: Floats) -> None:
    for entry in entries(piece):
        factor = vector[column(matrix, entry)] if vector.size else 1.0
        tally[0] += weight(matrix, entry) * factor
    if piece.last:
        out[piece.position] = tally[0]


def multiply(matrix: Csr, vector: Array = NO_FLOATS) -> Floats:
    """`matrix @ vector`; without a vector, the sum of each row."""
    out = np.empty(matrix.n)
    _multiply(matrix.rows(), matrix, vector, out)
    return out


@row_kernel()
def _find_least(piece: Piece, tally: Floats, matrix: Csr, vector: Floats, bits: Offsets) -> None:
    least = float_bits(np.inf)
    for entry in entries(piece):
        least = min(least, float_bits(vector[column(matrix, entry)]))
    if piece.hi - piece.lo == degree(matrix, piece.row):
        bits[piece.row] = least
    else:
        atomic_min(bits, piece.row, least)


def least_in_rows(matrix: Csr, vector: Floats) -> Floats:
    """For each row, the least of `vector` over its columns. No value may have a minus sign."""
    out = full(matrix.n, np.inf, np.float64)
    _find_least(matrix.rows(), matrix, vector, out.view(np.int64))
    return out


@row_kernel()
def _offer_least(piece: Piece, tally: Floats, matrix: Csr, vector: Floats, bits: Offsets) -> None:
    offer = float_bits(vector[piece.row])
    for entry in entries(piece):
        if offer < bits[column(matrix, entry)]:  # a stale look costs an idle minimum
            atomic_min(bits, column(matrix, entry), offer)


def least_in_columns(matrix: Csr, columns: int, vector: Floats) -> Floats:
    """`least_in_rows` of the transpose, without making it."""
    out = full(columns, np.inf, np.float64)
    _offer_least(matrix.rows(), matrix, vector, out.view(np.int64))
    return out


@row_kernel()
def _write_row(piece: Piece, tally: Floats, out: Ids) -> None:
    for entry in entries(piece):
        out[entry] = piece.row


def row_of_each_entry(matrix: Csr) -> Ids:
    out = np.empty(matrix.nnz, np.int32)
    _write_row(matrix.rows(), out)
    return out


def from_entries(n: int, rows: Ids, columns: Ids) -> Csr:
    """Gather entries into `n` rows. Within a row they keep their order."""
    groups = group_by_key(rows, n, columns)
    return Csr(starts_of_all_keys(groups, n), groups.order)


def transpose(matrix: Csr, columns: int) -> Csr:
    """The pattern of the transpose of a matrix with that many `columns`. Its rows are sorted."""
    return from_entries(columns, matrix.indices, row_of_each_entry(matrix))


@row_kernel()
def _copy_with_loop(piece: Piece, tally: Floats, graph: Csr, out: Csr) -> None:
    for entry in entries(piece):
        out.indices[entry + piece.row] = graph.indices[entry]
    if piece.last:
        out.indices[piece.hi + piece.row] = piece.row
        out.indptr[piece.row + 1] = piece.hi + piece.row + 1


def closed_neighborhoods(graph: Csr) -> Csr:
    """The pattern with each vertex added to the end of its own row."""
    out = Csr(np.empty_like(graph.indptr), np.empty(graph.nnz + graph.n, np.int32))
    out.indptr[0] = 0
    _copy_with_loop(graph.rows(), graph, out)
    return out


def stacked(top: Csr, bottom: Csr) -> Csr:
    """The rows of `top`, then those of `bottom`. Both have weights, or neither has."""
    if not (top.n and bottom.n):
        return top if top.n else bottom
    return Csr(
        scan(concatenate(degrees(top), degrees(bottom))),
        concatenate(top.indices, bottom.indices),
        concatenate(top.weights, bottom.weights),
    )


def to_scipy(matrix: Csr, columns: int) -> Any:
    """A new `csr_array`, with 1 where there are no weights."""
    weights = matrix.weights.copy() if matrix.weights.size else np.ones(matrix.nnz)
    indptr = matrix.indptr.astype(index_type(matrix.nnz))
    return sp.csr_array((weights, matrix.indices.copy(), indptr), shape=(matrix.n, columns))


def as_truths(matrix: Csr, columns: int) -> Any:
    """The pattern as a boolean `csr_array`, which shares its indices."""
    indptr = matrix.indptr.astype(index_type(matrix.nnz))
    arrays = np.ones(matrix.nnz, np.bool_), matrix.indices, indptr
    return sp.csr_array(arrays, shape=(matrix.n, columns))


def from_scipy(matrix: Any) -> Csr:
    """The pattern of a CSR matrix, or the transposed one of a CSC matrix."""
    return Csr(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False))


def incidence(rows: Ids, columns: Ids, shape: tuple[int, int]) -> Csr:
    """The pattern with these checked entries: rows sorted, repeats merged."""
    return from_scipy(sp.csr_array((np.ones(rows.size, np.bool_), (rows, columns)), shape=shape))
