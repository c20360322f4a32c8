"""What `effort` does for a matching: let unmatched vertices wander, and then augment exactly.

An unmatched vertex takes a neighbour, whose mate is then unmatched and moves on. Where two meet,
the matching grows. That is parallel, and finds the short paths, which in a large graph are most.
"""

from typing import NamedTuple

import numpy as np

from derand.framework.options import Options
from derand.framework.routes import follow
from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import Csr, column, degree, degrees, row_entries
from derand.graphs.palettes import ANY_COLOR
from derand.greedy.hashing import hash_below
from derand.parallel.arrays import between, copy, full, take, zeros
from derand.parallel.intrinsics import atomic_min
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import current_meter
from derand.parallel.scan import pack, total, where_equal
from derand.parallel.typing import MAX_ID, Ids, Mask
from derand.problems.coloring.solver import color_from_lists
from derand.problems.matching.blossoms import augment_fully
from derand.problems.matching.greedy import UNMATCHED, adopt_mates
from derand.problems.matching.solver import ROUTES
from derand.search.chance import key_of
from derand.search.driver import Search
from derand.search.record import Record
from derand.search.sweeps import SweepRule, Turn, is_large, light_vertices, plan_sweeps

#: A large graph's vertices wander for this much work an entry, in rounds of so many sweeps.
_WANDERING, _SWEEPS_A_ROUND = 16, 4


class _State(NamedTuple):
    graph: Csr
    mates: Ids
    targets: Ids
    #: The mate that the target had, or the target itself.
    freed: Ids
    #: For the lower of those two, the lowest vertex that is after either; else `MAX_ID`.
    claims: Ids


def _choose_neighbor(vertex: int, turn: Turn, state: _State) -> tuple[bool, int]:
    graph, size = state.graph, degree(state.graph, vertex)
    if state.mates[vertex] != UNMATCHED:
        return False, 0
    target = column(graph, graph.indptr[vertex] + hash_below(vertex, turn.key, size))
    for entry in row_entries(graph, vertex):
        if state.mates[column(graph, entry)] == UNMATCHED:
            target = column(graph, entry)
    freed = target if state.mates[target] == UNMATCHED else state.mates[target]
    state.targets[vertex], state.freed[vertex] = target, freed
    atomic_min(state.claims, min(target, freed), vertex)
    return True, size


def _take_neighbor(vertex: int, turn: Turn, state: _State) -> int:
    target, freed = state.targets[vertex], state.freed[vertex]
    if state.claims[min(target, freed)] == vertex:
        state.claims[min(target, freed)], state.mates[freed] = MAX_ID, UNMATCHED
        state.mates[vertex], state.mates[target] = target, vertex
    return 1


_RULE = SweepRule(_choose_neighbor, _take_neighbor)


def size_of(mates: Ids) -> int:
    return int(total(between(mates, 0, MAX_ID))) // 2


def _wander(graph: Csr, mates: Ids, options: Options) -> Search:
    """`mates` is maximal at each checkpoint."""
    meter, n, movers = current_meter(), graph.n, light_vertices(graph)
    last_work, adjacency = meter.work + _WANDERING * (n + graph.nnz), Adjacency(graph)
    colors = color_from_lists(adjacency, ANY_COLOR, options)
    plan = plan_sweeps(graph, take(colors, movers), movers, reads_rows=False)
    targets, freed = np.empty(n, np.int32), np.empty(n, np.int32)
    state = _State(graph, mates, targets, freed, full(n, MAX_ID, np.int32))
    while meter.work < last_work:
        for _ in range(_SWEEPS_A_ROUND):
            _RULE.sweep_once(plan, state, key_of(options.seed, "matching"))
        free = where_equal(mates, UNMATCHED)
        rest = follow(ROUTES, Adjacency(adjacency.induced(free)), False, options)
        adopt_mates(free.size, free, rest, mates)
        yield None


@item_kernel
def _mark_stem(i: int, leaves: Ids, graph: Csr, is_stem: Mask) -> None:
    """Of an edge on its own, only one end is a stem."""
    neighbor = column(graph, graph.indptr[leaves[i]])
    if degree(graph, neighbor) > 1 or neighbor < leaves[i]:
        is_stem[neighbor] = True


def _bound_by_leaves(graph: Csr, record: Record[Ids]) -> None:
    """Without their neighbours, the leaves are isolated, and each is an odd component."""
    sizes, is_stem = degrees(graph), zeros(graph.n, np.bool_)
    leaves = where_equal(sizes, 1)
    _mark_stem(leaves.size, leaves, graph, is_stem)
    stems = pack(is_stem)
    isolated = total(between(sizes, 0, 1)) - total(take(is_stem, leaves))
    record.prove((graph.n + stems.size - isolated) // 2, stems)


def improve_matching(
    graph: Csr, record: Record[Ids], options: Options, *, may_move: bool
) -> Search:
    """Unless the answer `may_move`, this only finds the bound."""

    def offer() -> None:
        if may_move and record.would_take(size := size_of(mates)):
            record.offer(copy(mates), size)

    _bound_by_leaves(graph, record)
    yield None
    mates = copy(record.answer)
    for _ in _wander(graph, mates, options) if is_large(graph) else ():
        offer()
        yield None
    for has_ended, barrier in augment_fully(graph, mates):
        if has_ended:
            offer()
        if barrier is not None:
            record.prove(size_of(mates), barrier)
        yield None
