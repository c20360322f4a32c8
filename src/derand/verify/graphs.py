"""Checkers for independent sets, colourings and matchings.

Those that take `first` can check a block of the rows, which starts at that vertex. The answer is
right if it passes on every block.
"""

from typing import Any

import numpy as np

from derand.errors import VerificationError
from derand.verify.common import Array, as_mask, name, one_for_each, refuse_any, refuse_edge


def _entries(rows: Any, first: int) -> tuple[Array, Array, Array]:
    """Both ends of each entry, and the mask of the vertices whose rows these are."""
    height, n = rows.shape
    is_here = np.zeros(n, bool)
    is_here[first : first + height] = True
    here = np.arange(first, first + height, dtype=np.int32)
    return np.repeat(here, np.diff(rows.indptr)), rows.indices, is_here


def verify_independent_set(
    rows: Any, vertices: Array, *, labels: Array | None = None, first: int = 0
) -> None:
    u, v, is_here = _entries(rows, first)
    member = as_mask(vertices, is_here.size, "vertex", labels)
    refuse_edge(u, v, member[u] & member[v], labels, "has both ends in the set")
    covered = member.copy()
    covered[u[member[v]]] = True
    refuse_any(is_here & ~covered, lambda v: f"vertex {name(labels, v)} could be added to the set")


def verify_coloring(
    rows: Any, colors: Array, exempt: Array | bool, *, labels: Array | None = None, first: int = 0
) -> None:
    """No colour may exceed its vertex's degree, except where the mask `exempt` says so."""
    u, v, is_here = _entries(rows, first)
    one_for_each(colors, is_here.size, "colours")
    refuse_edge(u, v, colors[u] == colors[v], labels, "has one colour at both ends")
    degrees = np.bincount(u, minlength=is_here.size)
    refuse_any(
        (colors < 0) | (colors > degrees) & is_here & np.logical_not(exempt),
        lambda v: f"vertex {name(labels, v)} has the colour {colors[v]}, not 0 to {degrees[v]}",
    )


def verify_fixed_colors(colors: Array, ids: Array, fixed: Array, labels: Array | None) -> None:
    for vertex in ids[colors[ids] != fixed][:1].tolist():
        raise VerificationError(f"vertex {name(labels, vertex)} has lost its fixed colour", vertex)


def verify_list_coloring(
    graph: Any, lists: Any, colors: Array, labels: Array | None = None
) -> None:
    """`lists` has an entry for each vertex and each colour that it may take."""
    verify_coloring(graph, colors, True, labels=labels)
    offers = lists.tocoo()
    listed = np.zeros(colors.size, bool)
    listed[offers.row[offers.col == colors[offers.row]]] = True
    refuse_any(~listed, lambda v: f"vertex {name(labels, v)} has {colors[v]}, not from its list")


def verify_matching(rows: Any, mate: Array, *, labels: Array | None = None, first: int = 0) -> None:
    u, v, is_here = _entries(rows, first)
    n, matched = is_here.size, mate >= 0
    one_for_each(mate, n, "mates")
    refuse_any((mate < -1) | (mate >= n), lambda v: f"there is no vertex {mate[v]}")
    refuse_any(
        matched & (mate[mate] != np.arange(n)),
        lambda v: f"vertex {name(labels, v)} is not the mate of its mate {name(labels, mate[v])}",
    )
    adjacent = np.zeros(n, bool)
    adjacent[u[mate[u] == v]] = True
    refuse_any(
        is_here & matched & ~adjacent,
        lambda v: f"no edge joins vertex {name(labels, v)} to its mate {name(labels, mate[v])}",
    )
    refuse_edge(u, v, ~matched[u] & ~matched[v], labels, "could be added to the matching")


def verify_heavy_matching(graph: Any, mate: Array, share: float, labels: Array | None) -> None:
    """Each edge of positive weight must meet a matched one of at least that `share` of it."""
    u, v, _ = _entries(graph, 0)
    matched_weight = np.zeros(mate.size)
    matched_weight[u[mate[u] == v]] = graph.data[mate[u] == v]
    best_beside = np.maximum(matched_weight[u], matched_weight[v])
    passed_over = (graph.data > 0) & (best_beside < share * graph.data)
    refuse_edge(u, v, passed_over, labels, "was passed over for lighter ones")
