"""What a worker picks out of its rows for one step."""

import numpy as np

from derand.cluster.needs import Needs
from derand.cluster.shards import Reply, Shard
from derand.graphs.csr import Csr, column, degree, fetch_row, row_entries
from derand.parallel.bitmaps import WORD
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import prefetch
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.meter import metered
from derand.parallel.rows import LOOKAHEAD
from derand.parallel.typing import NO_IDS, Array, Ids

#: In a replica, a vertex is decided (negative), running, or 0: due in some later step.
RUNNING = 1

#: A state is a byte, so that a replica may fit the cache. All codes from this one down are alike.
LOWEST_CODE = ~WORD

#: The length that stands for the row of a vertex that a neighbour excludes.
EXCLUDED = -1

#: An undecided neighbour is mostly among the first so many.
_FEW = 6


@inline
def _cut_row(row: int, rows: Csr, states: Array, needs: Needs, out: Ids) -> int:
    """Put what is needed at the front of `out`, and return its length or `EXCLUDED`."""
    size, codes_seen, end = 0, 0, rows.indptr[row + 1]
    for entry in row_entries(rows, row):
        seen = int(states[column(rows, entry)])
        if (seen < 0) & (seen == needs.excluded_by):
            return EXCLUDED
        keep = needs.whole | needs.running & (seen == RUNNING)
        if needs.each_code:
            bit = int((seen < 0) & (seen > LOWEST_CODE)) << (~seen & WORD - 1)
            keep |= (seen == LOWEST_CODE) | (bit & ~codes_seen != 0)
            codes_seen |= bit
        out[size] = column(rows, entry)  # always written, and kept only by advancing
        if needs.a_later_one and not seen:
            if entry + 1 < end:
                size += 1
                out[size] = column(rows, end - 1)
            return size + 1
        size += keep
    return size


@block_kernel
def _cut_rows(block: Block, rows: Csr, ids: Ids, states: Array, needs: Needs, out: Reply) -> int:
    """A row's offset, its entries and their states are fetched in turn, ahead of their use."""
    filled, last = 0, ids.size - 1
    for at in range(ids.size):
        prefetch(rows.indptr, ids[min(at + 3 * LOOKAHEAD, last)])
        fetch_row(rows, ids[min(at + 2 * LOOKAHEAD, last)])
        ahead = ids[min(at + LOOKAHEAD, last)]
        reach = min(degree(rows, ahead), _FEW if needs.a_later_one else WORD)
        for entry in range(rows.indptr[ahead], rows.indptr[ahead] + reach):
            prefetch(states, column(rows, entry))
        out.sizes[at] = _cut_row(ids[at], rows, states, needs, out.indices[filled:])
        filled += max(out.sizes[at], 0)
    return filled


class Cutter:
    """For one thread. It keeps its buffer, since fresh pages would cost more than the cutting."""

    def __init__(self) -> None:
        self._room = NO_IDS

    def needed_rows(self, shard: Shard, running: Ids, states: Array, needs: Needs) -> Reply:
        """The rows of the sorted `running`, cut down to what the rule `needs`."""
        if self._room.size < shard.rows.nnz:
            self._room = np.empty(shard.rows.nnz, np.int32)
        ids = shard.own(running)
        sizes = np.empty(ids.size, np.int32)
        with metered(1):  # Dask has the threads
            _cut_rows(1, 1, shard.rows, ids, states, needs, Reply(sizes, self._room))
        return Reply(sizes, self._room[: np.maximum(sizes, 0).sum()].copy())
