"""Aggregates for algebraic multigrid, grown around an independent set at distance 2."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from derand.graphs.csr import least_in_rows
from derand.graphs.graph import Graph, any_weights, pattern_of
from derand.parallel.arrays import arange, full, put
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import phase
from derand.parallel.typing import NO_FLOATS, NO_IDS, Floats, Ids
from derand.problems.independent_set.solver import special_set
from derand.problems.options import Method, Options, ProgressOption
from derand.problems.result import Picture, Result
from derand.verify.distances import verify_aggregation


@dataclass(frozen=True, eq=False, repr=False)
class Aggregation(Result):
    """`labels` from 0 to `num_aggregates` − 1, one for each vertex.

    Aggregate `k` is connected, and lies within distance 2 of `roots[k]`. Roots are further apart.
    """

    graph: Graph
    labels: Ids
    roots: Ids

    @property
    def num_aggregates(self) -> int:
        return self.roots.size

    def to_scipy(self) -> Any:
        """A `csr_array` with a 1 at (vertex, its aggregate): PyAMG's ``AggOp``."""
        n = self.labels.size
        arrays = np.ones(n, np.int32), self.labels.copy(), np.arange(n + 1, dtype=np.int32)
        return sp.csr_array(arrays, shape=(n, self.num_aggregates))

    def predefined(self) -> tuple[str, dict[str, Any]]:
        """One level of the ``aggregate`` argument of PyAMG's solvers; see `aggregate_levels`."""
        return "predefined", {"AggOp": self.to_scipy(), "Cnodes": self.roots.copy()}

    def labeled(self) -> dict[Any, int]:
        return dict(zip(self.graph.labels.tolist(), self.labels.tolist(), strict=True))

    def verify(self) -> None:
        verify_aggregation(pattern_of(self.graph), self.labels, self.roots, self.graph.labels)

    def summary(self) -> str:
        return f"{self.num_aggregates:,} aggregates on {self.graph.n:,} vertices"

    def _picture(self) -> Picture:
        return Picture(self.labels, "aggregate", graph=self.graph)


@item_kernel
def _join_if_outside(vertex: int, offers: Floats, labels: Floats) -> None:
    if labels[vertex] == np.inf:
        labels[vertex] = offers[vertex]


def aggregate(
    g: Any,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
) -> Aggregation:
    """Split a graph into small connected aggregates, as smoothed aggregation multigrid needs.

    The roots are a maximal independent set at distance 2. Their neighbours join them, and every
    other vertex joins a neighbour. An isolated vertex is an aggregate of its own. All edges count
    alike, so for an anisotropic problem pass the matrix of strong connections. The cost and the
    options are those of `maximal_independent_set` at distance 2.

    Raises
    ------
    InputError
        If the graph or an option is not acceptable.

    Examples
    --------
    >>> from derand.graphs.generators import path
    >>> aggregate(path(7)).labels.tolist()
    [0, 0, 1, 1, 1, 2, 2]
    """
    options = Options(method, threads, seed, progress)
    graph = options.prepare(any_weights, g)
    csr = graph._csr.pattern()
    with options.solving() as meter:
        roots = special_set(csr, 2, NO_IDS, NO_FLOATS, options)
        with phase("growing"):
            labels = full(csr.n, np.inf, np.float64)
            put(labels, roots, arange(roots.size))
            for _ in range(2):
                _join_if_outside(csr.n, least_in_rows(csr, labels), labels)
    return Aggregation(graph, labels.astype(np.int32), roots, stats=meter.stats())
