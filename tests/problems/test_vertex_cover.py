import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from zoo import UNSIGNED, grains, graphs, methods, seeds, solve_on_all_threads

from derand import (
    Graph,
    InputError,
    VerificationError,
    generators,
    maximal_independent_set,
    vertex_cover,
)
from derand.parallel.meter import task_size


@given(graphs(), st.sampled_from(UNSIGNED), grains, methods, seeds, st.sampled_from([0, 0.2]))
def test_minimal_and_within_twice_its_bound(graph, draw_costs, grain, method, seed, effort):
    costs = draw_costs(np.random.default_rng(seed), graph.n)
    with task_size(grain):
        result = solve_on_all_threads(vertex_cover, graph, costs, method=method, effort=effort)
    assert result.lower_bound * (1 - 1e-9) <= result.cost <= 2 * result.lower_bound * (1 + 1e-9)


def test_where_greedy_is_too_dear_the_prices_decide():
    graph = Graph.from_edges([(0, 1), (0, 2), (0, 4), (1, 2), (1, 4), (2, 3), (3, 4)])
    costs = np.array([10, 11, 11, 1, 9])
    result, kept = vertex_cover(graph, costs), maximal_independent_set(graph, weights=costs)
    assert result.cost <= 2 * result.lower_bound < costs.sum() - kept.weight


@pytest.mark.parametrize("effort", [0.01, 1, 5])
@pytest.mark.parametrize("most", [1, 200])
def test_as_good_as_the_sets_complement(effort, most):
    graph = generators.random(3000, 15_000)
    costs = np.arange(graph.n) % most + 1
    kept = maximal_independent_set(graph, weights=costs if most > 1 else None, effort=effort)
    result = vertex_cover(graph, costs, effort=effort)
    assert result.cost <= costs.sum() - kept.weight
    assert result.lower_bound >= costs.sum() - kept.upper_bound


def test_a_huge_cost_does_not_drown_the_others():
    graph = Graph.from_edges([(0, 1), (1, 2), (2, 0)], n=4)
    result = vertex_cover(graph, [1, 1, 1, 1e300], effort=1)
    result.verify()
    assert (result.cost, result.lower_bound) == (2, 2)


def test_loops_are_ignored():
    assert vertex_cover(Graph.from_edges([(0, 0), (1, 2), (2, 3)])).labeled() == [2]


@pytest.mark.parametrize("cost", [-1, np.nan, np.inf])
def test_bad_costs(cost):
    with pytest.raises(InputError, match="costs"):
        vertex_cover(generators.path(2), [1, cost])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"vertices": np.array([0])}, "no end in the cover"),
        ({"vertices": np.array([0, 1])}, "vertex 0 could be left out"),
        ({"cost": 0.5}, "the cost is given"),
        ({"lower_bound": 1.5}, "the lower bound is given"),
        ({"partners": np.array([2, 1, 0])}, "on no edge"),
        ({"partners": np.array([1, -1, 1]), "dual": np.array([1.0, 0, 1])}, "above its cost"),
        ({"dual": np.zeros(3), "lower_bound": 0}, "above twice"),
        ({"cliques": np.zeros(3, int), "lower_bound": 2}, "not next to all"),
    ],
)
def test_a_false_answer_is_refused(change, cause):
    with pytest.raises(VerificationError, match=cause):
        dataclasses.replace(vertex_cover(generators.path(3)), **change).verify()
