"""What the call returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from derand.framework.picture import Picture
from derand.framework.result import Result
from derand.instances.graph import Graph, pattern_of
from derand.parallel.typing import Ids
from derand.verify.distances import verify_aggregation


@dataclass(frozen=True, eq=False, repr=False)
class Aggregation(Result):
    """`labels` from 0 to `num_aggregates` − 1, one for each vertex.

    Aggregate `k` is connected, and lies within distance 2 of `roots[k]`. Roots are further apart.
    """

    graph: Graph
    labels: Ids
    roots: Ids

    @property
    def num_aggregates(self) -> int:
        return self.roots.size

    def to_scipy(self) -> Any:
        """A `csr_array` with a 1 at (vertex, its aggregate): PyAMG's ``AggOp``."""
        n = self.labels.size
        arrays = np.ones(n, np.int32), self.labels.copy(), np.arange(n + 1, dtype=np.int32)
        return sp.csr_array(arrays, shape=(n, self.num_aggregates))

    def predefined(self) -> tuple[str, dict[str, Any]]:
        """One level of the ``aggregate`` argument of PyAMG's solvers; see `aggregate_levels`."""
        return "predefined", {"AggOp": self.to_scipy(), "Cnodes": self.roots.copy()}

    def labeled(self) -> dict[Any, int]:
        return dict(zip(self.graph.labels.tolist(), self.labels.tolist(), strict=True))

    def verify(self) -> None:
        verify_aggregation(pattern_of(self.graph), self.labels, self.roots, self.graph.labels)

    def summary(self) -> str:
        return f"{self.num_aggregates:,} aggregates on {self.graph.n:,} vertices"

    def _picture(self) -> Picture:
        return Picture(self.labels, "aggregate", graph=self.graph)
