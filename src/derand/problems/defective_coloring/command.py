"""Its answers as files."""

from derand.framework.options import checked_epsilon
from derand.framework.stored import Columns, Details, value_of_each
from derand.instances.graph import Graph
from derand.verify.weighted import verify_defective_coloring


def check(graph: Graph, columns: Columns, details: Details) -> None:
    colors = value_of_each(graph.labels, columns)
    verify_defective_coloring(
        graph.to_scipy(),
        colors,
        checked_epsilon(details["epsilon"]),
        details.get("defect"),
        graph.labels,
    )
