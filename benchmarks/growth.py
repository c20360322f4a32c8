"""The families on which work, steps and span are followed as the input grows."""

from collections.abc import Callable
from typing import Any

import adversaries
import numpy as np

import derand
from derand import generators
from derand.instances.graph import adjacency_of

FAMILIES: dict[str, Callable[[int], derand.Graph]] = {
    "random": generators.random,
    "R-MAT": generators.rmat,
    "mesh": lambda n: generators.mesh(round(n ** (1 / 3))),
    "path": generators.path,
    "star": generators.star,
    "chains": lambda n: adversaries.waiting_chains(n, high_first=False),
}


def _list_color(graph: derand.Graph, **options: Any) -> derand.Result:
    sizes = np.diff(adjacency_of(graph).weighted.indptr) + 1
    return derand.list_color(graph, list(map(range, sizes.tolist())), **options)


def _hitting_set(graph: derand.Graph, **options: Any) -> derand.Result:
    """The sets are the neighbourhoods, with about one hit expected in each."""
    probabilities = 1 / np.maximum(np.diff(adjacency_of(graph).weighted.indptr), 16)
    return derand.hitting_set(graph.to_scipy(), probabilities, **options)


PROBLEMS: dict[str, Callable[..., derand.Result]] = {
    "independent set": derand.maximal_independent_set,
    "matching": derand.maximal_matching,
    "colouring": derand.color,
    "set cover": derand.dominating_set,
    "list colouring": _list_color,
    "defective colouring": lambda graph, **options: derand.defective_coloring(
        graph, 0.1, **options
    ),
    "max cut": derand.max_cut,
    "quadratic": lambda graph, **options: derand.round_quadratic(1.0, graph, 0.25, **options),
    "hitting set": _hitting_set,
}


#: Phases that repeat until they converge, up to a fixed number of rounds, each of linear work.
#: Their number varies with the input, which would hide a trend in the rest, or feign one.
CONVERGING = ("local search", "polishing", "trimming")


def costs(graph: derand.Graph, problem: str, method: str) -> np.ndarray:
    """Work over n + m without the converging phases; steps; and span."""
    stats = PROBLEMS[problem](graph, method=method).stats
    work = stats.work - sum(stats.phases.get(phase, 0) for phase in CONVERGING)
    return np.array([work / (graph.n + graph.m), stats.steps, stats.span])
