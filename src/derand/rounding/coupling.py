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
    degrees,
    edgeless,
    row_entries,
    weight,
)
from derand.parallel.compiler import inline
from derand.parallel.kernels import Block, block_kernel, blocks_in
from derand.parallel.meter import current_meter
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import largest_magnitude, scan, total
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


@row_kernel(tallies=2)
def _weigh_edges(
    piece: Piece, tally: Floats, links: Csr, colors: Ids, clashing: Floats, overall: Floats
) -> None:
    for entry in entries(piece):
        if column(links, entry) < colors.size:
            amount = abs(weight(links, entry))
            tally[0] += amount * (colors[column(links, entry)] == colors[piece.row])
            tally[1] += amount
    if piece.last:
        clashing[piece.row], overall[piece.row] = tally[0], tally[1]


@block_kernel
def _weigh_bundles(
    block: Block, coupling: Coupling, colors: Ids, clashing: Floats, overall: Floats
) -> int:
    """A one-word histogram tells which members may clash, so most need no look at the others."""
    _, bundles, strengths = coupling
    work = 0
    for b in range(block.lo, block.hi):
        seen, mass, pairs, clashes = 0, 0.0, 0.0, 0.0
        for member in row_entries(bundles, b):
            color, share = colors[column(bundles, member)], bundles.weights[member]
            if seen >> (color & 63) & 1:
                work += member - bundles.indptr[b]
                for earlier in range(bundles.indptr[b], member):
                    same = colors[column(bundles, earlier)] == color
                    clashes += share * bundles.weights[earlier] * same
            seen |= 1 << (color & 63)
            pairs += share * mass
            mass += share
        clashing[b], overall[b] = 2 * strengths[b] * clashes, 2 * strengths[b] * pairs
        work += degree(bundles, b) + 1
    return work


def weigh_clashes(coupling: Coupling, colors: Ids) -> tuple[float, float]:
    """The absolute weight of the pairs of one colour, and of all. Each counts from both ends."""
    links, bundles, _ = coupling
    edge_rows = links.n if links.nnz > bundles.nnz else 0
    clashing, overall = np.empty(edge_rows + bundles.n), np.empty(edge_rows + bundles.n)
    if edge_rows:
        _weigh_edges(links.rows(), links, colors, clashing, overall)
    if bundles.n:
        size = blocks_in(current_meter().grain, largest_magnitude(degrees(bundles)))
        _weigh_bundles(bundles.n, size, coupling, colors, clashing[edge_rows:], overall[edge_rows:])
    return total(clashing), total(overall)


def defect_is_within(coupling: Coupling, colors: Ids, defect: float) -> bool:
    clashing, overall = weigh_clashes(coupling, colors)
    return clashing <= defect * overall


@inline
def _note_clash(partner: int, amount: float, state: Any) -> None:
    colors, piece, tally, out = state
    if colors[partner] == colors[piece.row]:
        if piece.caught_up and out.indices.size:
            at = out.indptr[piece.row] + int(tally[0])
            out.indices[at], out.weights[at] = partner, amount
        tally[0] += 1


@row_kernel(tallies=1, ordered=True)
def _list_clashes(
    piece: Piece, tally: Floats, coupling: Coupling, colors: Ids, counts: Ids, out: Csr
) -> int:
    """Without room in `out`, this only counts."""
    if out.indices.size and degree(out, piece.row) == 0:
        return piece.lo - piece.hi
    work = visit_partners(coupling, piece, _note_clash, (colors, piece, tally, out))
    if piece.last:
        counts[piece.row] = tally[0]
    return work


def clash_graph(coupling: Coupling, colors: Ids) -> Csr:
    """The pairs of one colour, as an explicit multigraph with absolute weights."""
    rows, counts = coupling.links.rows(), np.empty(coupling.n, np.int32)
    _list_clashes(rows, coupling, colors, counts, edgeless(0))
    indptr = scan(counts)
    out = Csr(indptr, np.empty(indptr[-1], np.int32), np.empty(indptr[-1]))
    _list_clashes(rows, coupling, colors, counts, out)
    return out
