"""Its answers as files."""

from derand.framework.stored import NO_STATS, Columns, Details, listed_ids
from derand.instances.graph import Graph
from derand.problems.independent_set.independent_set import checked_wishes
from derand.problems.independent_set.result import IndependentSet
from derand.verify.common import agrees


def check(graph: Graph, columns: Columns, details: Details) -> None:
    given = (details.get(name) for name in ("include", "priority", "weights"))
    result = IndependentSet(
        graph,
        listed_ids(columns[0], graph.labels),
        *checked_wishes(graph, details["distance"], *given),
        upper_bound=details.get("upper_bound"),
        cliques=details.get("cliques"),
        stats=NO_STATS,
    )
    result.verify()
    agrees(details.get("weight"), result.weight, result.weight, "the weight")
