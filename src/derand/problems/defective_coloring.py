"""Defective colouring."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from derand.errors import InputError
from derand.graphs.graph import Graph
from derand.problems.coloring.results import VertexColors
from derand.problems.options import Method, Options, ProgressOption, checked_epsilon
from derand.problems.scaling import normalized
from derand.rounding.coupling import Coupling, weigh_clashes
from derand.rounding.defective import near_optimal_coloring
from derand.verify.weighted import verify_defective_coloring


@dataclass(frozen=True, eq=False, repr=False)
class DefectiveColoring(VertexColors):
    """`colors` below ⌈2/ε⌉. `defect`, at most ε, is the share of the weight inside the classes."""

    defect: float
    epsilon: float

    def verify(self) -> None:
        verify_defective_coloring(
            self.graph.to_scipy(), self.colors, self.epsilon, self.defect, self.graph.labels
        )

    def summary(self) -> str:
        return f"{super().summary()}, defect {self.defect:.4g}"


def _refuse_negative_weights(graph: Graph) -> None:
    indptr, indices, weights = graph._csr
    for entry in np.flatnonzero(weights < 0)[:1]:
        ends = graph.labels[[np.searchsorted(indptr, entry, side="right") - 1, indices[entry]]]
        raise InputError(
            f"defective colouring needs weights of 0 or more, but the edge {tuple(ends.tolist())} "
            f"weighs {weights[entry]:g}"
        )


def defective_coloring(
    g: Any,
    epsilon: float,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
) -> DefectiveColoring:
    """Colour with at most ⌈2/ε⌉ colours, so that at most ε of the edge weight joins equal ones.

    The colouring is usually not proper. It takes O(n + m) work and polylogarithmic depth, for any
    `epsilon` in (0, 1]. The options are those of `maximal_independent_set`.

    Raises
    ------
    InputError
        If a weight is negative, or the graph or an option is not acceptable.

    Examples
    --------
    >>> from derand.graphs.generators import clique
    >>> defective_coloring(clique(100), 0.25).defect <= 0.25
    True
    """
    options, epsilon = Options(method, threads, seed, progress), checked_epsilon(epsilon)
    graph = options.prepare(Graph, g)
    _refuse_negative_weights(graph)
    with options.solving() as meter:
        csr = normalized(graph._csr)
        colors = near_optimal_coloring(csr, epsilon, options.scheduler())
        clashing, overall = weigh_clashes(Coupling(csr), colors)
    defect = clashing / (overall or 1.0)
    return DefectiveColoring(graph, defect, epsilon, colors=colors, stats=meter.stats())
