"""A run of a CSR matrix's entries with the row of each beside it, for loops that ignore rows."""

from typing import NamedTuple

from derand.parallel.compiler import inline
from derand.parallel.intrinsics import prefetch
from derand.parallel.typing import Array, Ids, Offsets
from derand.parallel.vectors import WIDTH, copy_skipping, fill_vector

#: Entries that are worked on at a time, in the first-level cache.
CHUNK = 1024

#: Rows are written a vector at a time. What runs over is overwritten by the next row.
CELLS = CHUNK + 2 * WIDTH + 2


class Chunk(NamedTuple):
    """Each entry's row and column from cell 1 on; cell 0 has the entry before the chunk."""

    rows: Ids
    columns: Ids
    #: The columns without the diagonal, if that is dropped.
    kept: Ids


@inline
def _lay_out(chunk: Chunk, row: int, loops: int, at: int, kept_at: int) -> None:
    """A vector's worth of `row`, from the cell `at` on."""
    fill_vector(chunk.rows, at, row)
    if loops:
        copy_skipping(chunk.columns, at, chunk.kept, kept_at, row)


@inline
def lay_out_rows(
    chunk: Chunk,
    given: Array,
    indptr: Offsets,
    loops: int,
    lo: int,
    size: int,
    row: int,
    least: int,
) -> tuple[int, int]:
    """For the chunk with the `size` entries from `given[lo]` on, the first of which is in `row`.

    Each row has `loops` entries more than `indptr` says. Writing at `least` so many cells, one
    vector or two, spares most rows a mispredicted branch. Returns the row that the next chunk
    starts in, and with `loops` how many columns are kept.
    """
    # A row that has passed its diagonal starts at cell 0, so that it has something to skip.
    start, count = 1 - ((chunk.rows[0] == row) & (chunk.columns[0] >= row)), 0
    while start <= size:
        end = indptr[row + 1] + loops * (row + 1) - lo + 1
        length = min(end, size + 1) - start
        prefetch(given, lo + CHUNK + start)  # the processor's own fetching rests meanwhile
        _lay_out(chunk, row, loops, start, count)
        if least > WIDTH:
            _lay_out(chunk, row, loops, start + WIDTH, count + WIDTH)
        done = least
        while done < length:  # a range would be set up for every row, however short
            _lay_out(chunk, row, loops, start + done, count + done)
            done += WIDTH
        start, row, count = end, row + 1, count + length - 1
    if start == size + 1:
        return row, count
    return row - 1, count + (chunk.columns[size] < row - 1)  # the diagonal may be yet to come
