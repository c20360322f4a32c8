"""The front door."""

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np

from derand.errors import InputError, advice
from derand.framework.options import Options, SearchKeywords, searching_by_default
from derand.framework.starts import started_values
from derand.gate.doubts import About
from derand.gate.keyed import listed_colors, reals_by_label, some_by_label
from derand.gate.labels import is_series
from derand.gate.numbers import checked_count
from derand.graphs.csr import Csr, edgeless, incidence
from derand.graphs.edges import each_edge_once
from derand.instances.graph import Graph, adjacency_of
from derand.memory import require_memory
from derand.parallel.typing import NO_FLOATS, Floats
from derand.pipeline.solve import solve
from derand.problems.k_coloring.instance import SlotInstance
from derand.problems.k_coloring.result import KColoring

#: Its load, its capacity and some scratch space.
_BYTES_PER_COLOR = 64


def checked_k(k: Any) -> int:
    if not checked_count(k, "k"):
        raise InputError("k must be at least 1")
    require_memory(int(k) * _BYTES_PER_COLOR, f"{k:,} colours")
    return int(k)


def checked_allowed(allowed: Any, graph: Graph, k: int) -> Csr:
    """A vertex that a dict does not mention gets an empty row."""
    if allowed is None:
        return edgeless(graph.n)
    ids = np.arange(graph.n, dtype=np.int32)
    if isinstance(allowed, Mapping) or is_series(allowed):
        ids, allowed = some_by_label(allowed, graph.labels, "allowed")
    owners, colors = listed_colors(allowed, graph.labels[ids])
    for vertex in np.setdiff1d(ids, ids[owners])[:1]:
        raise InputError(f"no colour is allowed for vertex {graph.labels.item(vertex)!r}")
    for at in np.flatnonzero(colors >= k)[:1]:
        raise InputError(
            f"vertex {graph.labels.item(ids[owners[at]])!r} is allowed the colour {colors[at]}, "
            f"but with k={k} the colours are 0 to {k - 1}"
        )
    return incidence(ids[owners], colors, (graph.n, k))


def checked_room(sizes: Any, capacity: Any, graph: Graph, k: int) -> tuple[Floats, Floats]:
    if capacity is None:
        if sizes is not None:
            raise InputError("sizes apply only with a capacity")
        return NO_FLOATS, NO_FLOATS
    sizes = reals_by_label(1 if sizes is None else sizes, graph.labels, "sizes", low=0)
    with np.errstate(over="ignore"):
        if not np.isfinite(4 * sizes.sum()):
            raise InputError("the sizes add up to more than a float can hold")
    return sizes, reals_by_label(capacity, np.arange(k), "capacity", low=0)


@searching_by_default
def k_color(
    g: Any,
    k: int,
    allowed: Any = None,
    sizes: Any = None,
    capacity: Any = None,
    *,
    start: Any = None,
    **keywords: Unpack[SearchKeywords],
) -> KColoring:
    """Colour the vertices with the colours 0 to k − 1: properly if it can, or with light clashes.

    It aims first at no overflow, and then at the least weight of the edges whose ends have one
    colour. `feasible` says whether it has reached none of either, or whether that is impossible.
    The first answer is greedy, in O(m + nk) work. The search is sequential, keeps a table of n · k
    entries, and ends as soon as there is no fault.

    Parameters
    ----------
    g
        A `Graph`, or anything that `Graph` takes. An edge's weight is what its clash costs.
    k
        The number of colours.
    allowed
        A list of colours for each vertex in order, or a dict of them for some vertices.
    sizes
        0 or more for each vertex, in order or by label, such as `Graph.vertex_weights`. By
        default 1.
    capacity
        What the sizes in one colour may add up to: one number, or one for each colour.
    start
        An earlier result, or what its `labeled()` gave. What is gone is ignored, and a vertex moves
        only if that ends a fault. A search leaves that answer only for a better one, and then moves
        few vertices, though not always the fewest possible.

    Raises
    ------
    InputError
        If a weight is negative, or a vertex is allowed no colour or one beyond k.

    Examples
    --------
    >>> from derand import Graph
    >>> exams = Graph.from_edges({("art", "law"): 5, ("law", "maths"): 1, ("art", "maths"): 3})
    >>> timetable = k_color(exams, 2, effort=1)
    >>> timetable.labeled_clashes(), timetable.feasible
    ([('law', 'maths')], False)
    >>> timetable.reason
    "3 vertices all conflict: 'art', 'law', 'maths'"
    """
    options, k = Options(**keywords), checked_k(k)
    options.refuse_beyond_the_paper("k_color")
    graph = options.prepare(Graph, g, About.ENTRIES | About.WEIGHTS | About.SIDES)
    rows, lists = adjacency_of(graph).weighted, checked_allowed(allowed, graph, k)
    if (lightest := rows.weights.min(initial=0)) < 0:
        raise InputError(
            f"an edge weighs {lightest:g}, but a clash must cost 0 or more; to count each as 1, "
            f"give the graph {advice(weighted=False)}"
        )
    room, start = (
        checked_room(sizes, capacity, graph, k),
        started_values(start, graph.labels, options),
    )
    with options.solving() as meter:
        instance = SlotInstance(rows, k, lists, *room, options)
        colors = solve(instance, start=start).answer
        overflow, weight, _ = instance.faults_of(colors)
        clashes = np.column_stack(each_edge_once(instance.clashes_in(colors))[:2])
    found = {"colors": colors, **instance.obstacle(), "stats": meter.stats()}
    return KColoring(graph, k, clashes, weight, overflow, lists, *room, **found)
