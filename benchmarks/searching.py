"""What `effort` gains on the public instances, as geometric means of ratios."""

import csv
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from instances import DATA, manifest, real_graph, real_system

import derand


@cache
def reference(measure: str) -> dict[str, float]:
    with (DATA / "REFERENCE.tsv").open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {row["file"]: float(row["value"]) for row in rows if row["measure"] == measure}


def _best_known(folder: str, *formats: str) -> dict[str, float]:
    rows = [row for row in manifest(folder) if row["format"].startswith(formats or "")]
    return {row["file"]: float(row["best_known"]) for row in rows if row["best_known"]}


def _weighted_set(graph: derand.Graph, effort: float) -> derand.IndependentSet:
    weights = np.arange(graph.n) % 200 + 1
    return derand.maximal_independent_set(graph, weights=weights, effort=effort)


def _pace_cover(file: str, effort: float) -> Any:
    if ".hgr" in file:
        return derand.min_hitting_set(real_system(file), effort=effort)
    return derand.dominating_set(real_graph(file), effort=effort)


@cache
def solved(solve: Callable[..., Any], file: str, effort: float) -> Any:
    if solve is _pace_cover:
        result = solve(file, effort)
    else:
        result = solve((real_system if "setcover" in file else real_graph)(file), effort=effort)
    result.verify()
    return result


@cache
def _dsatur() -> dict[str, float]:
    import igraph

    def colors(graph: derand.Graph) -> int:
        edges = np.column_stack(graph.to_scipy().nonzero())
        theirs = igraph.Graph(graph.n, edges[edges[:, 0] < edges[:, 1]])
        return max(theirs.vertex_coloring_greedy(method="dsatur")) + 1

    return {row["file"]: colors(real_graph(row["file"])) for row in manifest("graphs/")}


def _covers() -> dict[str, float]:
    return _best_known("setcover/", "orlib", "steiner")


#: A title; and the solver, the figure of its result, and what that is divided by.
MEASURES: dict[
    str, tuple[Callable[..., Any], Callable[[Any], Any], Callable[[], dict[str, float]]]
] = {
    "Independent set": (
        derand.maximal_independent_set,
        lambda r: r.weight,
        lambda: reference("independent_set"),
    ),
    "Its upper bound": (
        derand.maximal_independent_set,
        lambda r: r.upper_bound,
        lambda: reference("independent_set"),
    ),
    "Weighted independent set": (
        _weighted_set,
        lambda r: r.weight,
        lambda: reference("independent_weight"),
    ),
    "Matching": (derand.maximal_matching, lambda r: len(r.edges), lambda: reference("matching")),
    "DIMACS colours": (derand.color, lambda r: r.num_colors, lambda: _best_known("coloring/")),
    "Colours over DSatur's": (derand.color, lambda r: r.num_colors, _dsatur),
    "Gset cut": (derand.max_cut, lambda r: r.weight, lambda: _best_known("maxcut/")),
    "Cover cost": (derand.set_cover, lambda r: r.cost, _covers),
    "Its bound over the LP's value": (
        derand.set_cover,
        lambda r: r.lower_bound,
        lambda: reference("cover_lp"),
    ),
    "PACE covers": (_pace_cover, lambda r: r.cost, lambda: _best_known("setcover/", "pace")),
}


def ratios(measure: str, effort: float) -> list[float]:
    """Empty if the figure needs a search and there is none."""
    solve, figure, references = MEASURES[measure]
    found = [(figure(solved(solve, file, effort)), best) for file, best in references().items()]
    return [ours / best for ours, best in found if ours is not None]
