"""Maximal matching."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from derand.gate.labels import frozen
from derand.graphs.graph import Built, Graph
from derand.graphs.symmetric import from_arcs
from derand.greedy.stores import Store
from derand.parallel.meter import current_meter
from derand.parallel.scan import where_equal
from derand.parallel.typing import Ids
from derand.problems.matching.greedy import UNMATCHED, adopt_mates, greedy_matching
from derand.problems.matching.heavy import HEAVINESS, greedy_heavy_matching, rounded_heavy_matching
from derand.problems.matching.rounding import rounded_matching
from derand.problems.options import Method, Options, ProgressOption
from derand.problems.result import Picture, Result
from derand.verify.graphs import verify_heavy_matching, verify_matching


class Contraction(NamedTuple):
    """The coarse `graph`, and the `mapping` that gives each vertex's number in it."""

    graph: Graph
    mapping: Ids


@dataclass(frozen=True, eq=False, repr=False)
class Matching(Result):
    """Each vertex's `mate`, or -1. No edge has both ends unmatched."""

    graph: Graph
    mate: Ids
    #: Each edge meets a matched one of at least this share of its weight; 0 if none was promised.
    heaviness: float

    @cached_property
    def edges(self) -> Ids:
        """A row `(u, v)` with `u < v` for each matched pair, sorted."""
        lower = np.flatnonzero(self.mate > np.arange(self.mate.size)).astype(np.int32)
        return frozen(np.column_stack([lower, self.mate[lower]]))

    def contract(self) -> Contraction:
        """Merge each matched pair into one vertex. Edges that then coincide add their weights."""
        ids = np.arange(self.mate.size)
        is_first = (self.mate == UNMATCHED) | (ids < self.mate)
        mapping = (is_first.cumsum(dtype=np.int32) - 1)[np.where(is_first, ids, self.mate)]
        edges = self.graph.to_scipy().tocoo()
        once = mapping[edges.row] < mapping[edges.col]
        ends = mapping[edges.row[once]], mapping[edges.col[once]]
        coarse = from_arcs(int(is_first.sum()), *ends, edges.data[once])
        return Contraction(Graph._of(Built(coarse)), frozen(mapping))

    def labeled(self) -> list[tuple[Any, Any]]:
        return list(zip(*self.graph.labels[self.edges.T].tolist(), strict=True))

    def verify(self) -> None:
        graph = self.graph
        graph._check(verify_matching, self.mate)
        if self.heaviness:
            verify_heavy_matching(graph.to_scipy(), self.mate, self.heaviness, graph.labels)

    def summary(self) -> str:
        return f"{len(self.edges):,} edges on {self.graph.n:,} vertices"

    def _picture(self) -> Picture:
        groups = (self.mate != UNMATCHED).astype(np.int8)
        return Picture(groups, ("unmatched", "matched"), graph=self.graph, edges=self.edges)


def _any_matching(store: Store, options: Options) -> Ids:
    if options.method == "rounding":
        return rounded_matching(store.graph)
    mates, finished = greedy_matching(store, options.seed, store.budget(options.budget))
    if not finished:
        free = where_equal(mates, UNMATCHED)
        current_meter().handed_over = free.size
        adopt_mates(free.size, free, rounded_matching(store.induced(free)), mates)
    return mates


def maximal_matching(
    g: Any,
    *,
    heavy_first: bool = False,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
    budget: float = 1.0,
) -> Matching:
    """Find a maximal matching, in O(n + m) work and polylogarithmic depth.

    Maximal is not maximum: no edge can be added, and there are at least half as many as in the
    largest matching.

    Parameters
    ----------
    g
        A `Graph`, or anything that `Graph` takes.
    heavy_first
        Prefer heavy edges. If no weight is negative, ``"auto"`` then gets at least 1/2 of the
        heaviest matching's weight, and ``"rounding"`` 1/4. This adds a sort of the edges. The
        depth of ``"auto"`` is the longest chain of falling weights, and it has no `budget`;
        ``"rounding"`` runs once for each power of two among the weights.
    method, threads, seed, progress, budget
        As in `maximal_independent_set`.

    Raises
    ------
    InputError
        If the graph or an option is not acceptable.

    Examples
    --------
    >>> maximal_matching(Graph.from_edges([("a", "b"), ("b", "c"), ("c", "d")])).labeled()
    [('a', 'b'), ('c', 'd')]
    """
    options = Options(method, threads, seed, progress, budget)
    graph, store = options.graph_and_store(g, heavy_first=heavy_first)
    graph = Graph(graph) if heavy_first else graph
    with options.solving() as meter:
        if not (heavy_first and graph._csr.weights.size):
            mates = _any_matching(store, options)
        elif method == "auto":
            mates = greedy_heavy_matching(graph._csr, options.seed)
        else:
            mates = rounded_heavy_matching(graph._csr)
    return Matching(graph, mates, HEAVINESS[method] if heavy_first else 0.0, stats=meter.stats())
