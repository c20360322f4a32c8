"""Checkers for the problems that ignore weights."""

from typing import Any

import numpy as np

from derand.verify.common import Array, as_mask, name, one_for_each, refuse_any, refuse_edge


def verify_independent_set(graph: Any, vertices: Array, labels: Array | None = None) -> None:
    edges = graph.tocoo()
    member = as_mask(vertices, graph.shape[0], "vertex", labels)
    refuse_edge(edges, member[edges.row] & member[edges.col], labels, "has both ends in the set")
    covered = member.copy()
    covered[edges.col[member[edges.row]]] = True
    refuse_any(~covered, lambda v: f"vertex {name(labels, v)} could be added to the set")


def _verify_proper(graph: Any, colors: Array, labels: Array | None) -> None:
    one_for_each(colors, graph.shape[0], "colours")
    edges = graph.tocoo()
    refuse_edge(
        edges, colors[edges.row] == colors[edges.col], labels, "has one colour at both ends"
    )


def verify_coloring(graph: Any, colors: Array, labels: Array | None = None) -> None:
    _verify_proper(graph, colors, labels)
    degrees = np.diff(graph.indptr)
    refuse_any(
        (colors < 0) | (colors > degrees),
        lambda v: f"vertex {name(labels, v)} has the colour {colors[v]}, not 0 to {degrees[v]}",
    )


def verify_list_coloring(
    graph: Any, lists: Any, colors: Array, labels: Array | None = None
) -> None:
    """`lists` has an entry for each vertex and each colour that it may take."""
    _verify_proper(graph, colors, labels)
    offers = lists.tocoo()
    listed = np.zeros(colors.size, bool)
    listed[offers.row[offers.col == colors[offers.row]]] = True
    refuse_any(~listed, lambda v: f"vertex {name(labels, v)} has {colors[v]}, not from its list")


def verify_matching(graph: Any, mate: Array, labels: Array | None = None) -> None:
    n = graph.shape[0]
    one_for_each(mate, n, "mates")
    refuse_any((mate < -1) | (mate >= n), lambda v: f"there is no vertex {mate[v]}")
    edges, matched = graph.tocoo(), mate >= 0
    refuse_any(
        matched & (mate[mate] != np.arange(n)),
        lambda v: f"vertex {name(labels, v)} is not the mate of its mate {name(labels, mate[v])}",
    )
    adjacent = np.zeros(n, bool)
    adjacent[edges.row[mate[edges.row] == edges.col]] = True
    refuse_any(
        matched & ~adjacent,
        lambda v: f"no edge joins vertex {name(labels, v)} to its mate {name(labels, mate[v])}",
    )
    free = ~matched[edges.row] & ~matched[edges.col]
    refuse_edge(edges, free, labels, "could be added to the matching")
