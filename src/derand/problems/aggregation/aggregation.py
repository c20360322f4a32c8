"""The front door."""

from typing import Any, Unpack

import numpy as np

from derand.framework.options import Keywords, Options, with_common_keywords
from derand.framework.routes import follow
from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import least_in_rows
from derand.instances.graph import adjacency_of, any_weights
from derand.parallel.arrays import arange, full, put
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import phase
from derand.parallel.typing import Floats
from derand.problems.aggregation.result import Aggregation
from derand.problems.independent_set.solver import ROUTES, Wishes


@item_kernel
def _join_if_outside(vertex: int, offers: Floats, labels: Floats) -> None:
    if labels[vertex] == np.inf:
        labels[vertex] = offers[vertex]


@with_common_keywords
def aggregate(
    g: Any,
    **keywords: Unpack[Keywords],
) -> Aggregation:
    """Split a graph into small connected aggregates, as smoothed aggregation multigrid needs.

    The roots are a maximal independent set at distance 2. Their neighbours join them, and every
    other vertex joins a neighbour. An isolated vertex is an aggregate of its own. All edges count
    alike, so for an anisotropic problem pass the matrix of strong connections. The cost is
    that of `maximal_independent_set` at distance 2.

    Parameters
    ----------
    g
        A `Graph`, or anything that `Graph` takes.

    Raises
    ------
    InputError
        If the graph or an option is not acceptable.

    Examples
    --------
    >>> from derand import generators
    >>> aggregate(generators.path(7)).labels.tolist()
    [0, 0, 1, 1, 1, 2, 2]
    """
    options = Options(**keywords)
    graph = options.prepare(any_weights, g)
    csr = adjacency_of(graph).pattern
    with options.solving() as meter:
        roots = follow(ROUTES, Adjacency(csr), Wishes(distance=2), options)
        with phase("growing"):
            labels = full(csr.n, np.inf, np.float64)
            put(labels, roots, arange(roots.size))
            for _ in range(2):
                _join_if_outside(csr.n, least_in_rows(csr, labels), labels)
    return Aggregation(graph, labels.astype(np.int32), roots, stats=meter.stats())
