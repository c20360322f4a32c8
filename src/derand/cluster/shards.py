"""What runs on the workers. Every function is pure, so Dask may run it again, or elsewhere."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from derand.cluster.needs import Needs
from derand.errors import VerificationError
from derand.graphs.csr import Csr, column, degrees, to_scipy
from derand.graphs.subgraphs import Marks, keep_marked, positions_in, select, take_rows
from derand.parallel.bitmaps import WORD
from derand.parallel.meter import metered
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.typing import Floats, Ids, Mask

#: In a replica, a vertex is decided (negative), running, or 0: due in some later step.
RUNNING = 1

#: An arc travels as one word: its tail above its head.
HEAD_BITS = 32


class Shard(NamedTuple):
    """The rows from `first` on. Columns keep their numbers."""

    first: int
    rows: Csr

    def own(self, vertices: Ids) -> Ids:
        """Which of its rows are among the sorted `vertices`."""
        lo, hi = np.searchsorted(vertices, [self.first, self.first + self.rows.n])
        return (vertices[lo:hi] - self.first).astype(np.int32)

    def __sizeof__(self) -> int:
        return self.rows.indptr.nbytes + self.rows.indices.nbytes


class Reply(NamedTuple):
    """Some rows, by rising vertex, as their lengths and their entries."""

    sizes: Ids
    indices: Ids


#: The length that stands for the row of a vertex that a neighbour excludes.
EXCLUDED = -1


def build(arcs: Any, first: int, end: int) -> Shard:
    words = np.sort(arcs["arc"].to_numpy(np.int64))
    words = words[np.append(True, words[1:] != words[:-1])[: words.size]]
    indptr = np.searchsorted(words, np.arange(first, end + 1) << HEAD_BITS)
    return Shard(first, Csr(indptr, words.astype(np.int32)))


def row_sizes(shard: Shard) -> Ids:
    pa.default_memory_pool().release_unused()  # the shuffle is over, and Dask would spill instead
    with metered(1):
        return degrees(shard.rows)


def updated(replica: Ids | int, decided: Ids, codes: Ids, running: Ids) -> Ids:
    """The next version of a replica of the vertices' states, or the first, given their number."""
    state = np.zeros(replica, np.int32) if isinstance(replica, int) else np.minimum(replica, 0)
    state[decided], state[running] = codes, RUNNING
    return state


@row_kernel(tallies=1)
def _mark_needed(
    piece: Piece, tally: Floats, rows: Csr, state: Ids, needs: Needs, marks: Marks, excluded: Mask
) -> None:
    count = codes_seen = 0
    wants_later = needs.a_later_one
    for entry in entries(piece):
        seen = state[column(rows, entry)]
        keep = needs.running and seen == RUNNING
        if needs.each_code and seen < 0:
            keep = ~seen >= WORD or not codes_seen >> ~seen & 1
            codes_seen |= (~seen < WORD) << (~seen & WORD - 1)
        elif wants_later and seen == 0:
            keep, wants_later = True, False
        elif seen < 0 and seen == needs.excluded_by:
            excluded[piece.position] = True
        keep |= needs.the_last and entry + 1 == rows.indptr[piece.row + 1]
        marks.keep[entry] = keep
        count += keep
    tally[0] += count
    if piece.last:
        marks.counts[piece.position] = 0 if excluded[piece.position] else tally[0]


def _needed_rows(shard: Shard, replica: Ids, needs: Needs) -> Reply:
    mine = replica[shard.first : shard.first + shard.rows.n]
    ids = np.flatnonzero(mine == RUNNING).astype(np.int32)
    with metered(1):  # Dask has the threads
        rows = shard.rows.rows(ids)
        marks, excluded = Marks.blank(shard.rows, rows), np.zeros(ids.size, np.bool_)
        _mark_needed(rows, shard.rows, replica, needs, marks, excluded)
        indices = keep_marked(shard.rows, rows, marks).indices
    return Reply(np.where(excluded, np.int32(EXCLUDED), marks.counts), indices)


def needed_rows(replica: Ids, needs: list[Any], *group: Shard) -> list[Reply]:
    """Each shard's rows of the running vertices, cut down to the fields of `Needs`."""
    return [_needed_rows(shard, replica, Needs(*needs)) for shard in group]


def whole_rows(shard: Shard, vertices: Ids) -> Reply:
    with metered(1):
        rows = take_rows(shard.rows, shard.own(vertices))
        return Reply(degrees(rows), rows.indices)


def induced_rows(shard: Shard, vertices: Ids, n: int) -> Reply:
    """Its part of the subgraph on `vertices`, numbered in their order."""
    with metered(1):
        rows = select(shard.rows, shard.own(np.sort(vertices)), positions_in(vertices, n))
        return Reply(degrees(rows), rows.indices)


def entries_in(reply: Reply) -> int:
    return reply.indices.size


def check(
    shard: Shard, n: int, verifier: Callable[..., None], answer: tuple[Any, ...], labels: Any
) -> tuple[str, object] | None:
    """The complaint and the witness, if there is one."""
    try:
        verifier(to_scipy(shard.rows, n), *answer, labels=labels, first=shard.first)
    except VerificationError as error:
        return str(error), error.witness
    return None
