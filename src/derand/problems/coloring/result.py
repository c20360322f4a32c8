"""What the call returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from derand.framework.picture import Picture
from derand.framework.result import Result
from derand.gate.labels import frozen
from derand.instances.graph import Graph, adjacency_of, pattern_of
from derand.parallel.typing import Ids
from derand.search.record import bound_in_words, meets
from derand.verify.bounds import verify_clique
from derand.verify.distances import verify_net_coloring, with_diagonal
from derand.verify.graphs import verify_coloring, verify_fixed_colors


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Colors(Result):
    colors: Ids

    @cached_property
    def num_colors(self) -> int:
        """The number of colours in use."""
        return np.unique(self.colors).size

    def classes(self) -> list[Ids]:
        """For each colour in use, from the lowest, a sorted array of those that have it."""
        order = frozen(np.argsort(self.colors, kind="stable").astype(np.int32))
        cuts = np.flatnonzero(np.diff(self.colors[order])) + 1
        return np.split(order, cuts) if order.size else []


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BoundedColors(Colors):
    """After a search, no colouring has fewer colours than `lower_bound`, the size of `clique`."""

    lower_bound: float | None = None
    clique: Ids | None = None

    @property
    def optimal(self) -> bool:
        """Whether the `lower_bound` proves that no colouring has fewer colours."""
        return meets(self.num_colors, self.lower_bound, is_whole=True, maximizes=False)

    def _bound_in_words(self) -> str:
        return bound_in_words("at least", self.num_colors, self.lower_bound, self.optimal)


@dataclass(frozen=True, eq=False, repr=False)
class VertexColors(Colors):
    graph: Graph

    def labeled(self) -> dict[Any, int]:
        return dict(zip(self.graph.labels.tolist(), self.colors.tolist(), strict=True))

    def summary(self) -> str:
        return f"{self.num_colors:,} colours on {self.graph.n:,} vertices"

    def _picture(self) -> Picture:
        return Picture(self.colors, "colour", graph=self.graph)


@dataclass(frozen=True, eq=False, repr=False)
class Coloring(VertexColors, BoundedColors):
    """`colors`: vertices at most `distance` apart differ.

    Unless some were fixed, they run from 0 to `num_colors` − 1. Unless they were `balanced`, a
    free vertex's colour is at most the number of vertices that it must differ from.
    """

    distance: int
    balanced: bool
    _fixed: tuple[Ids, Ids]

    def verify(self) -> None:
        graph, exempt = self.graph, np.full(self.graph.n, self.balanced)
        exempt[self._fixed[0]] = True
        if self.distance == 1:
            adjacency_of(graph).check(verify_coloring, self.colors, exempt)
        else:
            verify_net_coloring(with_diagonal(pattern_of(graph)), self.colors, exempt, graph.labels)
        verify_fixed_colors(self.colors, *self._fixed, graph.labels)
        if self.lower_bound is not None:
            by_nets = self.distance == 2
            rows = with_diagonal(pattern_of(graph)) if by_nets else pattern_of(graph)
            verify_clique(rows, self.clique, self.lower_bound, graph.labels, by_nets=by_nets)

    def summary(self) -> str:
        return super().summary() + self._bound_in_words()
