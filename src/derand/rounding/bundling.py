"""Bundles: small groups of items, each of which half-sampling tries to split evenly."""

import math
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, column, degree, degrees, row_of_each_entry
from derand.parallel.arrays import concatenate, copy_into, take
from derand.parallel.intrinsics import bit_length
from derand.parallel.kernels import item_kernel
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import scan, total
from derand.parallel.sort import group_by_key
from derand.parallel.typing import Array, Floats, Ids, Offsets
from derand.rounding.coupling import Coupling

#: Demands are 64-bit, so they have at most this many bits.
_DEMAND_CLASSES = 64


class Bundles(NamedTuple):
    """The rows of `members`, each cut from the group `owners[b]`."""

    members: Csr
    owners: Ids


class Layout(NamedTuple):
    """The items' side of the bundles, which spares us transposing them."""

    #: Item `i` is in `offsets[i + 1] - offsets[i]` sets; entry `e` of the bundles is `slots[e]`.
    offsets: Offsets
    slots: Array
    #: Each item's coefficient in its sets' bundles.
    chances: Floats


@item_kernel
def _count_bundles(group: int, groups: Csr, size: int, counts: Ids) -> None:
    counts[group] = (degree(groups, group) + size - 1) // size


@item_kernel
def _start_bundle(
    b: int, groups: Csr, size: int, firsts: Offsets, owners: Ids, out: Offsets
) -> None:
    out[b] = groups.indptr[owners[b]] + (b - firsts[owners[b]]) * size


def cut_into_bundles(groups: Csr, size: int) -> Bundles:
    """Cut each row into bundles of `size`. The last may be short: the paper drops it, we don't."""
    counts = np.empty(groups.n, np.int32)
    _count_bundles(groups.n, groups, size, counts)
    firsts = scan(counts)
    owners = row_of_each_entry(Csr(firsts, groups.indices[: firsts[-1]]))
    indptr = np.empty(owners.size + 1, np.int64)
    _start_bundle(owners.size, groups, size, firsts, owners, indptr)
    indptr[-1] = groups.nnz
    return Bundles(Csr(indptr, groups.indices, groups.weights), owners)


@item_kernel
def _classify_demand(item: int, demands: Floats, classes: Ids) -> None:
    classes[item] = bit_length(int(demands[item]))


def near_independent_bundles(demands: Floats, size: int) -> Bundles:
    """Lemma 4.12: blocks of `size` items whose whole-number `demands` differ by under a factor 2.

    The paper makes 2ᵗ groups of a block with demands in [2ᵗ, 2ᵗ⁺¹), each holding every item once
    or twice. Only the sum of those groups is ever used, so the block stands for them all, with
    the demands as coefficients. Each class of demands may end in one short block.
    """
    classes = np.empty(demands.size, np.int32)
    _classify_demand(demands.size, demands, classes)
    order, starts, _ = group_by_key(classes, _DEMAND_CLASSES)
    return cut_into_bundles(Csr(starts, order, take(demands, order)), size)


@row_kernel(tallies=1)
def _measure_spread(
    piece: Piece, tally: Floats, members: Csr, importance: Floats, spreads: Floats, stakes: Floats
) -> None:
    for entry in entries(piece):
        tally[0] += members.weights[entry] * members.weights[entry]
    if piece.last:
        spreads[piece.row] = math.sqrt(tally[0])
        stakes[piece.row] = math.sqrt(tally[0]) * (
            importance[piece.row] if importance.size else 1.0
        )


@item_kernel
def _normalize(b: int, spreads: Floats, stakes: Floats, scale: float, strengths: Floats) -> None:
    strengths[b] = 8 * (stakes[b] / scale) / (spreads[b] * spreads[b])


def balancing_strengths(members: Csr, importance: Floats, share: float) -> Floats:
    """Strengths that give the bundles' potential the expectation `share` under fair coins.

    With σ² = Σ aᵢ², a bundle's term is importance · deviation² / σ, up to one common factor. By
    Cauchy–Schwarz, a potential of k·`share` then bounds Σ importance · |deviation| by √k times
    Σ importance · σ/2. No `importance` means 1 for all.
    """
    spreads, stakes = np.empty(members.n), np.empty(members.n)
    _measure_spread(members.rows(), members, importance, spreads, stakes)
    strengths = np.empty(members.n)
    _normalize(members.n, spreads, stakes, (total(stakes) or 1.0) / share, strengths)
    return strengths


@row_kernel()
def _link_edges(piece: Piece, tally: Floats, edges: Csr, links: Csr) -> None:
    shift = links.indptr[piece.row] - edges.indptr[piece.row]
    for entry in entries(piece):
        links.indices[entry + shift] = edges.indices[entry]
        links.weights[entry + shift] = edges.weights[entry]


@item_kernel
def _start_links(item: int, edges: Offsets, offsets: Offsets, out: Offsets) -> None:
    out[item] = edges[item] + offsets[item] + item


@row_kernel()
def _link_to_bundle(
    piece: Piece, tally: Floats, members: Ids, slots: Array, edges: Csr, links: Csr
) -> None:
    for entry in entries(piece):
        item = members[entry]
        before = item + (edges.indptr[item + 1] if edges.indices.size else 0)
        links.indices[slots[entry] + before] = edges.indptr.size - 1 + piece.row


@row_kernel()
def _weigh_links(piece: Piece, tally: Floats, edges: Csr, chances: Floats, links: Csr) -> None:
    first = links.indptr[piece.row] + degree(edges, piece.row)
    for entry in range(max(piece.lo, first), piece.hi):
        links.weights[entry] = chances[piece.row]


@row_kernel()
def _link_to_block(piece: Piece, tally: Floats, blocks: Csr, first: int, links: Csr) -> None:
    for entry in entries(piece):
        last = links.indptr[column(blocks, entry) + 1] - 1
        links.indices[last], links.weights[last] = first + piece.row, blocks.weights[entry]


def couple_bundles(
    edges: Csr, bundles: Csr, blocks: Csr, layout: Layout, strengths: Floats, room: Csr
) -> Coupling:
    """Link each item to its `edges`, then to its sets' `bundles`, and last to its block.

    The arrays of `bundles` are the start of those of `room`, and the blocks are put behind them.
    """
    n, nnz = edges.n, edges.nnz + bundles.nnz + edges.n
    links = Csr(np.empty(n + 1, np.int64), np.empty(nnz, np.int32), np.empty(nnz))
    _start_links(n + 1, edges.indptr, layout.offsets, links.indptr)
    if edges.nnz:
        _link_edges(edges.rows(), edges, links)
    _link_to_bundle(bundles.rows(), bundles.indices, layout.slots, edges, links)
    _weigh_links(links.rows(), edges, layout.chances, links)
    _link_to_block(blocks.rows(), blocks, n + bundles.n, links)
    copy_into(blocks.indices, room.indices, bundles.nnz)
    copy_into(blocks.weights, room.weights, bundles.nnz)
    indptr = scan(concatenate(degrees(bundles), degrees(blocks)))
    return Coupling(links, room._replace(indptr=indptr), strengths)
