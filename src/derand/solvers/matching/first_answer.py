"""Which algorithm finds a matching, given the method and the options."""

from derand.framework.options import Options
from derand.framework.routes import Route, always
from derand.graphs.adjacency import Adjacency
from derand.greedy.alone import may_run_alone
from derand.greedy.budget import Budget
from derand.parallel.meter import current_meter
from derand.parallel.scan import where_equal
from derand.parallel.typing import Ids
from derand.solvers.matching.greedy.scheduled import (
    UNMATCHED,
    adopt_mates,
    greedy_matching,
    matching_alone,
)
from derand.solvers.matching.heavy import greedy_heavy_matching, rounded_heavy_matching
from derand.solvers.matching.paper.low_degrees_first import rounded_matching
from derand.solvers.matching.paper.rounding import top_class_rounds


def _greedy_then_rounding(graph: Adjacency, _: bool, options: Options) -> Ids:
    budget = Budget.for_graph(graph, options.budget)
    if may_run_alone(graph, options.seed, budget, current_meter().grain):
        return matching_alone(graph.pattern)
    mates, finished = greedy_matching(graph, options.seed, budget)
    if not finished:
        free = where_equal(mates, UNMATCHED)
        current_meter().handed_over = free.size
        adopt_mates(free.size, free, rounded_matching(graph.induced(free)), mates)
    return mates


def _rounding(graph: Adjacency, _: bool, options: Options) -> Ids:
    return rounded_matching(graph.pattern)


def _paper(graph: Adjacency, _: bool, options: Options) -> Ids:
    return top_class_rounds(graph.pattern, as_written=True)


def _heavy_greedy(graph: Adjacency, _: bool, options: Options) -> Ids:
    if not graph.weighted.weights.size:
        return _greedy_then_rounding(graph, False, options)
    return greedy_heavy_matching(graph.weighted, options.seed)


def _heavy_rounding(graph: Adjacency, _: bool, options: Options) -> Ids:
    rows = graph.weighted
    return rounded_heavy_matching(rows) if rows.weights.size else rounded_matching(rows)


#: The request is `heavy_first`.
ROUTES: list[Route[bool, Ids]] = [
    Route("heavy_first", bool, _heavy_greedy, _heavy_rounding),
    Route("", always, _greedy_then_rounding, _rounding, _paper, on_cluster=True),
]
