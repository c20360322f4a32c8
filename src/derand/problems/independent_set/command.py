"""Its answers as files."""

from derand.framework.stored import NO_STATS, Columns, Details, listed_ids
from derand.instances.graph import Graph
from derand.problems.independent_set.independent_set import checked_wishes
from derand.problems.independent_set.result import IndependentSet


def check(graph: Graph, columns: Columns, details: Details) -> None:
    wishes = checked_wishes(
        graph, details["distance"], details.get("include"), details.get("priority")
    )
    IndependentSet(graph, listed_ids(columns[0], graph.labels), *wishes, stats=NO_STATS).verify()
