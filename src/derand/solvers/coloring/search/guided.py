"""Descent among colourings with clashes, where an edge gains weight when it clashes at a dead end.

This is Voudouris and Tsang's *Guided Local Search*, as Chiarandini and Stützle apply it in *An
Analysis of Heuristics for Vertex Colouring*. Two searches run side by side, and both go on from the
first that has no clash.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.greedy.hashing import hash_below
from derand.parallel.arrays import copy, copy_into
from derand.parallel.bags import Bag, append
from derand.parallel.board import CELLS_PER_LINE
from derand.parallel.compiler import inline
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.side_by_side import one_of
from derand.parallel.typing import MAX_ID, Array, Ids
from derand.search.driver import SLICE
from derand.solvers.coloring.search.tabucol import recolor

_SEARCHES = 2

#: After so many moves in a row that gain nothing, the search is at a dead end.
_SIDEWAYS = 20

#: The weights start anew after so many moves, which forgets stale ones and bounds their sums.
_RUN = 1 << 18

#: A search's work in one step. A unit of it is quick, and every step waits for the slower task.
_QUOTA = 4 * SLICE

#: Scans read their rows in order, so this many cells count as an entry.
_SCANNED_PER_ENTRY = 4

# The cells of a row of `_Searches.counts`.
_MOVES, _IDLE, _CLASHING = range(3)


class _Searches(NamedTuple):
    """The first index of each array is the search; or else these are the arrays of one."""

    colors: Array
    #: Of each entry. Both entries of an edge have the same.
    weights: Array
    #: For each vertex and colour, the weight of the edges to neighbours that have it.
    costs: Array
    #: The bag of the vertices that clash.
    clashing: Array
    places: Array
    counts: Array


@inline
def _begin_run(graph: Csr, palette: int, search: _Searches, clashing: Bag) -> int:
    """A vertex with no colour of the palette takes its best one."""
    colors, costs, clashing.size[0] = search.colors, search.costs, 0
    for vertex in range(colors.size):
        if colors[vertex] >= palette:
            costs[vertex, :] = 0
            for entry in row_entries(graph, vertex):
                costs[vertex, colors[column(graph, entry)]] += 1
            colors[vertex] = 0
            for color in range(palette):
                if costs[vertex, color] < costs[vertex, colors[vertex]]:
                    colors[vertex] = color
    for vertex in range(colors.size):
        costs[vertex, :] = 0
        for entry in row_entries(graph, vertex):
            search.weights[entry] = 1
            costs[vertex, colors[column(graph, entry)]] += 1
        if costs[vertex, colors[vertex]]:
            append(clashing, vertex)
    return graph.indptr[colors.size] + costs.size


@inline
def _best_move(search: _Searches, clashing: Bag, palette: int, key: int) -> tuple[int, int, int]:
    """A vertex, a colour, and the change in the weight of the clashes. Ties are drawn."""
    costs, mover, least_change, ties = search.costs, -1, MAX_ID, 0
    for vertex in clashing.items[: clashing.size[0]]:
        own, least = np.int32(search.colors[vertex]), np.int32(MAX_ID)
        for color in range(palette):
            least = min(least, np.int32(MAX_ID) if np.int32(color) == own else costs[vertex, color])
        change = least - costs[vertex, own]
        if change <= least_change:
            ties, least_change = ties + 1 if change == least_change else 1, change
            mover = vertex if hash_below(vertex, key, ties) == 0 else mover
    own, choice, ties = search.colors[mover], 0, 0
    for color in range(palette):
        if costs[mover, color] - costs[mover, own] == least_change and color != own:
            ties += 1
            choice = color if hash_below(~color, key, ties) == 0 else choice
    return mover, choice, least_change


@inline
def _penalize(graph: Csr, search: _Searches, clashing: Bag) -> int:
    """The lightest of the clashing edges gain weight. Each is met from both of its ends."""
    colors, weights, lightest, work = search.colors, search.weights, MAX_ID, 0
    for vertex in clashing.items[: clashing.size[0]]:
        for entry in row_entries(graph, vertex):
            if colors[column(graph, entry)] == colors[vertex]:
                lightest = min(lightest, weights[entry])
        work += 2 * degree(graph, vertex)
    for vertex in clashing.items[: clashing.size[0]]:
        for entry in row_entries(graph, vertex):
            if colors[column(graph, entry)] == colors[vertex] and weights[entry] == lightest:
                weights[entry] += 1
                search.costs[vertex, colors[vertex]] += 1
    return work // _SCANNED_PER_ENTRY


@block_kernel
def _advance(block: Block, graph: Csr, palette: int, key: int, searches: _Searches) -> int:
    search = one_of(searches, block.task)
    clashing = Bag(search.clashing, search.places, search.counts[_CLASHING:])
    counts, work = search.counts, 0
    while work < _QUOTA:
        if counts[_MOVES] % _RUN == 0:
            work += _begin_run(graph, palette, search, clashing)
        if not clashing.size[0]:
            break
        counts[_MOVES] += 1
        luck = key + counts[_MOVES] * _SEARCHES + block.task
        work += clashing.size[0] * (palette // _SCANNED_PER_ENTRY + 1) + palette
        vertex, color, change = _best_move(search, clashing, palette, luck)
        counts[_IDLE] = counts[_IDLE] + 1 if change == 0 else 0
        if change > 0 or counts[_IDLE] > _SIDEWAYS:
            counts[_IDLE], work = 0, work + _penalize(graph, search, clashing)
        else:
            recolor(graph, search.weights, search.colors, search.costs, clashing, vertex, color)
            work += degree(graph, vertex)
    return work


class Guided:
    """Takes colours away from a copy of the proper colouring `colors`. None of them is fixed."""

    def __init__(self, graph: Csr, colors: Ids, palette: int, key: int) -> None:
        self.colors, self._graph, self._key = copy(colors), graph, key
        own_colors, clashing, places = np.empty((3, _SEARCHES, graph.n), np.int32)
        weights = np.empty((_SEARCHES, graph.nnz), np.int32)
        costs = np.empty((_SEARCHES, graph.n, palette), np.int32)
        counts = np.zeros((_SEARCHES, 2 * CELLS_PER_LINE), np.int64)
        self._searches = _Searches(own_colors, weights, costs, clashing, places, counts)

    def narrow_to(self, palette: int) -> Iterator[None]:
        """Yields before each slice, and ends once `colors` is proper and below `palette`."""
        searches, left = self._searches, self._searches.counts[:, _CLASHING]
        searches.colors[:], searches.counts[:, _MOVES], left[:] = self.colors, 0, 1
        while left.all():
            yield None
            _advance(_SEARCHES, 1, self._graph, palette, self._key, searches)
        copy_into(searches.colors[left.argmin()], self.colors, 0)
