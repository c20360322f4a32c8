"""Its answers as files."""

from derand.framework.stored import Columns, Details, listed_ids
from derand.gate.keyed import checked_costs
from derand.instances.graph import Graph, pattern_of
from derand.parallel.typing import NO_FLOATS
from derand.problems.vertex_cover.result import terms_of_bound
from derand.verify.edges import verify_cover_totals, verify_vertex_cover


def check(graph: Graph, columns: Columns, details: Details) -> None:
    costs = checked_costs(details.get("costs"), graph.labels)
    vertices, proven = listed_ids(columns[0], graph.labels), NO_FLOATS
    rows = pattern_of(graph)
    verify_vertex_cover(rows, vertices, graph.labels)
    if "lower_bound" in details:
        proof = details.get("partners"), details.get("dual", NO_FLOATS), details.get("cliques")
        proven = terms_of_bound(rows, graph.labels, costs, *proof)
    verify_cover_totals(costs[vertices], proven, details.get("cost"), details.get("lower_bound"))
