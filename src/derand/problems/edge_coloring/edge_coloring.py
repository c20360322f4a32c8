"""The front door."""

from functools import partial
from typing import Any, Unpack

from derand.framework.options import Options, SearchKeywords, with_common_keywords
from derand.graphs.adjacency import Adjacency
from derand.graphs.palettes import ANY_COLOR
from derand.instances.graph import adjacency_of, any_weights
from derand.parallel.typing import NO_IDS, Ids
from derand.problems.coloring.nets import greedy_net_coloring
from derand.problems.coloring.search import improve
from derand.problems.coloring.solver import color_from_lists
from derand.problems.edge_coloring.incidence import Incidence, incidence_of
from derand.problems.edge_coloring.result import EdgeColoring
from derand.problems.edge_coloring.rounding import color_by_stars
from derand.problems.edge_coloring.search import search_edges


def _first_fit(graph: Adjacency, incidence: Incidence, options: Options) -> Ids:
    if options.method == "auto":
        return greedy_net_coloring(*incidence, NO_IDS, NO_IDS, options.seed)
    return color_by_stars(graph.pattern, incidence, color_from_lists(graph, ANY_COLOR, options))


@with_common_keywords
def color_edges(
    g: Any,
    **keywords: Unpack[SearchKeywords],
) -> EdgeColoring:
    """Colour the edges so that those at a vertex differ, with at most 2Δ − 1 colours.

    Each colour is a matching: a round of games, or a layer of two-qubit gates. With `effort` there
    soon are Δ + 1 at most, and Δ, the least possible, in a bipartite graph. Loops are ignored, and
    an edge that is listed twice is one edge.

    The memory is O(n + m), since the line graph is not built. So is the work while 64 colours are
    enough; beyond that an edge may take O(Δ). The edges at a vertex go one after another.

    Parameters
    ----------
    g
        A `Graph`, or anything that `Graph` takes.

    Raises
    ------
    InputError
        If the graph or an option is not acceptable.

    Examples
    --------
    >>> from derand import Graph
    >>> color_edges(Graph.from_edges([("a", "b"), ("b", "c"), ("c", "d")])).labeled()
    {('a', 'b'): 0, ('b', 'c'): 1, ('c', 'd'): 0}
    """
    options = Options(**keywords)
    graph = options.prepare(any_weights, g)
    with options.solving() as meter:
        rows = adjacency_of(graph).pattern
        incidence = incidence_of(rows)
        colors = _first_fit(adjacency_of(graph), incidence, options)
        search = partial(search_edges, incidence, seed=options.seed)
        found = improve(search, colors, rows.n + rows.nnz, options)
    return EdgeColoring(graph, incidence.edges, **found._asdict(), stats=meter.stats())
