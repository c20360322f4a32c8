"""Maximal matching."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from derand.graphs.graph import Graph
from derand.graphs.labels import frozen
from derand.graphs.subgraphs import induced
from derand.greedy.stores import Store
from derand.parallel.scan import where_equal
from derand.parallel.typing import Ids
from derand.problems.matching.greedy import UNMATCHED, adopt_mates, greedy_matching
from derand.problems.matching.rounding import rounded_matching
from derand.problems.options import Method, Options, ProgressOption
from derand.problems.result import Result
from derand.verify.graphs import verify_matching


@dataclass(frozen=True, eq=False, repr=False)
class Matching(Result):
    """Each vertex's `mate`, or -1. No edge has both ends unmatched."""

    graph: Graph
    mate: Ids

    @cached_property
    def edges(self) -> Ids:
        """A row `(u, v)` with `u < v` for each matched pair, sorted."""
        lower = np.flatnonzero(self.mate > np.arange(self.mate.size)).astype(np.int32)
        return frozen(np.column_stack([lower, self.mate[lower]]))

    def labeled(self) -> list[tuple[Any, Any]]:
        return list(zip(*self.graph.labels[self.edges.T].tolist(), strict=True))

    def verify(self) -> None:
        verify_matching(self.graph.to_scipy(), self.mate, self.graph.labels)

    def summary(self) -> str:
        return f"{len(self.edges):,} edges on {self.graph.n:,} vertices"


def maximal_matching(
    g: Any,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
    budget: float = 1.0,
) -> Matching:
    """Find a maximal matching, in O(n + m) work and polylogarithmic depth.

    Maximal is not maximum: no edge can be added, and there are at least half as many as in the
    largest matching. The options are those of `maximal_independent_set`.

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
    graph = options.prepare(Graph, g)
    csr = graph._csr.pattern()
    with options.solving() as meter:
        if method == "rounding":
            mates = rounded_matching(csr)
        else:
            mates, finished = greedy_matching(Store(csr), options.seed, Store(csr).budget(budget))
            if not finished:
                free = where_equal(mates, UNMATCHED)
                meter.handed_over = free.size
                adopt_mates(free.size, free, rounded_matching(induced(csr, free)), mates)
    return Matching(graph, mates, stats=meter.stats())
