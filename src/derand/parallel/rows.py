"""Kernels over the rows of a sparse matrix, balanced by entries, with long rows split.

Lay the chosen rows end to end, each one unit longer than its entries, and cut that line into
windows of one grain. A row is cut into *pieces*, full grains and then a remainder, and a piece
belongs to the task in whose window it starts. A task thus has under two grains of entries,
whatever the degrees, and at most one full piece.

A kernel adds up what it learns about a row in a small array of floats, the *tally*. For a long
row, the full pieces run first, each from an empty tally. Their tallies are summed, and the
remainder runs in a later step, starting from that sum. So one body serves rows of any length::

    @row_kernel(tallies=1)
    def row_sums(piece, tally, weights, out):
        for entry in entries(piece):
            tally[0] += weights[entry]
        if piece.last:
            out[piece.row] = tally[0]
"""

from collections.abc import Callable
from typing import Any, Concatenate, Generic, NamedTuple

import numpy as np

from derand.parallel.compiler import inline, subroutine
from derand.parallel.intrinsics import prefetch, stack_floats
from derand.parallel.kernels import (
    Arguments,
    Block,
    Kernel,
    block_kernel,
    blocks_in,
    item_kernel,
)
from derand.parallel.meter import current_meter
from derand.parallel.scan import scan
from derand.parallel.typing import NO_IDS, Array, Floats, Ids, Offsets

#: Tallies of this many pieces are added in one step: two steps serve a row of 8 million entries.
FAN_IN = 32

#: How many rows ahead to fetch, when rows are visited out of storage order.
LOOKAHEAD = 8

FIRST_PASS, FINISH, _REPLAY = range(3)
_NO_TALLIES = np.empty((0, 0))

# Bound anew for each kernel; see `instantiate`.
_body: Any = None
_TALLIES = 0


class Rows(NamedTuple):
    """Some rows of a CSR matrix, in the order of `ids`; all of them if `ids` is empty.

    `offsets[i]` counts the entries of the chosen rows before the `i`-th.
    """

    indptr: Offsets
    indices: Ids
    ids: Ids
    offsets: Offsets


class Piece(NamedTuple):
    """The entries `lo:hi` of `row`, which is at `position` among the chosen rows."""

    row: int
    position: int
    lo: int
    hi: int
    #: Whether the tally covers the whole row once these entries are in it.
    last: bool
    #: Whether the tally covers all the entries before `lo`. See `ordered` in `row_kernel`.
    caught_up: bool
    worker: int  # indexes scratch space and nothing else


@inline
def entries(piece: Piece) -> range:
    return range(piece.lo, piece.hi)


@item_kernel
def _row_length(i: int, indptr: Offsets, ids: Ids, lengths: Ids) -> None:
    lengths[i] = indptr[ids[i] + 1] - indptr[ids[i]]


def choose_rows(indptr: Offsets, indices: Ids, ids: Ids | None = None) -> Rows:
    """Plan work on the rows `ids`, at a cost that depends on their number alone."""
    if ids is None:
        return Rows(indptr, indices, NO_IDS, indptr)
    lengths = np.empty(ids.size, np.int32)
    _row_length(ids.size, indptr, ids, lengths)
    return Rows(indptr, indices, ids, scan(lengths))


@inline
def row_at(offsets: Offsets, first: int, end: int, point: int) -> int:
    """The last position in `first:end` whose row starts at or before `point` on the line."""
    while end - first > 1:
        middle = (first + end) >> 1
        if offsets[middle] + middle <= point:
            first = middle
        else:
            end = middle
    return first


class Pass(NamedTuple):
    """One step over the positions `first:end`."""

    first: int
    end: int
    grain: int
    mode: int
    #: For each task that has a full piece: its tally, and its number within the row from 1.
    carried: Array
    ranks: Ids


@subroutine
def _share(rows: Rows, step: Pass, task: int) -> tuple[int, int, int]:
    """The positions of a task's rows, and the number of pieces of the first that come before."""
    offsets, origin = rows.offsets, rows.offsets[step.first] + step.first
    window = origin + task * step.grain
    first = row_at(offsets, step.first, step.end, window)
    rank = task - (offsets[first] + first - origin) // step.grain
    left = offsets[first + 1] - offsets[first] - rank * step.grain
    if step.mode != FIRST_PASS:
        due = rank > 0 and left >= 0 and (left < step.grain or step.mode == _REPLAY)
        return first, first + due, rank
    if rank > 0 and left >= step.grain:
        return first, first + 1, rank  # a full piece reaches past the window, so it is alone
    return first + (rank > 0), row_at(offsets, first, step.end, window + step.grain - 1) + 1, 0


@inline
def _open_piece(
    rows: Rows, step: Pass, task: int, worker: int, position: int, rank: int, tally: Floats
) -> Piece:
    indptr, indices, ids, _ = rows
    row = position
    if ids.size:
        row = ids[position]
        if position + 2 * LOOKAHEAD < ids.size:
            ahead = ids[position + LOOKAHEAD]
            prefetch(indptr, ids[position + 2 * LOOKAHEAD])
            prefetch(indices, indptr[ahead])
            prefetch(indices, indptr[ahead + 1] - 1)
    for k in range(tally.size):
        tally[k] = 0.0 if step.mode == FIRST_PASS else step.carried[task - 1, k]
    lo = indptr[row] + rank * step.grain
    hi = min(indptr[row + 1], lo + step.grain)
    caught_up = rank == 0 or step.mode != FIRST_PASS
    return Piece(row, position, lo, hi, hi - lo < step.grain, caught_up, worker)


@inline
def _close_piece(piece: Piece, step: Pass, task: int, rank: int, tally: Floats, extra: Any) -> int:
    if step.mode == FIRST_PASS and not piece.last:
        step.ranks[task] = rank + 1
        for k in range(tally.size):
            step.carried[task, k] = tally[k]
    return piece.hi - piece.lo + 1 + (0 if extra is None else extra)


def row_task(task: int, worker: int, data: Any) -> int:
    # This is compiled anew for every kernel, so all that can be is kept in the helpers.
    rows, step, arguments = data
    first, end, rank = _share(rows, step, task)
    tally, work = stack_floats(_TALLIES), 0
    for position in range(first, end):
        piece = _open_piece(rows, step, task, worker, position, rank, tally)
        work += _close_piece(piece, step, task, rank, tally, _body(piece, tally, *arguments))
    return work


@block_kernel
def _add_earlier(block: Block, tallies: Array, ranks: Ids, stride: int, out: Array) -> int:
    """One level of a prefix sum over the pieces of each row."""
    work = 0
    for task in range(block.lo, block.hi):
        for back in range(0, min(ranks[task], FAN_IN * stride), stride):
            for k in range(out.shape[1]):
                out[task, k] += tallies[task - back, k]
            work += out.shape[1]
    return work + block.hi - block.lo


def tallies_so_far(carried: Array, ranks: Ids, grain: int) -> Array:
    """After a first pass: for each full piece, the sum of its row's tallies up to its own."""
    (tasks, tallies), stride, most_pieces = carried.shape, 1, ranks.max()
    while tallies and stride < most_pieces:
        summed = np.zeros_like(carried)
        _add_earlier(tasks, blocks_in(grain, FAN_IN * tallies), carried, ranks, stride, summed)
        carried, stride = summed, stride * FAN_IN
    return carried


class RowKernel(Kernel, Generic[Arguments]):
    """See `row_kernel`."""

    def __init__(self, body: Any, tallies: int, ordered: bool) -> None:
        super().__init__(body, row_task, _TALLIES=tallies)
        self._tallies = tallies
        self._second_pass = _REPLAY if ordered else FINISH

    def __call__(self, rows: Rows, *arguments: Arguments.args, **_: Arguments.kwargs) -> None:
        meter, count = current_meter(), rows.offsets.size - 1
        tasks = blocks_in(rows.offsets.item(-1) - rows.offsets.item(0) + count, meter.grain)
        if tasks <= 1:
            step = Pass(0, count, meter.grain, FIRST_PASS, _NO_TALLIES, NO_IDS)
            return self.launch(meter, tasks, (rows, step, arguments))
        carried, ranks = np.empty((tasks, self._tallies)), np.zeros(tasks, np.int32)
        step = Pass(0, count, meter.grain, FIRST_PASS, carried, ranks)
        self.launch(meter, tasks, (rows, step, arguments))
        if np.count_nonzero(ranks):
            carried = tallies_so_far(carried, ranks, meter.grain)
            step = step._replace(mode=self._second_pass, carried=carried)
            self.launch(meter, tasks, (rows, step, arguments))
        return None


def row_kernel(
    tallies: int = 0, *, ordered: bool = False
) -> Callable[[Callable[Concatenate[Piece, Floats, Arguments], int | None]], RowKernel[Arguments]]:
    """Decorate `body(piece, tally, *arguments)`; see the module's docstring.

    The entries of the piece are metered for it. A body that visits more returns how many.

    With `ordered`, every piece gets a run in which `piece.caught_up` holds, as in a sequential
    loop over the row. A full piece may get a first run without it, only to fill its tally.
    """
    return lambda body: RowKernel(body, tallies, ordered)
