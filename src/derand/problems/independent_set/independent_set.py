"""The front door."""

from typing import Any, Unpack

import numpy as np

from derand.errors import InputError
from derand.framework.options import (
    GreedySearchKeywords,
    Options,
    checked_distance,
    with_common_keywords,
)
from derand.framework.routes import follow
from derand.gate.keyed import checked_vertices, in_label_order, reals_by_label
from derand.gate.numbers import checked_scores
from derand.instances.graph import Graph, adjacency_of, any_weights
from derand.parallel.typing import NO_FLOATS, NO_IDS, Ids
from derand.problems.independent_set.result import IndependentSet
from derand.problems.independent_set.search import Improved, improve_set
from derand.problems.independent_set.solver import ROUTES, Wishes


def checked_wishes(
    graph: Graph, distance: Any, include: Any, priority: Any, weights: Any
) -> Wishes:
    required = NO_IDS if include is None else checked_vertices(include, graph.labels, "include")
    scores = NO_FLOATS
    if priority is not None:
        scores = checked_scores(
            in_label_order(priority, graph.labels, "priority"), "priority", graph.n
        )
    worths = (
        NO_FLOATS if weights is None else reals_by_label(weights, graph.labels, "weights", low=0)
    )
    return Wishes(checked_distance(distance), required, scores, worths)


def _refuse_clashing_requirements(graph: Graph, wishes: Wishes, vertices: Ids) -> None:
    if wishes.required.size and (missing := np.setdiff1d(wishes.required, vertices)).size:
        label, distance = graph.labels.item(missing[0]), wishes.distance
        raise InputError(f"the included vertex {label!r} is within distance {distance} of another")


@with_common_keywords
def maximal_independent_set(
    g: Any,
    *,
    distance: int = 1,
    include: Any = None,
    priority: Any = None,
    weights: Any = None,
    **keywords: Unpack[GreedySearchKeywords],
) -> IndependentSet:
    """Find a maximal independent set, in O(n + m) work and polylogarithmic depth.

    Maximal is not maximum: no vertex can be added, but a larger set may exist. Both methods take
    vertices of low degree first, which tends to give large sets.

    Parameters
    ----------
    g
        A `Graph`, or anything that `Graph` takes.
    distance
        Members are more than this many edges apart. Above 1, ``"auto"`` takes O(distance·(n + m))
        work and O(n + m) memory, with no bound on its depth and no `budget`; above 2 it is
        sequential. ``"rounding"`` builds the graph of all pairs that are too close.
    include
        Vertices that must be members: labels, a NumPy array of numbers, or a mask.
    priority
        A score for each vertex, in order or by label. Each vertex that is left out is
        then near a member that scores at least as high, or is included. At distance 1 the
        depth is the longest chain of falling scores, and the method decides only the ties.
        A search then only adds the bound.
    weights
        0 or more for each vertex, in order or by label, such as `Graph.vertex_weights`. The set
        then aims at weight, and not at size. Unless there is a `priority`, vertices go by their
        weight over their degree plus one, at the cost of a `priority`.

    Raises
    ------
    InputError
        If the graph or an option is not acceptable, two included vertices are too close, or
        ``"rounding"`` has no room for all pairs.

    Examples
    --------
    >>> from derand import Graph
    >>> path = Graph.from_edges([("a", "b"), ("b", "c")])
    >>> maximal_independent_set(path).labeled()
    ['a', 'c']
    >>> maximal_independent_set(path, priority={"a": 1, "b": 5, "c": 2}).labeled()
    ['b']
    """
    options = Options(**keywords)
    graph = options.prepare(any_weights, g)
    wishes = checked_wishes(graph, distance, include, priority, weights)
    with options.solving() as meter:
        vertices = follow(ROUTES, adjacency_of(graph), wishes, options)
        _refuse_clashing_requirements(graph, wishes, vertices)
        found = Improved(vertices)
        if options.searches:
            found = improve_set(adjacency_of(graph).pattern, wishes, vertices, options)
    return IndependentSet(
        graph,
        found.vertices,
        *wishes,
        upper_bound=found.upper_bound,
        cliques=found.cliques,
        stats=meter.stats(),
    )
