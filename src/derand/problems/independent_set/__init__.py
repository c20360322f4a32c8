"""Maximal independent set."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from derand.errors import InputError
from derand.gate.keyed import checked_vertices, in_label_order
from derand.gate.numbers import checked_scores
from derand.graphs.graph import Graph, pattern_of
from derand.parallel.typing import NO_FLOATS, NO_IDS, Floats, Ids
from derand.problems.independent_set.solver import plain_set, special_set
from derand.problems.options import Method, Options, ProgressOption, checked_distance
from derand.problems.result import Picture, Result
from derand.verify.distances import verify_distant_set, verify_preferences
from derand.verify.graphs import verify_independent_set


@dataclass(frozen=True, eq=False, repr=False)
class IndependentSet(Result):
    """`vertices`, sorted: no two are within `distance`, and each other vertex has one that near."""

    graph: Graph
    vertices: Ids
    distance: int
    _required: Ids
    _scores: Floats

    def labeled(self) -> list[Any]:
        return self.graph.labels[self.vertices].tolist()

    def verify(self) -> None:
        graph, vertices, distance = self.graph, self.vertices, self.distance
        if distance == 1:
            graph._check(verify_independent_set, vertices)
        else:
            verify_distant_set(pattern_of(graph), vertices, distance, graph.labels)
        if self._required.size or self._scores.size:
            wishes = self._required, self._scores
            verify_preferences(pattern_of(graph), vertices, distance, *wishes, graph.labels)

    def summary(self) -> str:
        return f"{self.vertices.size:,} of {self.graph.n:,} vertices"

    def _picture(self) -> Picture:
        return Picture.of_choice(self.vertices, self.graph.n, graph=self.graph)


def checked_wishes(include: Any, priority: Any, graph: Graph) -> tuple[Ids, Floats]:
    required = NO_IDS if include is None else checked_vertices(include, graph.labels, "include")
    if priority is None:
        return required, NO_FLOATS
    scores = in_label_order(priority, graph.labels, "priority")
    return required, checked_scores(scores, "priority", graph.n)


def maximal_independent_set(
    g: Any,
    *,
    distance: int = 1,
    include: Any = None,
    priority: Any = None,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
    budget: float = 1.0,
) -> IndependentSet:
    """Find a maximal independent set, in O(n + m) work and polylogarithmic depth.

    Maximal is not maximum: no vertex can be added, but a larger set may exist. ``"auto"`` takes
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
        Vertices that must be members: a list or set of labels, or an array of numbers or a mask.
    priority
        A score for each vertex, as an array or a dict by label. Each vertex that is left out is
        then near a member that scores at least as high, or is included. This adds a sort, and
        the depth is the longest chain of falling scores. The method decides only the ties.
    method
        ``"rounding"`` is the paper's algorithm. ``"auto"`` runs a faster greedy within a counted
        budget, and hands what is left to the paper's algorithm.
    threads
        By default, all that this process may use. The answer does not depend on it.
    seed
        Picks among the orders of ``"auto"``. 0 keeps ties in natural order, which suits meshes.
    progress
        `True` for a status line on a terminal, or a function of a phase's name and the work so far.
    budget
        Scales greedy's allowance. 0 hands everything over.

    Raises
    ------
    InputError
        If the graph or an option is not acceptable, two included vertices are too close, or
        ``"rounding"`` has no room for all pairs.

    Examples
    --------
    >>> path = Graph.from_edges([("a", "b"), ("b", "c")])
    >>> maximal_independent_set(path).labeled()
    ['a', 'c']
    >>> maximal_independent_set(path, priority={"a": 1, "b": 5, "c": 2}).labeled()
    ['b']
    """
    options = Options(method, threads, seed, progress, budget)
    distance = checked_distance(distance)
    graph, store = options.graph_and_store(
        g, distance=distance > 1, include=include is not None, priority=priority is not None
    )
    required, scores = checked_wishes(include, priority, graph)
    with options.solving() as meter:
        if distance == 1 and not (required.size or scores.size):
            vertices = plain_set(store, options)
        else:
            vertices = special_set(store.graph, distance, required, scores, options)
    if required.size and (missing := np.setdiff1d(required, vertices)).size:
        label = graph.labels.item(missing[0])
        raise InputError(f"the included vertex {label!r} is within distance {distance} of another")
    return IndependentSet(graph, vertices, distance, required, scores, stats=meter.stats())
