"""Its answers as files."""

from derand.framework.stored import Columns, Details
from derand.instances.graph import Graph, pattern_of
from derand.problems.dominating_set.result import vertex_roles
from derand.problems.set_cover.command import check_cover
from derand.verify.distances import with_diagonal


def check(graph: Graph, columns: Columns, details: Details) -> None:
    matrix = with_diagonal(pattern_of(graph))
    check_cover(matrix, None, vertex_roles(graph), columns, details)
