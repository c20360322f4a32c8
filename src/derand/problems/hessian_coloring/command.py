"""Its answers as files."""

import numpy as np

from derand.framework.stored import NO_STATS, Columns, Details, value_of_each
from derand.instances.graph import Graph
from derand.problems.hessian_coloring.result import HessianColoring


def check(graph: Graph, columns: Columns, details: Details) -> None:
    colors, diagonal = value_of_each(graph.labels, columns, "column"), np.ones(graph.n, np.bool_)
    proof = {name: details.get(name) for name in ("lower_bound", "clique")}
    HessianColoring(graph, diagonal, colors=colors, stats=NO_STATS, **proof).verify()
