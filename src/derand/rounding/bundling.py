"""Bundles: small groups of items, each of which half-sampling tries to split evenly."""

import math
from typing import NamedTuple

import numpy as np

from derand.graphs.csr import Csr, degree, row_of_each_entry
from derand.parallel.arrays import take
from derand.parallel.intrinsics import bit_length
from derand.parallel.kernels import item_kernel
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import scan, total
from derand.parallel.sort import group_by_key
from derand.parallel.typing import Floats, Ids, Offsets

#: Demands are 64-bit, so they have at most this many bits.
_DEMAND_CLASSES = 64


class Bundles(NamedTuple):
    """The rows of `members`, each cut from the group `owners[b]`."""

    members: Csr
    owners: Ids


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
