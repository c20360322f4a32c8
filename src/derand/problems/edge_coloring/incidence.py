"""Edges as items, and their two vertices as nets."""

from typing import NamedTuple

import numpy as np

from derand.errors import InputError
from derand.graphs.csr import Csr, transpose
from derand.graphs.edges import each_edge_once, pairs
from derand.parallel.arrays import arange, full
from derand.parallel.scan import scan
from derand.parallel.typing import MAX_ID, Ids


class Incidence(NamedTuple):
    #: A row for each edge, with its lower and its higher vertex. End `k` is of the edge `k // 2`.
    ends: Csr
    #: A row for each vertex, with its edges.
    edges_at: Csr

    @property
    def edges(self) -> Ids:
        return self.ends.indices.reshape(-1, 2)


def incidence_of(graph: Csr) -> Incidence:
    if graph.nnz > MAX_ID:
        raise InputError(
            f"the graph has {graph.nnz // 2:,} edges, above the limit of {MAX_ID // 2:,}"
        )
    lower, higher, _ = each_edge_once(graph)
    ends = Csr(scan(full(lower.size, 2, np.int32)), pairs(arange(lower.size), lower, higher))
    return Incidence(ends, transpose(ends, graph.n))
