"""What `effort` does for an independent set: anneal it, and cover the graph by cliques."""

from typing import NamedTuple

import numpy as np

from derand.framework.options import Options
from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import Csr
from derand.graphs.palettes import ANY_COLOR
from derand.graphs.powers import power
from derand.graphs.subgraphs import columns_not_in, induced
from derand.parallel.arrays import full, put, put_all, take, zeros
from derand.parallel.scan import pack
from derand.parallel.typing import Ids, Mask
from derand.problems.coloring.solver import color_from_lists
from derand.problems.independent_set.annealing import anneal_set, weight_of
from derand.problems.independent_set.cliques import cover_by_cliques
from derand.problems.independent_set.solver import Wishes
from derand.search.driver import Search, in_turns
from derand.search.quanta import are_whole
from derand.search.record import Record

#: The bound's share of the work, beside the annealing's 1.
_BOUND_SHARE = 1 / 2


class Improved(NamedTuple):
    vertices: Ids
    upper_bound: float | None = None
    cliques: Ids | None = None


def _strands(graph: Csr, wishes: Wishes, record: Record[Mask], options: Options) -> Search:
    colors = color_from_lists(Adjacency(graph), ANY_COLOR, options)
    strands = [
        (cover_by_cliques(graph, wishes.weights, colors, record, options.seed), _BOUND_SHARE)
    ]
    if not wishes.scores.size:  # priorities leave nothing to choose
        strands.append((anneal_set(graph, wishes.weights, colors, record, options.seed), 1))
    yield from in_turns(*strands)


def improve_set(graph: Csr, wishes: Wishes, vertices: Ids, options: Options) -> Improved:
    """The search leaves out the vertices that are too near a required one."""
    n, size, weights = graph.n, graph.n + graph.nnz, wishes.weights
    if wishes.distance > 1:
        graph = power(graph, min(wishes.distance, max(n, 1)))
    members, allowed = zeros(n, np.bool_), columns_not_in(graph, wishes.required, n)
    put_all(members, vertices, True)
    if allowed.size < n:
        graph, members = induced(graph, allowed), take(members, allowed)
        weights = take(weights, allowed) if weights.size else weights
    record = Record(
        members, weight_of(members, weights), maximizes=True, is_whole=are_whole(weights)
    )
    options.search(_strands(graph, wishes._replace(weights=weights), record, options), record, size)
    assert record.certificate is not None
    cliques = full(n, -1, np.int32)
    put(cliques, allowed, record.certificate)
    return Improved(take(allowed, pack(record.answer)), record.bound, cliques)
