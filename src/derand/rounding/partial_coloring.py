"""Partial list colouring (Theorem 5.5): colour at least an eighth of the vertices.

Each stage fixes one more bit of every vertex's colour, from the top, and deletes the edges whose
ends chose differently. The potential Σ degree(v) / |list(v)| starts under n and gains at most n/2,
so few edges survive to the end. If colours are below L, the edges halve with the stages, up to a
constant, and the work is O(nL).
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree
from derand.graphs.palettes import UNCOLORED
from derand.graphs.subgraphs import within_parts
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import phase
from derand.parallel.row_sweeps import row_sweep
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import largest_magnitude, total
from derand.parallel.search import first_at_least
from derand.parallel.typing import NO_IDS, Array, Floats, Ids, Mask, Offsets
from derand.rounding.classes import Classes, classes_of
from derand.rounding.coupling import Coupling
from derand.rounding.defective import defective_schedule
from derand.rounding.records import count_decisions

#: The weight that may clash under the schedules of all stages together, per vertex. A stage adds
#: twice its clashing weight to the potential, which must end under 3n/2.
CLASH_ALLOWANCE = 1 / 4

#: A vertex's record: its colours with the stage's bit clear and set, and its class. Padded to
#: 16 bytes, so that reading a neighbour touches one cache line.
_CLASS, _RECORD = 2, 4


class Ranges(NamedTuple):
    """The colours still open to `v` are `colors[starts[v]:][:sizes[v]]`, in increasing order."""

    colors: Ids
    starts: Offsets
    sizes: Ids


@item_kernel
def _open_list(v: int, lists: Csr, ranges: Ranges) -> None:
    ranges.starts[v], ranges.sizes[v] = lists.indptr[v], degree(lists, v)


@row_kernel()
def _weigh_edges(piece: Piece, tally: Floats, graph: Csr, sizes: Ids) -> None:
    own = 1 / sizes[piece.row]
    for entry in entries(piece):
        graph.weights[entry] = own + 1 / sizes[column(graph, entry)]


@row_kernel(tallies=1)
def _weigh_clashes(
    piece: Piece, tally: Floats, graph: Csr, schedule: Ids, sizes: Ids, out: Floats
) -> None:
    count, mine = 0, schedule[piece.row]
    for entry in entries(piece):
        count += schedule[column(graph, entry)] == mine
    tally[0] += count
    if piece.last:
        out[piece.row] = tally[0] / sizes[piece.row]


def _schedule(graph: Csr, sizes: Ids, earlier: Ids, allowed: float) -> Ids:
    """A schedule in which at most `allowed` of the potential clashes: `earlier`, if it will do."""
    if earlier.size:
        clashing = np.empty(graph.n)
        _weigh_clashes(graph.rows(), graph, earlier, sizes, clashing)
        if total(clashing) <= allowed:
            return earlier
    weighted = graph.weighted(np.empty(graph.nnz))
    _weigh_edges(graph.rows(), weighted, sizes)
    return defective_schedule(Coupling(weighted), allowed / (total(weighted.weights) / 2))


@item_kernel
def _split_range(v: int, ranges: Ranges, bit: int, schedule: Ids, records: Array) -> None:
    start, size = ranges.starts[v], ranges.sizes[v]
    bound = (ranges.colors[start] >> bit | 1) << bit
    low = first_at_least(ranges.colors, start, start + size, bound) - start
    records[v, 0], records[v, 1], records[v, _CLASS] = low, size - low, schedule[v]


@row_sweep(tallies=4)
def _choose_side(piece: Piece, tally: Floats, graph: Csr, records: Array) -> None:
    """Take the side that adds less to the expected potential, and empty the other.

    `tally[side]` is the expected number of neighbours there, each of which costs us one over
    our list's size; `tally[2 + side]` is what we cost them. Neighbours in our own class are
    deciding right now, so they are assumed to follow us.
    """
    v = piece.row
    if records[v, 0] == 0 or records[v, 1] == 0:
        return  # a side without a colour is not a choice
    for entry in entries(piece):
        u = column(graph, entry)
        if records[u, _CLASS] == records[v, _CLASS]:
            tally[0] += 1
            tally[1] += 1
        else:
            chance = 1 / (records[u, 0] + records[u, 1])
            for side in range(2):
                tally[side] += records[u, side] * chance
                tally[2 + side] += min(records[u, side], 1) * chance
    if piece.last:
        go_low = tally[0] / records[v, 0] + tally[2] <= tally[1] / records[v, 1] + tally[3]
        records[v, int(go_low)] = 0


@item_kernel
def _narrow_range(v: int, records: Array, ranges: Ranges, went_high: Mask) -> None:
    went_high[v] = records[v, 0] == 0
    size = records[v, 0] + records[v, 1]
    ranges.starts[v] += went_high[v] * (ranges.sizes[v] - size)
    ranges.sizes[v] = size


@phase("halving stage")
def halving_stage(graph: Csr, ranges: Ranges, bit: int, schedule: Ids, classes: Classes) -> Csr:
    """Fix one bit of every colour. The potential gains at most twice the weight that clashes."""
    records = np.empty((graph.n, _RECORD), np.int32)
    _split_range(graph.n, ranges, bit, schedule, records)
    _choose_side(*classes, graph, records)
    went_high = np.empty(graph.n, np.bool_)
    _narrow_range(graph.n, records, ranges, went_high)
    count_decisions("5.5", graph.n)
    return within_parts(graph, went_high)


@item_kernel
def _lowest_open_color(v: int, ranges: Ranges, colors: Ids) -> None:
    colors[v] = ranges.colors[ranges.starts[v]]


@row_kernel(tallies=1)
def _give_way(piece: Piece, tally: Floats, clashes: Csr, colors: Ids) -> None:
    mine = (degree(clashes, piece.row), piece.row)
    for entry in entries(piece):
        other = column(clashes, entry)
        tally[0] += (degree(clashes, other), other) < mine
    if piece.last and tally[0]:
        colors[piece.row] = UNCOLORED


@phase("partial list colouring")
def partial_list_coloring(graph: Csr, lists: Csr) -> tuple[Ids, float]:
    """Colours from the sorted `lists`, each longer than its vertex's degree, or `UNCOLORED`; and
    the potential at the end, over the vertices.

    Of the vertices that end up clashing, those with fewer clashes than all their rivals keep
    their colour. That includes all that the paper keeps.
    """
    ranges = Ranges(lists.indices, np.empty(graph.n, np.int64), np.empty(graph.n, np.int32))
    _open_list(graph.n, lists, ranges)
    stages = int(largest_magnitude(lists.indices)).bit_length()
    schedule = NO_IDS
    for bit in reversed(range(stages)):
        if not graph.nnz:
            break
        earlier = schedule
        schedule = _schedule(graph, ranges.sizes, earlier, CLASH_ALLOWANCE * graph.n / stages)
        if schedule is not earlier:
            classes = classes_of(graph, schedule)
        else:
            classes = Classes(graph.rows(classes.rows.ids), classes.starts)
        graph = halving_stage(graph, ranges, bit, schedule, classes)
    colors = np.empty(graph.n, np.int32)
    _lowest_open_color(graph.n, ranges, colors)
    _give_way(graph.rows(), graph, colors)
    return colors, graph.nnz / max(graph.n, 1)
