"""Max cut."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from derand.graphs.csr import multiply
from derand.graphs.graph import Graph
from derand.parallel.arrays import full, take
from derand.parallel.scan import total, where_equal
from derand.parallel.typing import Mask
from derand.problems.max_cut.local_search import improve_cut
from derand.problems.options import Method, Options, ProgressOption, checked_epsilon
from derand.problems.result import Picture, Result
from derand.problems.scaling import normalized, scaled
from derand.rounding.coupling import Coupling
from derand.rounding.quadratic import optimize_quadratic
from derand.verify.weighted import verify_cut


@dataclass(frozen=True, eq=False, repr=False)
class Cut(Result):
    """The mask `side`. The edges that cross it have a `weight` of at least ½·Σw − ε·Σ|w|."""

    graph: Graph
    side: Mask
    weight: float
    epsilon: float

    def labeled(self) -> dict[Any, int]:
        return dict(zip(self.graph.labels.tolist(), self.side.astype(int).tolist(), strict=True))

    def verify(self) -> None:
        verify_cut(self.graph.to_scipy(), self.side, self.epsilon, self.weight)

    def summary(self) -> str:
        return f"weight {self.weight:,.10g} on {self.graph.n:,} vertices"

    def _picture(self) -> Picture:
        return Picture(self.side.astype(np.int8), "side", graph=self.graph)


def max_cut(
    g: Any,
    epsilon: float = 0.05,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
) -> Cut:
    """Split the vertices in two, so that the edges between weigh at least ½·Σw − ε·Σ|w|.

    That is what a random split gives, not the maximum. ``"auto"`` then improves the cut by a
    bounded local search. Weights may have either sign. The work is O(n + m), and the depth
    polynomial in log n and 1/ε. The options are those of `maximal_independent_set`.

    Raises
    ------
    InputError
        If the graph or an option is not acceptable.

    Examples
    --------
    >>> max_cut(Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 0)]))
    <Cut: weight 4 on 4 vertices>
    """
    options, epsilon = Options(method, threads, seed, progress), checked_epsilon(epsilon)
    graph = options.prepare(Graph, g)
    with options.solving() as meter:
        csr = normalized(graph._csr)
        # Half the cut is Σ (Σw/2)·xᵥ − Σ w·xᵤxᵥ, and a clashing edge costs that |w|/4 at most.
        linear, fair = scaled(multiply(csr), 0.5), full(csr.n, 0.5, np.float64)
        side = optimize_quadratic(Coupling(csr), linear, fair, 2 * epsilon, options.scheduler())
        if method == "auto":
            improve_cut(csr, side, options.seed)
        weight = total(take(multiply(graph._csr, side), where_equal(side, False)))
    return Cut(graph, side, weight, epsilon, stats=meter.stats())
