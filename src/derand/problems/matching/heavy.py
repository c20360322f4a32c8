"""Maximal matchings that prefer heavy edges. The work is O(n + m).

If each edge meets a matched one of at least a share c of its weight, then the matching has at
least c/2 of the greatest weight: a matched edge answers for two of the best matching at most.
"""

from itertools import pairwise

import numpy as np

from derand.graphs.csr import Csr, column, from_entries, row_of_each_entry
from derand.graphs.scaling import FRACTION_BITS
from derand.graphs.subgraphs import Marks, keep_marked
from derand.greedy.hashing import shuffled_runs
from derand.parallel.arrays import full, take
from derand.parallel.intrinsics import bit_length, float_bits
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import phase
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import pack
from derand.parallel.sort import group_by_key, largest_first
from derand.parallel.typing import Floats, Ids, Mask
from derand.problems.matching.dominant import match_in_order
from derand.problems.matching.greedy import UNMATCHED
from derand.problems.matching.low_degrees_first import edges_at_once, match_edges, slices

#: The share c, by method.
HEAVINESS = {"auto": 1.0, "rounding": 0.5}


#: More than there are powers of two among the floats.
_WEIGHT_CLASSES = 4096


@row_kernel(tallies=1)
def _mark_upper(piece: Piece, tally: Floats, graph: Csr, marks: Marks) -> None:
    for entry in entries(piece):
        marks.keep[entry] = column(graph, entry) > piece.row
        tally[0] += marks.keep[entry]
    if piece.last:
        marks.counts[piece.row] = tally[0]


def _each_edge_once(graph: Csr) -> tuple[Ids, Ids, Floats]:
    marks = Marks.blank(graph, graph.rows())
    _mark_upper(graph.rows(), graph, marks)
    upper = keep_marked(graph, graph.rows(), marks)
    return row_of_each_entry(upper), upper.indices, upper.weights


@item_kernel
def _write_pair(i: int, edges: Ids, firsts: Ids, seconds: Ids, out: Ids) -> None:
    out[2 * i], out[2 * i + 1] = firsts[edges[i]], seconds[edges[i]]


def _pairs(edges: Ids, firsts: Ids, seconds: Ids) -> Ids:
    out = np.empty(2 * edges.size, np.int32)
    _write_pair(edges.size, edges, firsts, seconds, out)
    return out


@item_kernel
def _swap_ends(i: int, pairs: Ids, out: Ids) -> None:
    out[i] = pairs[i ^ 1]


@phase("order")
def _heaviest_first(graph: Csr, seed: int) -> Csr:
    """The same graph, with each row sorted by weight."""
    tails, heads, weights = _each_edge_once(graph)
    ends = _pairs(largest_first(weights, shuffled_runs(weights.size, seed)), tails, heads)
    others = np.empty_like(ends)
    _swap_ends(ends.size, ends, others)
    return from_entries(graph.n, ends, others)


def greedy_heavy_matching(graph: Csr, seed: int) -> Ids:
    return match_in_order(_heaviest_first(graph, seed))


@item_kernel
def _classify(edge: int, weights: Floats, classes: Ids) -> None:
    """The smallest floats have no exponent of their own, and weights up to 0 all come last."""
    bits = max(float_bits(weights[edge]), 0)
    power = min(bit_length(bits), FRACTION_BITS) + (bits >> FRACTION_BITS)
    classes[edge] = _WEIGHT_CLASSES - 1 - power


@item_kernel
def _is_free(i: int, edges: Ids, tails: Ids, heads: Ids, mates: Ids, out: Mask) -> None:
    out[i] = mates[tails[edges[i]]] == UNMATCHED and mates[heads[edges[i]]] == UNMATCHED


@phase("weight classes")
def rounded_heavy_matching(graph: Csr) -> Ids:
    """The paper's matching on each class of weights between two powers of two, from the top."""
    tails, heads, weights = _each_edge_once(graph)
    classes, mates = np.empty(weights.size, np.int32), full(graph.n, UNMATCHED, np.int32)
    _classify(weights.size, weights, classes)
    order, starts, _ = group_by_key(classes, _WEIGHT_CLASSES)
    for first, end in pairwise(starts):
        for edges in slices(order[first:end], edges_at_once(graph)):
            is_free = np.empty(edges.size, np.bool_)
            _is_free(edges.size, edges, tails, heads, mates, is_free)
            if (free := take(edges, pack(is_free))).size:
                match_edges(_pairs(free, tails, heads), mates)
    return mates
