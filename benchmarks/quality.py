"""Quality on the public instances, as geometric means of ratios."""

from collections.abc import Callable

import numpy as np
import sequential
from instances import manifest, real_graph, real_system
from scipy.stats import gmean

import derand
from derand.instances.graph import adjacency_of


def _over_graphs(ratio: Callable[[derand.Graph, np.ndarray, np.ndarray], float]) -> float:
    graphs = [real_graph(row["file"]) for row in manifest("graphs/")]
    return gmean(
        [
            ratio(g, adjacency_of(g).weighted.indptr, adjacency_of(g).weighted.indices)
            for g in graphs
        ]
    )


def set_size(method: str) -> float:
    """Independent set size over lowest-degree-first greedy's"""

    def ratio(graph: derand.Graph, indptr: np.ndarray, indices: np.ndarray) -> float:
        order = np.argsort(np.diff(indptr), kind="stable")
        ours = derand.maximal_independent_set(graph, method=method).vertices
        return ours.size / sequential.independent_set(indptr, indices, order).size

    return _over_graphs(ratio)


def colors(method: str) -> float:
    """Colours over largest-first greedy's"""

    def ratio(graph: derand.Graph, indptr: np.ndarray, indices: np.ndarray) -> float:
        order = np.argsort(-np.diff(indptr), kind="stable")
        theirs = sequential.coloring(indptr, indices, order).max() + 1
        return derand.color(graph, method=method).num_colors / theirs

    return _over_graphs(ratio)


def matching_size(method: str) -> float:
    """Matching size over natural-order greedy's"""

    def ratio(graph: derand.Graph, indptr: np.ndarray, indices: np.ndarray) -> float:
        ours = derand.maximal_matching(graph, method=method).mate
        return (ours >= 0).sum() / (sequential.matching(indptr, indices) >= 0).sum()

    return _over_graphs(ratio)


def cut_weight(method: str) -> float:
    """Gset cut over the best known"""
    return gmean(
        [
            derand.max_cut(real_graph(row["file"]), method=method).weight / int(row["best_known"])
            for row in manifest("maxcut/")
        ]
    )


def _over_covers(field: str, method: str) -> float:
    rows = [row for row in manifest("setcover/") if row["format"].startswith(("orlib", "steiner"))]
    covers = [derand.set_cover(real_system(row["file"]), method=method) for row in rows]
    best = [int(row["best_known"]) for row in rows]
    return gmean(np.divide([getattr(cover, field) for cover in covers], best))


def cover_cost(method: str) -> float:
    """Cover cost over the best known (scp, rail, Steiner)"""
    return _over_covers("cost", method)


def cover_bound(method: str) -> float:
    """Lower bound over the best known cover"""
    return _over_covers("lower_bound", method)


MEASURES = (set_size, colors, matching_size, cut_weight, cover_cost, cover_bound)
