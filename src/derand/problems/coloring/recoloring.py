"""Colouring again from scratch, in an order that an earlier colouring gives.

First fit, class by class, never needs more colours than there are classes, whatever their order:
Culberson, *Iterated Greedy Graph Coloring and the Difficulty Landscape*. It also leaves each colour
at most its vertex's degree, so every answer of the search passes through here.
"""

from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, degrees, row_entries
from derand.graphs.palettes import UNCOLORED
from derand.parallel.arrays import full
from derand.parallel.board import CELLS_PER_LINE
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.meter import current_meter
from derand.parallel.scan import largest_magnitude
from derand.parallel.typing import Array, Ids
from derand.search.sweeps import SweepRule, Turn, plan_sweeps


class _State(NamedTuple):
    graph: Csr
    colors: Ids
    #: For each worker and colour, the last vertex that had it for a neighbour.
    seen_by: Array


def _fit_first(vertex: int, turn: Turn, state: _State) -> tuple[bool, int]:
    seen_by, size = state.seen_by[turn.worker], degree(state.graph, vertex)
    for entry in row_entries(state.graph, vertex):
        color = state.colors[column(state.graph, entry)]
        seen_by[color if 0 <= color <= size else size + 1] = vertex
    color = 0
    while seen_by[color] == vertex:
        color += 1
    state.colors[vertex] = color
    return False, size


_RULE = SweepRule(_fit_first)


def recolor(graph: Csr, vertices: Ids, turns: Ids, colors: Ids) -> Ids:
    """Fill in the uncoloured `vertices` of `colors` by their `turns`, which differ on each edge."""
    shape = current_meter().threads, int(largest_magnitude(degrees(graph))) + CELLS_PER_LINE
    state = _State(graph, colors, np.full(shape, -1, np.int32))
    _RULE.sweep_once(plan_sweeps(graph, turns, vertices, reads_rows=True), state)
    return colors


@block_kernel
def _two_color(block: Block, graph: Csr, colors: Ids, queue: Ids, is_odd: Array) -> int:
    work = 0
    for root in range(colors.size):
        work += 1
        if colors[root] != UNCOLORED:
            continue
        colors[root], queue[0], at, end = 0, root, 0, 1
        while at < end:
            vertex, at = queue[at], at + 1
            work += degree(graph, vertex)
            for entry in row_entries(graph, vertex):
                other = column(graph, entry)
                if colors[other] == colors[vertex]:
                    is_odd[0] = True
                    return work
                if colors[other] == UNCOLORED:
                    colors[other], queue[end], end = 1 - colors[vertex], other, end + 1
    return work


def two_coloring(graph: Csr) -> Ids | None:
    """One task searches breadth first, up to the first odd cycle, which most graphs soon show."""
    colors, is_odd = full(graph.n, UNCOLORED, np.int32), np.zeros(1, np.bool_)
    _two_color(1, 1, graph, colors, np.empty(graph.n, np.int32), is_odd)
    return None if is_odd[0] else colors
