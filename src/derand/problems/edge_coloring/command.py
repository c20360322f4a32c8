"""Its answers as files."""

import numpy as np

from derand.framework.stored import NO_STATS, Columns, Details, listed_ids, whole_numbers
from derand.instances.graph import Graph
from derand.problems.edge_coloring.result import EdgeColoring


def check(graph: Graph, columns: Columns, details: Details) -> None:
    """A file may have the edges in any order, and either end first."""
    edges = np.sort(np.column_stack([listed_ids(ends, graph.labels) for ends in columns[:2]]))
    order = np.lexsort(edges.T[::-1])
    proof = {name: details.get(name) for name in ("lower_bound", "clique")}
    colors = whole_numbers(columns[2])[order]
    EdgeColoring(graph, edges[order], colors=colors, stats=NO_STATS, **proof).verify()
