"""The pairs of items that interact in a quadratic objective, with cliques kept implicit.

An objective couples items in two ways. An edge couples its ends. A *bundle* stands for a term
(strength / 2) · (Σ aᵢxᵢ − target)², and so couples every two of its members with the weight
strength · aᵢ · aⱼ. The paper builds those cliques. We walk them, which takes the same O(B) work
an incidence, but O(1) memory.
"""

from typing import Any, NamedTuple

import numpy as np

from derand.graphs.csr import (
    Csr,
    column,
    degree,
    edgeless,
    row_entries,
    side_by_side,
    transpose,
    weight,
)
from derand.parallel.compiler import inline
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import scan, total
from derand.parallel.typing import NO_FLOATS, Floats, Ids

_NO_BUNDLES = edgeless(0)


class Coupling(NamedTuple):
    """`links` has a row per item. A column `c < n` is another item; `n + b` is the bundle `b`."""

    links: Csr
    #: The members of each bundle, weighted by their coefficients aᵢ, as are the links to them.
    bundles: Csr = _NO_BUNDLES
    strengths: Floats = NO_FLOATS

    @property
    def n(self) -> int:
        return self.links.n


class Clashes(NamedTuple):
    """How a colouring does on a coupling. Weights are absolute, and count a pair from each end."""

    #: For each item, how many times it is coupled to an item of its own colour.
    counts: Ids
    weight: float
    total_weight: float


def couple(edges: Csr, bundles: Csr, strengths: Floats) -> Coupling:
    return Coupling(side_by_side(edges, transpose(bundles, edges.n), edges.n), bundles, strengths)


@inline
def visit_partners(coupling: Coupling, piece: Piece, visit: Any, state: Any) -> int:
    """Call `visit(partner, |weight|, state)` for each pair; return the bundle entries read."""
    links, bundles, strengths = coupling
    n, work = links.indptr.size - 1, 0
    for entry in entries(piece):
        target = column(links, entry)
        if target < n:
            visit(target, abs(weight(links, entry)), state)
            continue
        scale = strengths[target - n] * links.weights[entry]
        for member in row_entries(bundles, target - n):
            if column(bundles, member) != piece.row:
                visit(column(bundles, member), scale * bundles.weights[member], state)
        work += degree(bundles, target - n)
    return work


@inline
def _tally_clash(partner: int, amount: float, state: Any) -> None:
    colors, mine, tally = state
    if colors[partner] == mine:
        tally[0] += 1
        tally[1] += amount
    tally[2] += amount


@row_kernel(tallies=3)
def _count_clashes(
    piece: Piece,
    tally: Floats,
    coupling: Coupling,
    colors: Ids,
    counts: Ids,
    clashing: Floats,
    overall: Floats,
) -> int:
    work = visit_partners(coupling, piece, _tally_clash, (colors, colors[piece.row], tally))
    if piece.last:
        counts[piece.row], clashing[piece.row], overall[piece.row] = tally[0], tally[1], tally[2]
    return work


def measure_clashes(coupling: Coupling, colors: Ids) -> Clashes:
    counts = np.empty(coupling.n, np.int32)
    clashing, overall = np.empty(coupling.n), np.empty(coupling.n)
    _count_clashes(coupling.links.rows(), coupling, colors, counts, clashing, overall)
    return Clashes(counts, total(clashing), total(overall))


@inline
def _write_clash(partner: int, amount: float, state: Any) -> None:
    colors, piece, tally, out = state
    if colors[partner] == colors[piece.row]:
        if piece.caught_up:
            at = out.indptr[piece.row] + int(tally[0])
            out.indices[at], out.weights[at] = partner, amount
        tally[0] += 1


@row_kernel(tallies=1, ordered=True)
def _list_clashes(piece: Piece, tally: Floats, coupling: Coupling, colors: Ids, out: Csr) -> int:
    if degree(out, piece.row) == 0:
        return 0
    return visit_partners(coupling, piece, _write_clash, (colors, piece, tally, out))


def clash_graph(coupling: Coupling, colors: Ids, clashes: Clashes) -> Csr:
    """The pairs of one colour, as an explicit multigraph with absolute weights."""
    indptr = scan(clashes.counts)
    out = Csr(indptr, np.empty(indptr[-1], np.int32), np.empty(indptr[-1]))
    _list_clashes(coupling.links.rows(), coupling, colors, out)
    return out
