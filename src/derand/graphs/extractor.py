"""The large-degree extractor (Lemma 2.10): the rows of the top degree class, under deletions.

Deleting only sets a flag. A query cleans the rows of the top level, and defers those that have
become too short by exactly one level. A row is thus read at most once a level without being
reported, at a length that halves each time: O(n + m) in all, beside the size of the answers.

The paper also keeps lazy lists on the right side, to spare itself a sort. Our sort is linear, so
`compact` transposes the answer instead.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, degree, edgeless, row_of_each_entry, stacked
from derand.graphs.subgraphs import select_columns, take_rows
from derand.parallel.arrays import arange, between, concatenate, copy_into, full, put_all, take
from derand.parallel.intrinsics import bit_length
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import phase
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import largest_magnitude, pack
from derand.parallel.sort import group_by_key
from derand.parallel.typing import NO_IDS, Array, Floats, Ids

#: The level of a row without entries.
_EMPTY = 0


class Compact(NamedTuple):
    """A bipartite graph from both sides, with the columns in use numbered from 0."""

    by_row: Csr
    by_column: Csr
    column_ids: Ids


@row_kernel()
def _renumber(piece: Piece, tally: Floats, order: Array, out: Ids) -> None:
    for entry in entries(piece):
        out[order[entry]] = piece.row


def compact(matrix: Csr, columns: int) -> Compact:
    """The cost depends on the entries of `matrix`, not on the number of `columns`."""
    order, starts, column_ids = group_by_key(matrix.indices, columns)
    by_row = Csr(matrix.indptr, np.empty(matrix.nnz, np.int32))
    by_column = Csr(starts, take(row_of_each_entry(matrix), order))
    _renumber(by_column.rows(), order, by_row.indices)
    return Compact(by_row, by_column, column_ids)


class Extract(NamedTuple):
    """The rows `ids`, with their live entries. Columns keep their original numbers."""

    ids: Ids
    matrix: Csr


@item_kernel
def _write_level(i: int, ids: Ids, matrix: Csr, bonus: Ids, levels: Ids) -> None:
    size = degree(matrix, i)
    levels[i] = bit_length(size) + (bonus[ids[i]] if bonus.size else 0) if size else _EMPTY


@item_kernel
def _shift_offsets(i: int, offsets: Array, shift: int, out: Array) -> None:
    out[i] = offsets[i] + shift


class _Deferred:
    """Rows that fell from the top level. They come from `room`, so they fit into its size."""

    def __init__(self, room: Extract) -> None:
        self._ids, self._indices = np.empty_like(room.ids), np.empty_like(room.matrix.indices)
        self._indptr, self._count = np.zeros(room.ids.size + 1, np.int64), 0
        #: Whether anything has been deleted since the first row came.
        self.is_stale = False

    @property
    def is_empty(self) -> bool:
        return not self._count

    def append(self, ids: Ids, matrix: Csr) -> None:
        nnz = int(self._indptr[self._count])
        copy_into(ids, self._ids, self._count)
        copy_into(matrix.indices, self._indices, nnz)
        _shift_offsets(ids.size + 1, matrix.indptr, nnz, self._indptr[self._count :])
        self._count += ids.size

    def rows(self) -> Extract:
        indptr = self._indptr[: self._count + 1]
        return Extract(self._ids[: self._count], Csr(indptr, self._indices[: indptr[-1]]))


class Extractor:
    """A row's *level* is the bit length of its live degree, plus its `bonus` if there is one."""

    @phase("extractor")
    def __init__(self, matrix: Csr, columns: int, bonus: Ids = NO_IDS) -> None:
        self._matrix, self._bonus = matrix.pattern(), bonus
        self._row_lives, self._column_lives = full(matrix.n, True, bool), full(columns, True, bool)
        levels = self._levels(Extract(arange(matrix.n), self._matrix))
        order, starts, keys = group_by_key(levels, int(largest_magnitude(levels)) + 1)
        self._unopened = {
            level: order[starts[k] : starts[k + 1]]
            for k, level in enumerate(keys.tolist())
            if level != _EMPTY
        }
        #: The level of the last answer.
        self.level = 0
        self._top = Extract(NO_IDS, edgeless(0))
        self._deferred = _Deferred(self._top)

    def remove_rows(self, ids: Ids) -> None:
        put_all(self._row_lives, ids, False)
        self._deferred.is_stale |= not self._deferred.is_empty

    def remove_columns(self, ids: Ids) -> None:
        put_all(self._column_lives, ids, False)
        self._deferred.is_stale |= not self._deferred.is_empty

    @phase("extractor")
    def query(self) -> Extract | None:
        """All live rows of the highest level, or `None` once no live entry is left."""
        rows: Extract | None = self._cleaned(self._top)
        while rows is not None:
            levels = self._levels(rows)
            self._deferred.append(*_some(rows, pack(between(levels, _EMPTY + 1, self.level - 1))))
            self._top = _some(rows, pack(between(levels, max(self.level, _EMPTY + 1), self.level)))
            if self._top.ids.size:
                return self._top
            rows = self._next_level()
        return None

    def _cleaned(self, rows: Extract) -> Extract:
        live = pack(take(self._row_lives, rows.ids))
        return Extract(take(rows.ids, live), select_columns(rows.matrix, live, self._column_lives))

    def _levels(self, rows: Extract) -> Ids:
        levels = np.empty(rows.ids.size, np.int32)
        _write_level(levels.size, rows.ids, rows.matrix, self._bonus, levels)
        return levels

    def _next_level(self) -> Extract | None:
        """The live entries of its own rows, and of those that have fallen to it."""
        fallen = self._deferred.rows()
        self.level = self.level - 1 if fallen.ids.size else max(self._unopened, default=_EMPTY)
        if self.level == _EMPTY:
            return None
        if self._deferred.is_stale:
            fallen = self._cleaned(fallen)
        fresh = self._unopened.pop(self.level, NO_IDS)
        fresh = take(fresh, pack(take(self._row_lives, fresh)))
        matrix = stacked(select_columns(self._matrix, fresh, self._column_lives), fallen.matrix)
        rows = Extract(concatenate(fresh, fallen.ids), matrix)
        self._deferred = _Deferred(rows)
        return rows


def _some(rows: Extract, positions: Ids) -> Extract:
    if positions.size == rows.ids.size:
        return rows
    return Extract(take(rows.ids, positions), take_rows(rows.matrix, positions))
