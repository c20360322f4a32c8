"""Families of inputs that cross each threshold in greedy: work an entry must not jump there."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

import derand


def _graph_of(adjacent: np.ndarray) -> derand.Graph:
    upper = np.triu(adjacent, 1)
    return derand.Graph(sp.csr_array(upper | upper.T))


def _coin_tosses(n: int, density: float) -> derand.Graph:
    return _graph_of(np.random.default_rng(0).random((n, n), np.float32) < density)


def _two_sides(left: int, right: int) -> derand.Graph:
    across = sp.csr_array(np.ones((left, right), bool))
    return derand.Graph(sp.block_array([[None, across], [across.T, None]], format="csr"))


def random_sets(count: int, size: int, elements: int) -> derand.SetSystem:
    rng = np.random.default_rng(0)
    drawn = np.concatenate([rng.choice(elements, size, replace=False) for _ in range(count)])
    used, columns = np.unique(drawn, return_inverse=True)
    arrays = np.ones(drawn.size, bool), columns, np.arange(count + 1) * size
    return derand.SetSystem(sp.csr_array(arrays, shape=(count, used.size)))


def _steps(low: float, high: float, *thresholds: int) -> list[int]:
    """Factors of √2, and both sides of each threshold."""
    spaced = np.geomspace(low, high, round(2 * np.log2(high / low)) + 1).round().astype(int)
    return sorted({*spaced.tolist(), *(at + k for at in thresholds for k in (-1, 0, 1))})


class Family(NamedTuple):
    name: str
    make: Callable[[int], Any]
    sizes: list[int]
    are_sets: bool = False


def families(grain: int) -> list[Family]:
    """At the usual grain the largest inputs have 130 million entries."""
    entries = 256 * grain
    return [
        Family(
            "cliques, by size", derand.generators.clique, _steps(grain / 8, 1.4 * grain, grain + 1)
        ),
        Family(
            "random graphs, by degree",
            lambda degree: derand.generators.random(entries // degree, entries // 2),
            _steps(2, entries**0.5 / 2),
        ),
        Family(
            "dense graphs, by per cent of the pairs",
            lambda share: _coin_tosses(grain * 5 // 4, share / 100),
            [10, 14, 20, 28, 40, 56, 76, 79, 80, 81, 84, 100],
        ),
        Family(
            "bipartite, by the hubs' degree",
            lambda n: _two_sides(grain // 32, n),
            _steps(grain / 4, 4 * grain, grain),
        ),
        Family(
            "bipartite, by the number of hubs",
            lambda n: _two_sides(n, 2 * grain),
            _steps(grain / 64, grain / 4, grain // 8 + 16),
        ),
        Family(
            "500 sets, by size",
            lambda size: random_sets(500, size, 25 * size),
            _steps(grain / 64, 4 * grain, grain),
            are_sets=True,
        ),
        Family(
            "large sets, by thousandths of the elements",
            lambda share: random_sets(500, grain - 1, 1000 * grain // share),
            _steps(2, 512),
            are_sets=True,
        ),
    ]


GRAPH_SOLVERS = {
    "independent set": derand.maximal_independent_set,
    "matching": derand.maximal_matching,
    "colouring": derand.color,
    "dominating set": derand.dominating_set,
}


class Sweep(NamedTuple):
    problem: str
    work_an_entry: list[float]
    handed_over: int

    @property
    def largest_jump(self) -> float:
        return max(max(a / b, b / a) for a, b in pairwise(self.work_an_entry))


def sweep(family: Family) -> Iterator[Sweep]:
    solvers = {"set cover": derand.set_cover} if family.are_sets else GRAPH_SOLVERS
    works: dict[str, list[float]] = {problem: [] for problem in solvers}
    handed_over = dict.fromkeys(solvers, 0)
    for data in map(family.make, family.sizes):
        matrix = data.to_scipy()
        for problem, solve in solvers.items():
            stats = solve(data).stats
            works[problem].append(stats.work / (matrix.nnz + sum(matrix.shape)))
            handed_over[problem] += stats.handed_over
    return (Sweep(problem, works[problem], handed_over[problem]) for problem in solvers)
