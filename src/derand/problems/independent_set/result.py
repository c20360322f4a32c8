"""What the call returns."""

from dataclasses import dataclass
from typing import Any

from derand.framework.picture import Picture
from derand.framework.result import Result
from derand.instances.graph import Graph, adjacency_of, pattern_of
from derand.parallel.typing import Floats, Ids
from derand.verify.distances import verify_distant_set, verify_preferences
from derand.verify.graphs import verify_independent_set


@dataclass(frozen=True, eq=False, repr=False)
class IndependentSet(Result):
    """`vertices`, sorted: no two are within `distance`, and each other vertex has one that near."""

    graph: Graph
    vertices: Ids
    distance: int
    _required: Ids
    _scores: Floats

    def labeled(self) -> list[Any]:
        return self.graph.labels[self.vertices].tolist()

    def verify(self) -> None:
        graph, vertices, distance = self.graph, self.vertices, self.distance
        if distance == 1:
            adjacency_of(graph).check(verify_independent_set, vertices)
        else:
            verify_distant_set(pattern_of(graph), vertices, distance, graph.labels)
        if self._required.size or self._scores.size:
            wishes = self._required, self._scores
            verify_preferences(pattern_of(graph), vertices, distance, *wishes, graph.labels)

    def summary(self) -> str:
        return f"{self.vertices.size:,} of {self.graph.n:,} vertices"

    def _picture(self) -> Picture:
        return Picture.of_choice(self.vertices, self.graph.n, graph=self.graph)
