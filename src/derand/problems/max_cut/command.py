"""Its answers as files."""

from derand.framework.options import checked_epsilon
from derand.framework.stored import Columns, Details, value_of_each
from derand.instances.graph import Graph
from derand.verify.weighted import verify_cut


def check(graph: Graph, columns: Columns, details: Details) -> None:
    sides = value_of_each(graph.labels, columns)
    verify_cut(graph.to_scipy(), sides, checked_epsilon(details["epsilon"]), details.get("weight"))
