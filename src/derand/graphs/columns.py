"""Which columns lie in none of some rows, or in just one.

Each worker marks the columns that it meets in a bitmap of its own, and the bitmaps are then added.
Marks in one array would send its cache lines from core to core.
"""

import numpy as np

from derand.graphs.csr import Csr, column
from derand.parallel.bitmaps import WORD, add_shared, was_added_before
from derand.parallel.kernels import Block, block_kernel, blocks_in
from derand.parallel.meter import current_meter
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import pack
from derand.parallel.typing import Array, Floats, Ids, Mask

#: Column `c` has the bit `2c` for being met, and the next one for being met again.
_COLUMNS_A_WORD = WORD // 2
_MET_BITS = 0x5555_5555_5555_5555

#: So adding the bitmaps reads at most a word a column. More workers than this share them.
MOST_BITMAPS = _COLUMNS_A_WORD


@row_kernel()
def _mark(piece: Piece, tally: Floats, matrix: Csr, bitmaps: Array, are_shared: bool) -> None:
    if are_shared:
        marks = bitmaps[piece.worker % len(bitmaps)]
        for entry in entries(piece):
            met = 2 * column(matrix, entry)
            if was_added_before(marks, met):
                add_shared(marks, met + 1)
    else:
        marks = bitmaps[piece.worker]
        for entry in entries(piece):
            met = 2 * column(matrix, entry)
            bits, bit = marks[met >> 6], 1 << (met & 63)
            marks[met >> 6] = bits | bit | (bits & bit) << 1


@block_kernel
def _add_bitmaps(block: Block, bitmaps: Array, times: int, out: Mask) -> int:
    for word in range(block.lo, block.hi):
        bits = 0
        for marks in bitmaps[:, word]:
            bits |= marks | (bits & marks & _MET_BITS) << 1
        first = _COLUMNS_A_WORD * word
        for k in range(min(_COLUMNS_A_WORD, out.size - first)):
            out[first + k] = bits >> 2 * k & 3 == times
    return min(_COLUMNS_A_WORD * block.hi, out.size) - _COLUMNS_A_WORD * block.lo


def _is_met(matrix: Csr, ids: Ids | None, columns: int, times: int) -> Mask:
    """`times` is 0 or 1."""
    meter, words = current_meter(), blocks_in(columns, _COLUMNS_A_WORD)
    bitmaps = np.zeros((min(meter.threads, MOST_BITMAPS), words), np.int64)
    _mark(matrix.rows(ids), matrix, bitmaps, meter.threads > MOST_BITMAPS)
    out = np.empty(columns, np.bool_)
    _add_bitmaps(words, blocks_in(meter.grain, _COLUMNS_A_WORD), bitmaps, times, out)
    return out


def is_in_one_row(matrix: Csr, ids: Ids, columns: int) -> Mask:
    return _is_met(matrix, ids, columns, times=1)


def is_in_no_row(matrix: Csr, ids: Ids | None, columns: int) -> Mask:
    return _is_met(matrix, ids, columns, times=0)


def columns_not_in(matrix: Csr, ids: Ids | None, columns: int) -> Ids:
    return pack(is_in_no_row(matrix, ids, columns))
