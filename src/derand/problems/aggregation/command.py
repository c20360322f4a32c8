"""Its answers as files."""

from derand.framework.stored import Columns, Details, value_of_each
from derand.gate.numbers import checked_ids
from derand.instances.graph import Graph, pattern_of
from derand.verify.distances import verify_aggregation


def check(graph: Graph, columns: Columns, details: Details) -> None:
    roots = checked_ids(details["roots"], "roots", graph.n) if "roots" in details else None
    aggregates = value_of_each(graph.labels, columns)
    verify_aggregation(pattern_of(graph), aggregates, roots, graph.labels)
