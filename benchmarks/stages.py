"""Which of the paper's lemmas do work in which solver, by family of graphs, read from `stats`."""

from collections.abc import Callable
from functools import cache

import numpy as np

import derand
from derand import generators


def _circulant(n: int, degree: int) -> derand.Graph:
    strides = 1 + np.random.default_rng(0).choice(n // 2 - 1, degree // 2, replace=False)
    tails = np.repeat(np.arange(n), strides.size)
    return derand.Graph.from_edges(np.column_stack([tails, (tails + np.tile(strides, n)) % n]))


FAMILIES: dict[str, Callable[[], derand.Graph]] = {
    "path": lambda: generators.path(2**14),
    "mesh": lambda: generators.mesh(25),
    "R-MAT": lambda: generators.rmat(2**14),
    "random": lambda: generators.random(2**14),
    "regular": lambda: _circulant(2**12, 128),
    "dense": lambda: generators.random(1000, 250_000),
    "clique": lambda: generators.clique(600),
}

SOLVERS = {
    "I": derand.maximal_independent_set,
    "M": derand.maximal_matching,
    "C": derand.color,
    "D": derand.dominating_set,
}

#: The phases that have work only if their lemma really runs.
LEMMAS = {
    "extractor": "2.10",
    "polynomial step": "3.7",
    "design step": "3.10",
    "batched greedy": "3.13",
    "conditional expectations": "4.10",
    "half-sampling": "4.13",
    "halving stage": "5.5",
    "strict half-sampling": "6.3",
    "fractional cover": "7.5",
    "peeling": "8.4",
    "auxiliary objective": "8.6",
}


@cache
def graph_of(family: str) -> derand.Graph:
    return FAMILIES[family]()


def phases_of(solver: str, family: str) -> set[str]:
    return set(SOLVERS[solver](graph_of(family), method="rounding").stats.phases)
