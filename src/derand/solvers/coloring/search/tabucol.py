"""Tabu search among colourings with k colours, for one without a clash: Hertz and de Werra, *Using
Tabu Search Techniques for Graph Coloring*, with the tenure of Galinier and Hao, *Hybrid
Evolutionary Algorithms for Graph Coloring*.

A move gives a clashing vertex the colour that leaves the fewest clashes, and bars its way back for
a while. Several searches run side by side, a task each.
"""

from typing import Any, NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.greedy.hashing import hash_below
from derand.parallel.bags import Bag, append, discard
from derand.parallel.board import CELLS_PER_LINE
from derand.parallel.compiler import inline
from derand.parallel.kernels import Block, block_kernel, blocks_in
from derand.parallel.side_by_side import one_of
from derand.parallel.typing import Array, Ids
from derand.parallel.vectors import WIDTH
from derand.search.driver import SLICE

#: A way back is barred for a drawn number of moves below the first, and for the second times the
#: number of vertices at fault.
_DRAWN_TENURE, _TENURE_PER_VERTEX = 10, 0.6

#: The cost of a move that may not be made. It is above any degree.
_BARRED = 1 << 30

#: A search's work in one step. A unit of it is quick, and every step waits for the slower task.
_QUOTA = 4 * SLICE

# The cells of a row of `Searches.counts`.
MOVES, _CLASHES, FEWEST, _CLASHING = range(4)


class Searches(NamedTuple):
    """The first index of each array is the search."""

    colors: Array
    #: The colouring that had the `FEWEST` clashes, or the latest of several.
    best: Array
    #: For each vertex and colour, the neighbours that have it, and the move until which it is
    #: barred. Rows are padded to whole vectors, with colours that are always barred.
    neighbors: Array
    barred_until: Array
    #: The bag of the vertices that clash.
    clashing: Array
    places: Array
    counts: Array


def blank_searches(count: int, n: int, palette: int) -> Searches:
    colors, best, clashing, places = np.empty((4, count, n), np.int32)
    neighbors, barred_until = np.empty((2, count, n, blocks_in(palette, WIDTH) * WIDTH), np.int32)
    counts = np.zeros((count, 2 * CELLS_PER_LINE), np.int64)
    return Searches(colors, best, neighbors, barred_until, clashing, places, counts)


@inline
def tenure(item: int, key: int, at_fault: int) -> int:
    return hash_below(item, key, _DRAWN_TENURE) + int(_TENURE_PER_VERTEX * at_fault)


@inline
def _keep_as_best(searches: Searches, search: int) -> None:
    for vertex in range(searches.colors.shape[1]):
        searches.best[search, vertex] = searches.colors[search, vertex]
    searches.counts[search, FEWEST] = searches.counts[search, _CLASHES]


@block_kernel
def start(block: Block, graph: Csr, palette: int, searches: Searches) -> int:
    """From the `colors`, in which a vertex with no colour of the palette takes its best one."""
    search, n = block.task, searches.colors.shape[1]
    colors, neighbors = searches.colors[search], searches.neighbors[search]
    counts = searches.counts[search]
    for vertex in range(n):
        for color in range(neighbors.shape[1]):
            neighbors[vertex, color] = 0
            is_barred = color >= palette or color == colors[vertex]
            searches.barred_until[search, vertex, color] = _BARRED * is_barred
        for entry in row_entries(graph, vertex):
            if colors[column(graph, entry)] < palette:
                neighbors[vertex, colors[column(graph, entry)]] += 1
    for vertex in range(n):
        if colors[vertex] >= palette:
            own = vertex % palette
            for color in range(palette):
                own = color if neighbors[vertex, color] < neighbors[vertex, own] else own
            colors[vertex], searches.barred_until[search, vertex, own] = own, _BARRED
            for entry in row_entries(graph, vertex):
                neighbors[column(graph, entry), own] += 1
    clashing = Bag(searches.clashing[search], searches.places[search], counts[_CLASHING:])
    counts[MOVES] = counts[_CLASHING] = ends = 0
    for vertex in range(n):
        ends += neighbors[vertex, colors[vertex]]
        if neighbors[vertex, colors[vertex]]:
            append(clashing, vertex)
    counts[_CLASHES] = ends // 2
    _keep_as_best(searches, search)
    return graph.indptr[n] + neighbors.size


@inline
def _cost(neighbors: Any, barred_until: Any, now: Any, record: Any) -> Any:
    """A barred colour is allowed if it makes a record. In 32 bits, a row takes few vectors."""
    is_open = (barred_until <= now) | ((neighbors < record) & (barred_until < np.int32(_BARRED)))
    return neighbors if is_open else np.int32(_BARRED)


@inline
def _best_move(searches: Searches, search: int, key: int) -> tuple[int, int]:
    """A vertex and a colour, with ties drawn. The vertex is −1 if all moves are barred."""
    neighbors, barred_until = searches.neighbors[search], searches.barred_until[search]
    counts, colors = searches.counts[search], searches.colors[search]
    now, slack = np.int32(counts[MOVES]), counts[FEWEST] - counts[_CLASHES]
    mover, least_change, ties = -1, _BARRED // 2, 0
    for vertex in searches.clashing[search, : counts[_CLASHING]]:
        own, least = neighbors[vertex, colors[vertex]], np.int32(_BARRED)
        record = np.int32(own + slack)
        for color in range(neighbors.shape[1]):
            cost = _cost(neighbors[vertex, color], barred_until[vertex, color], now, record)
            least = min(least, cost)
        if least - own <= least_change:
            ties = ties + 1 if least - own == least_change else 1
            least_change = least - own
            mover = vertex if hash_below(vertex, key, ties) == 0 else mover
    if mover < 0:
        return -1, 0
    own, color = neighbors[mover, colors[mover]], hash_below(-1, key, neighbors.shape[1])
    record = np.int32(own + slack)
    while _cost(neighbors[mover, color], barred_until[mover, color], now, record) != (
        own + least_change
    ):
        color = color + 1 if color + 1 < neighbors.shape[1] else 0
    return mover, color


@inline
def recolor(
    graph: Csr, weights: Ids | None, colors: Ids, costs: Array, clashing: Bag, vertex: int, new: int
) -> None:
    """Move a vertex that clashes. `costs` has the weight of each vertex's edges to each colour."""
    old, colors[vertex] = colors[vertex], new
    if not costs[vertex, new]:
        discard(clashing, vertex)
    for entry in row_entries(graph, vertex):
        other, weight = column(graph, entry), 1 if weights is None else weights[entry]
        costs[other, old] -= weight
        costs[other, new] += weight
        if colors[other] == old and costs[other, old] == 0:
            discard(clashing, other)
        elif colors[other] == new and costs[other, new] == weight:
            append(clashing, other)


@block_kernel
def advance(block: Block, graph: Csr, moves: int, key: int, searches: Searches) -> int:
    """For a quota of work, until no clash is left, or until so many `moves` have been made."""
    search, work = block.task, 0
    colors, _, neighbors, barred_until, items, places, counts = one_of(searches, search)
    clashing = Bag(items, places, counts[_CLASHING:])
    while counts[_CLASHES] and counts[MOVES] < moves and work < _QUOTA:
        counts[MOVES] += 1
        luck = key + counts[MOVES] * searches.counts.shape[0] + search
        work += (counts[_CLASHING] + 1) * (barred_until.shape[1] // WIDTH)
        vertex, color = _best_move(searches, search, luck)
        if vertex < 0:
            continue
        until = counts[MOVES] + tenure(-2, luck, counts[_CLASHING]) + 1
        barred_until[vertex, colors[vertex]] = until
        barred_until[vertex, color] = _BARRED
        counts[_CLASHES] += neighbors[vertex, color] - neighbors[vertex, colors[vertex]]
        recolor(graph, None, colors, neighbors, clashing, vertex, color)
        work += degree(graph, vertex)
        if counts[_CLASHES] <= counts[FEWEST]:
            _keep_as_best(searches, search)
            work += colors.size // WIDTH
    return work
