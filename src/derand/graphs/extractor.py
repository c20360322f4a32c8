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
from derand.parallel.scan import largest_magnitude, pack, where_equal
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

    def remove_columns(self, ids: Ids) -> None:
        put_all(self._column_lives, ids, False)

    @phase("extractor")
    def query(self) -> Extract | None:
        """All live rows of the highest level, or `None` once no live entry is left."""
        while self._top.ids.size or self._open_next_level():
            live = pack(take(self._row_lives, self._top.ids))
            ids = take(self._top.ids, live)
            cleaned = Extract(ids, select_columns(self._top.matrix, live, self._column_lives))
            levels = self._levels(cleaned)
            self._deferred.append(
                *_some(cleaned, pack(between(levels, _EMPTY + 1, self.level - 1)))
            )
            self._top = _some(cleaned, where_equal(levels, self.level))
            if self._top.ids.size:
                return self._top
        return None

    def _levels(self, rows: Extract) -> Ids:
        levels = np.empty(rows.ids.size, np.int32)
        _write_level(levels.size, rows.ids, rows.matrix, self._bonus, levels)
        return levels

    def _open_next_level(self) -> bool:
        fallen = self._deferred.rows()
        self.level = self.level - 1 if fallen.ids.size else max(self._unopened, default=_EMPTY)
        fresh = self._unopened.pop(self.level, NO_IDS)
        matrix = stacked(take_rows(self._matrix, fresh), fallen.matrix)
        self._top = Extract(concatenate(fresh, fallen.ids), matrix)
        self._deferred = _Deferred(self._top)
        return self.level != _EMPTY


def _some(rows: Extract, positions: Ids) -> Extract:
    if positions.size == rows.ids.size:
        return rows
    return Extract(take(rows.ids, positions), take_rows(rows.matrix, positions))
