"""Which algorithm finds an independent set, given the method and the options."""

import numpy as np

from derand.graphs.csr import Csr, closed_neighborhoods, degrees, multiply
from derand.graphs.palettes import ANY_COLOR
from derand.graphs.powers import power
from derand.graphs.subgraphs import induced
from derand.greedy.hashing import hashes
from derand.greedy.reservations import NET_STEPS, greedy_packing
from derand.greedy.schedule import plan, plan_in_order
from derand.greedy.stores import Store
from derand.parallel.arrays import between, put, put_all, take
from derand.parallel.meter import current_meter
from derand.parallel.scan import pack, where_equal
from derand.parallel.typing import MAX_ID, Array, Floats, Ids
from derand.problems.coloring.solver import color_from_lists
from derand.problems.independent_set.far import far_apart
from derand.problems.independent_set.greedy import (
    IN,
    greedy_independent_set,
    independent_set_in_order,
)
from derand.problems.independent_set.rounding import rounded_independent_set
from derand.problems.options import Options

#: On a grid, members at distance 2 repeat every third plane.
_PERIOD_AT_DISTANCE_2 = 3


def plain_set(store: Store, options: Options) -> Ids:
    if options.method == "rounding":
        return rounded_independent_set(store.graph)
    state, finished = greedy_independent_set(store, options.seed, store.budget(options.budget))
    if not finished:
        undecided = pack(between(state, 0, MAX_ID))
        current_meter().handed_over = undecided.size
        put_all(state, take(undecided, rounded_independent_set(store.induced(undecided))), IN)
    return where_equal(state, IN)


def _set_around(graph: Csr, required: Ids, options: Options) -> Ids:
    members = np.zeros(graph.n, np.bool_)
    put_all(members, required, True)
    blockers = multiply(graph, members)
    put(members, required, between(take(blockers, required), 0.0, 0.0))
    put_all(blockers, required, 1.0)
    free = where_equal(blockers, 0.0)
    put_all(members, take(free, plain_set(Store(induced(graph, free)), options)), True)
    return pack(members)


def _best_first(graph: Csr, required: Ids, scores: Floats, options: Options) -> Ids:
    """`rounding` breaks ties by the paper's colouring, so equal scores make no long chains."""
    ranks = -scores if scores.size else np.zeros(graph.n)
    ranks[required] = -np.inf
    keys: list[Array] = [degrees(graph), ranks]
    if options.method == "rounding":
        keys[0] = color_from_lists(Store(graph), ANY_COLOR, options)
    elif options.seed:
        keys.insert(0, hashes(graph.n, options.seed, MAX_ID))
    return np.lexsort(keys).astype(np.int32)


def special_set(graph: Csr, distance: int, required: Ids, scores: Floats, options: Options) -> Ids:
    """The answer lacks some of `required` exactly if two of those are too close."""
    distance = min(distance, max(graph.n, 1))
    if distance > 1 and options.method == "rounding":
        graph, distance = power(graph, distance), 1
    if distance == 1 and not scores.size:
        return _set_around(graph, required, options)
    if distance == 1:
        order = _best_first(graph, required, scores, options)
        return where_equal(independent_set_in_order(graph, order), IN)
    if distance > 2:
        return far_apart(graph, _best_first(graph, required, scores, options), distance)
    # Two vertices are within distance 2 exactly if their closed neighbourhoods meet.
    nets = closed_neighborhoods(graph)
    if scores.size or required.size:
        schedule = plan_in_order(nets, _best_first(graph, required, scores, options), NET_STEPS)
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
