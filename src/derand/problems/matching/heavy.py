"""Maximal matchings that prefer heavy edges. Sorting the edges takes O(m log m) work.

If each edge meets a matched one of at least a share c of its weight, then the matching has at
least c/2 of the greatest weight: a matched edge answers for two of the best matching at most.
"""

import numpy as np

from derand.graphs.csr import Csr, row_of_each_entry
from derand.graphs.symmetric import from_arcs
from derand.greedy.hashing import hashes
from derand.greedy.reservations import NET_STEPS, greedy_packing
from derand.greedy.schedule import plan_in_order
from derand.parallel.arrays import arange, full
from derand.parallel.typing import MAX_ID, Floats, Ids
from derand.problems.matching.greedy import UNMATCHED, adopt_mates
from derand.problems.matching.rounding import rounded_matching

#: The share c, by method.
HEAVINESS = {"auto": 1.0, "rounding": 0.5}


def _heaviest_first(graph: Csr, seed: int) -> tuple[Ids, Floats]:
    """Each edge's two ends, and its weight."""
    rows = row_of_each_entry(graph)
    upper = np.flatnonzero(rows < graph.indices)
    if seed:
        upper = upper[np.argsort(hashes(upper.size, seed, MAX_ID), kind="stable")]
    upper = upper[np.argsort(-graph.weights[upper], kind="stable")]
    return np.column_stack([rows[upper], graph.indices[upper]]), graph.weights[upper]


def greedy_heavy_matching(graph: Csr, seed: int) -> Ids:
    ends, _ = _heaviest_first(graph, seed)
    edges = Csr(np.arange(0, ends.size + 1, 2), ends.ravel())
    pairs = ends[greedy_packing(edges, graph.n, plan_in_order(edges, arange(edges.n), NET_STEPS))]
    mates = full(graph.n, UNMATCHED, np.int32)
    mates[pairs] = pairs[:, ::-1]
    return mates


def rounded_heavy_matching(graph: Csr) -> Ids:
    """The paper's matching on each class of weights between two powers of two, from the top."""
    ends, weights = _heaviest_first(graph, 0)
    classes = np.where(weights > 0, np.frexp(weights)[1], np.iinfo(np.int16).min)
    mates = full(graph.n, UNMATCHED, np.int32)
    for edges in np.split(ends, np.flatnonzero(np.diff(classes)) + 1):
        ids, free = np.unique(edges[(mates[edges] == UNMATCHED).all(axis=1)], return_inverse=True)
        if ids.size:
            inner = rounded_matching(from_arcs(ids.size, *free.reshape(-1, 2).astype(np.int32).T))
            adopt_mates(ids.size, ids, inner, mates)
    return mates
