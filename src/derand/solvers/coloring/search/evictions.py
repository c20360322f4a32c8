"""The moves of `impasse`, chosen by tabu search: Blöchliger and Zufferey, *A Graph Coloring
Heuristic Using Partial Solutions and a Reactive Tabu Scheme*.

A table has the weight that each vertex would evict with each colour, so a move can be the best of
all that the uncoloured vertices have. After each move one of them gains weight. Two searches run
side by side, and both go on from the first that colours every vertex.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.graphs.palettes import UNCOLORED
from derand.greedy.hashing import hash_below
from derand.parallel.arrays import copy, copy_into
from derand.parallel.bags import Bag, append, discard
from derand.parallel.board import CELLS_PER_LINE
from derand.parallel.compiler import inline
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.side_by_side import one_of
from derand.parallel.typing import Array, Ids
from derand.search.driver import SLICE
from derand.solvers.coloring.search.impasse import FIRST_WEIGHTS
from derand.solvers.coloring.search.tabucol import tenure

_SEARCHES = len(FIRST_WEIGHTS)

#: A move is the best of so many uncoloured vertices at most.
_CANDIDATES = 32

#: The scan for it reads two rows in order, so this many colours count as an entry.
_SCANNED_PER_ENTRY = 2

# The cells of a row of `_Searches.counts`.
_MOVES, _UNCOLORED = range(2)


class _Searches(NamedTuple):
    """The first index of each array is the search; or else these are the arrays of one."""

    colors: Array
    weights: Array
    #: For each vertex and colour, the weight of the neighbours that have it, and the move until
    #: which it is barred.
    costs: Array
    barred_until: Array
    #: The bag of the uncoloured vertices.
    uncolored: Array
    places: Array
    counts: Array


@block_kernel
def _start(block: Block, graph: Csr, colors: Ids, palette: int, searches: _Searches) -> int:
    """The weights stay as they are, since a vertex that was hard to colour still is."""
    search = one_of(searches, block.task)
    uncolored = Bag(search.uncolored, search.places, search.counts[_UNCOLORED:])
    uncolored.size[0] = 0
    for vertex in range(colors.size):
        for color in range(palette):
            search.costs[vertex, color] = search.barred_until[vertex, color] = 0
        for entry in row_entries(graph, vertex):
            other = column(graph, entry)
            if colors[other] < palette:
                search.costs[vertex, colors[other]] += search.weights[other]
        search.colors[vertex] = colors[vertex] if colors[vertex] < palette else UNCOLORED
        if colors[vertex] >= palette:
            append(uncolored, vertex)
    return graph.indptr[colors.size] + colors.size * palette


@inline
def _best_move(search: _Searches, uncolored: Bag, palette: int, key: int) -> tuple[int, int]:
    """A vertex and a colour, with ties drawn. The colour is `UNCOLORED` if all are barred."""
    size, now = uncolored.size[0], search.counts[_MOVES]
    first = hash_below(-1, key, size)
    mover, choice, least, ties = -1, UNCOLORED, 1 << 62, 0
    for place in range(first, first + min(size, _CANDIDATES)):
        vertex = uncolored.items[place - size * (place >= size)]
        own = search.weights[vertex]
        for color in range(palette):
            loss = search.costs[vertex, color] - own
            if loss <= least and search.barred_until[vertex, color] < now:
                ties, least = ties + 1 if loss == least else 1, loss
                if hash_below(vertex * palette + color, key, ties) == 0:
                    mover, choice = vertex, color
    return mover, choice


@inline
def _give(graph: Csr, search: _Searches, uncolored: Bag, vertex: int, color: int, key: int) -> int:
    discard(uncolored, vertex)
    search.colors[vertex], weight, work = color, search.weights[vertex], degree(graph, vertex)
    for entry in row_entries(graph, vertex):
        other = column(graph, entry)
        search.costs[other, color] += weight
        if search.colors[other] == color:
            append(uncolored, other)
            until = search.counts[_MOVES] + tenure(other, key, uncolored.size[0])
            search.colors[other], search.barred_until[other, color] = UNCOLORED, until
            evicted = search.weights[other]
            for beyond in row_entries(graph, other):
                search.costs[column(graph, beyond), color] -= evicted
            work += degree(graph, other)
    return work


@block_kernel
def _advance(block: Block, graph: Csr, palette: int, key: int, searches: _Searches) -> int:
    search = one_of(searches, block.task)
    uncolored = Bag(search.uncolored, search.places, search.counts[_UNCOLORED:])
    work = 0
    while uncolored.size[0] and work < SLICE:
        search.counts[_MOVES] += 1
        luck = key + search.counts[_MOVES] * _SEARCHES + block.task
        search.weights[uncolored.items[hash_below(-2, luck, uncolored.size[0])]] += 1
        work += min(uncolored.size[0], _CANDIDATES) * (palette // _SCANNED_PER_ENTRY + 1)
        vertex, color = _best_move(search, uncolored, palette, luck)
        if color != UNCOLORED:
            work += _give(graph, search, uncolored, vertex, color, luck)
    return work


class Evictions:
    """Like an `Impasse`, where no colour is fixed and the tables are small."""

    def __init__(self, graph: Csr, colors: Ids, palette: int, key: int) -> None:
        self.colors, self._graph, self._key = copy(colors), graph, key
        own_colors, uncolored, places = np.empty((3, _SEARCHES, graph.n), np.int32)
        costs, barred_until = np.empty((2, _SEARCHES, graph.n, palette), np.int64)
        weights = np.repeat(np.array(FIRST_WEIGHTS, np.int64)[:, None], graph.n, axis=1)
        counts = np.zeros((_SEARCHES, 2 * CELLS_PER_LINE), np.int64)
        self._searches = _Searches(
            own_colors, weights, costs, barred_until, uncolored, places, counts
        )

    def narrow_to(self, palette: int) -> Iterator[None]:
        left = self._searches.counts[:, _UNCOLORED]
        _start(_SEARCHES, 1, self._graph, self.colors, palette, self._searches)
        while left.all():
            yield None
            _advance(_SEARCHES, 1, self._graph, palette, self._key, self._searches)
        copy_into(self._searches.colors[left.argmin()], self.colors, 0)
