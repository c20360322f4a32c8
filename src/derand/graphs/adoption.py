"""Taking a sorted, symmetric CSR matrix nearly as it is, in one pass over its indices.

The pass copies them, drops the diagonal, checks order and range, and tests symmetry by a checksum:
each entry adds a keyed 64-bit hash of its unordered pair, with a sign for its triangle. The key is
drawn for each process. As far as the hash is as good as a random function, an unsymmetric matrix
sums to zero with a chance of 2⁻⁶⁴. Whatever fails a check takes the general way, through
`symmetric.from_arcs`, so the key picks the path and not the answer.
"""

import secrets
from bisect import bisect_left, bisect_right
from typing import Any, NamedTuple

import numpy as np

from derand.errors import InputError
from derand.gate.arcs import as_weights
from derand.graphs.chunks import CELLS, CHUNK, Chunk, lay_out_rows
from derand.graphs.compressed import BLOCK, compressed_arrays, copied_offsets
from derand.graphs.csr import Csr, column, row_entries, row_of_each_entry
from derand.graphs.snapshot import Snapshot, borrowed, private_copy
from derand.graphs.symmetric import from_arcs, without_loops
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_add, float_bits, stack_ids
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.rows import row_at
from derand.parallel.typing import Array, Floats, Offsets
from derand.parallel.vectors import WIDTH

# What a pass finds out, as cells of an array.
_DISORDER, _LOOPS, _IMBALANCE, _NOT_FINITE, _NOT_ONE, _FINDINGS = range(6)


#: This many rows show whether there is a diagonal.
_SAMPLED_ROWS = 16

#: One word to add, and three odd ones to multiply by.
_KEY = tuple(np.uint64(secrets.randbits(64) | 1) for _ in range(4))

_HALF = np.uint64(32)


@inline
def _mix(word: Any, key: Any) -> Any:
    word = (word + key[0]) * key[1]
    word = (word ^ word >> _HALF) * key[2]
    word = (word ^ word >> _HALF) * key[3]
    return word ^ word >> _HALF


@inline
def _pair_word(row: int, other: int) -> Any:
    return np.uint64(np.uint32(min(row, other))) << _HALF | np.uint64(np.uint32(max(row, other)))


@inline
def _signed(word: Any, row: int, other: int) -> Any:
    return word if row < other else np.uint64(0) - word if row > other else np.uint64(0)


@inline
def _check(chunk: Chunk, size: int, n: int) -> tuple[Any, Any]:
    """Whether an entry is out of order or range, and how many are loops. In 32 bits, and apart
    from the checksum, a vector takes twice as many."""
    rows, columns, _ = chunk
    disorder = diagonal = np.int32(0)
    for at in range(size):
        tail, head = rows[at + 1], columns[at + 1]
        is_unsorted = (tail == rows[at]) & (head <= columns[at])
        disorder = np.int32(disorder | is_unsorted | (np.uint32(head) >= np.uint32(n)))
        diagonal = np.int32(diagonal + (head == tail))
    return disorder, diagonal


@block_kernel
def _copy_indices(
    block: Block, given: Array, loops: int, key: Any, copies: bool, out: Csr, found: Offsets
) -> int:
    """With `loops` at 1, each row is taken to have one, which is dropped."""
    indptr, n = out.indptr, out.indptr.size - 1
    row, end = row_at(indptr, 0, n + 1, block.lo), row_at(indptr, 0, n + 1, block.hi)
    written, limit = indptr[row], indptr[end]
    rows, columns, kept = stack_ids(CELLS), stack_ids(CELLS), stack_ids(CELLS)
    chunk, rows[0], columns[0] = Chunk(rows, columns, kept), -1, -1
    least = WIDTH if 2 * (limit - written) < WIDTH * (end - row) else 2 * WIDTH
    disorder, diagonal, imbalance = 0, 0, np.uint64(0)
    for lo in range(written + loops * row, limit + loops * end, CHUNK):
        size = min(CHUNK, limit + loops * end - lo)
        for at in range(size):
            index = given[lo + at]
            columns[at + 1] = index if index == np.int32(index) else -1
        row, count = lay_out_rows(chunk, given, indptr, loops, lo, size, row, least)
        faults, chunk_loops = _check(chunk, size, n)
        disorder, diagonal = disorder | faults, diagonal + chunk_loops
        for at in range(1, size + 1):
            imbalance += _signed(
                _mix(_pair_word(rows[at], columns[at]), key), rows[at], columns[at]
            )
        rows[0], columns[0] = rows[size], columns[size]
        if copies:
            source, count = (kept, min(count, limit - written)) if loops else (columns[1:], size)
            for at in range(count):
                out.indices[written + at] = source[at]
            written += count
    atomic_add(found, _DISORDER, disorder)
    atomic_add(found, _LOOPS, diagonal)
    atomic_add(found, _IMBALANCE, np.int64(imbalance))
    return block.hi - block.lo


@block_kernel
def _survey_values(block: Block, values: Floats, found: Offsets) -> int:
    not_finite = not_one = 0
    for entry in range(block.lo, block.hi):
        not_finite += not abs(values[entry]) < np.inf
        not_one += values[entry] != 1
    atomic_add(found, _NOT_FINITE, not_finite)
    atomic_add(found, _NOT_ONE, not_one)
    return block.hi - block.lo


@block_kernel
def _copy_weights(
    block: Block, given: Floats, loops: int, key: Any, out: Csr, found: Offsets
) -> int:
    """The checksum now has the weights in it too."""
    n, imbalance = out.indptr.size - 1, np.uint64(0)
    for row in range(
        row_at(out.indptr, 0, n + 1, block.lo), row_at(out.indptr, 0, n + 1, block.hi)
    ):
        for entry in row_entries(out, row):
            other = column(out, entry)
            out.weights[entry] = value = given[entry + loops * (row + (other > row))]
            word = _mix(_pair_word(row, other), key) ^ np.uint64(float_bits(value))
            imbalance += _signed(_mix(word, key), row, other)
    atomic_add(found, _IMBALANCE, np.int64(imbalance))
    return block.hi - block.lo


def _survey(values: Floats) -> Offsets:
    found = np.zeros(_FINDINGS, np.int64)
    _survey_values(values.size, BLOCK, values, found)
    return found


class Adopted(NamedTuple):
    """A matrix's pattern, and what it takes to read its values, which most problems never do."""

    pattern: Csr
    #: The pattern as it was copied, and how many loops each row had before that.
    copied: Csr
    loops: int
    values: Array | Snapshot
    is_trusted: bool

    def given_values(self) -> Array:
        return self.values.values() if isinstance(self.values, Snapshot) else self.values

    def with_weights(self) -> Csr:
        values = self.given_values()
        values = borrowed(values) if values.dtype == np.float64 else as_weights(values)
        if not (found := _survey(values))[_NOT_ONE]:
            return self.pattern
        if (
            self.is_trusted
            and self.copied is self.pattern
            and not (self.loops or found[_NOT_FINITE])
        ):
            return self.pattern.weighted(values)
        rows = self.copied.weighted(np.empty(self.copied.nnz))
        _copy_weights(rows.n + rows.nnz, BLOCK, values, self.loops, _KEY, rows, found)
        rows = rows if self.copied is self.pattern else without_loops(rows)
        if found[_IMBALANCE] or found[_NOT_FINITE]:
            return from_arcs(
                rows.n, row_of_each_entry(rows), rows.indices, as_weights(rows.weights)
            )
        return rows if _survey(rows.weights)[_NOT_ONE] else self.pattern


def _seems_to_have_a_diagonal(indptr: Array, indices: Array) -> bool:
    n = indptr.size - 1
    for row in range(0, n, n // _SAMPLED_ROWS + 1):
        columns = indices.data[indptr[row] : indptr[row + 1]]
        if bisect_left(columns, row) == bisect_right(columns, row):
            return False
    return n > 0


def _copy(indptr: Array, indices: Array, loops: int, *, copies: bool) -> tuple[Csr, Offsets]:
    n, found = indptr.size - 1, np.zeros(_FINDINGS, np.int64)
    if (offsets := copied_offsets(indptr, indices.size, loops)) is None:
        found[_DISORDER] = 1
        return Csr(indptr, indices), found
    out = Csr(offsets, np.empty(offsets[-1], np.int32) if copies else indices)
    _copy_indices(n + out.nnz, BLOCK, indices, loops, _KEY, copies, out, found)
    return out, found


def adopt(matrix: Any, assume_symmetric: bool, *, keeps_values: bool = False) -> Adopted | None:
    """`None` unless the square `matrix` is CSR or CSC, sorted, symmetric and sound.

    Without `keeps_values`, the weights must be read before the caller can change the matrix.
    """
    if (arrays := compressed_arrays(matrix)) is None:
        return None
    (indptr, indices), n = arrays, matrix.shape[0]
    values, loops = matrix.data[: indices.size], int(_seems_to_have_a_diagonal(indptr, indices))
    copies = not assume_symmetric or indices.dtype != np.int32
    copied, found = _copy(indptr, indices, loops, copies=copies or loops > 0)
    if loops and (found[_DISORDER] or found[_LOOPS] != n):
        loops, (copied, found) = 0, _copy(indptr, indices, 0, copies=copies)
    if found[_DISORDER]:
        return None
    if found[_IMBALANCE]:
        if assume_symmetric:
            raise InputError("assume_symmetric=True was given, but the matrix is not symmetric")
        return None
    pattern = without_loops(copied) if found[_LOOPS] and not loops else copied
    return Adopted(
        pattern, copied, loops, private_copy(values) if keeps_values else values, assume_symmetric
    )
