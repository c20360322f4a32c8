"""Which algorithm finds an independent set, given the method and the options."""

from typing import NamedTuple

import numpy as np

from derand.framework.options import Options
from derand.framework.routes import Route, always, follow
from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import closed_neighborhoods, degrees, multiply
from derand.graphs.palettes import ANY_COLOR
from derand.graphs.powers import power
from derand.greedy.budget import Budget
from derand.greedy.hashing import hashes
from derand.greedy.reservations import NET_STEPS, greedy_packing
from derand.greedy.schedule import plan, plan_in_order
from derand.greedy.states import IN
from derand.parallel.arrays import between, put, put_all, take
from derand.parallel.meter import current_meter
from derand.parallel.scan import pack, where_equal
from derand.parallel.typing import MAX_ID, NO_FLOATS, NO_IDS, Array, Floats, Ids
from derand.problems.coloring.solver import color_from_lists
from derand.problems.independent_set.far import far_apart
from derand.problems.independent_set.greedy import greedy_independent_set, independent_set_in_order
from derand.problems.independent_set.rounding import rounded_independent_set

#: On a grid, members at distance 2 repeat every third plane.
_PERIOD_AT_DISTANCE_2 = 3


class Wishes(NamedTuple):
    """An answer lacks some of `required` exactly if two of those are too close."""

    distance: int = 1
    required: Ids = NO_IDS
    scores: Floats = NO_FLOATS


def _greedy_then_rounding(graph: Adjacency, _: Wishes, options: Options) -> Ids:
    budget = Budget.for_graph(graph, options.budget)
    state, finished = greedy_independent_set(graph, options.seed, budget)
    if not finished:
        undecided = pack(between(state, 0, MAX_ID))
        current_meter().handed_over = undecided.size
        put_all(state, take(undecided, rounded_independent_set(graph.induced(undecided))), IN)
    return where_equal(state, IN)


def _rounding(graph: Adjacency, _: Wishes, options: Options) -> Ids:
    return rounded_independent_set(graph.pattern)


def _around_required(graph: Adjacency, wishes: Wishes, options: Options) -> Ids:
    members, required = np.zeros(graph.n, np.bool_), wishes.required
    put_all(members, required, True)
    blockers = multiply(graph.pattern, members)
    put(members, required, between(take(blockers, required), 0.0, 0.0))
    put_all(blockers, required, 1.0)
    free = where_equal(blockers, 0.0)
    others = follow(ROUTES, Adjacency(graph.induced(free)), Wishes(), options)
    put_all(members, take(free, others), True)
    return pack(members)


def _best_first(graph: Adjacency, wishes: Wishes, options: Options) -> Ids:
    """`rounding` breaks ties by the paper's colouring, so equal scores make no long chains."""
    ranks = -wishes.scores if wishes.scores.size else np.zeros(graph.n)
    ranks[wishes.required] = -np.inf
    keys: list[Array] = [degrees(graph.pattern), ranks]
    if options.method == "rounding":
        keys[0] = color_from_lists(graph, ANY_COLOR, options)
    elif options.seed:
        keys.insert(0, hashes(graph.n, options.seed, MAX_ID))
    return np.lexsort(keys).astype(np.int32)


def _by_priority(graph: Adjacency, wishes: Wishes, options: Options) -> Ids:
    order = _best_first(graph, wishes, options)
    return where_equal(independent_set_in_order(graph.pattern, order), IN)


def _by_packing(graph: Adjacency, wishes: Wishes, options: Options) -> Ids:
    """Two vertices are within distance 2 exactly if their closed neighbourhoods meet."""
    nets = closed_neighborhoods(graph.pattern)
    if wishes.scores.size or wishes.required.size:
        schedule = plan_in_order(nets, _best_first(graph, wishes, options), NET_STEPS)
    else:
        schedule = plan(
            nets.indptr,
            options.seed,
            high_first=False,
            hubs_apart=False,
            steps=NET_STEPS,
            period=_PERIOD_AT_DISTANCE_2,
        )
    return greedy_packing(nets, graph.n, schedule)


def _by_searches(graph: Adjacency, wishes: Wishes, options: Options) -> Ids:
    order = _best_first(graph, wishes, options)
    return far_apart(graph.pattern, order, min(wishes.distance, max(graph.n, 1)))


def _in_the_power(graph: Adjacency, wishes: Wishes, options: Options) -> Ids:
    near = Adjacency(power(graph.pattern, min(wishes.distance, max(graph.n, 1))))
    return follow(ROUTES, near, wishes._replace(distance=1), options)


ROUTES: list[Route[Wishes, Ids]] = [
    Route("distance", lambda wishes: wishes.distance > 2, _by_searches, _in_the_power),
    Route("distance", lambda wishes: wishes.distance == 2, _by_packing, _in_the_power),
    Route("priority", lambda wishes: wishes.scores.size, _by_priority, _by_priority),
    Route("include", lambda wishes: wishes.required.size, _around_required, _around_required),
    Route("", always, _greedy_then_rounding, _rounding, on_cluster=True),
]
