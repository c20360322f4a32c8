"""Ordinary inputs meet no cliff, wherever they lie among greedy's thresholds."""

import pickle

import numpy as np
import pytest
import thresholds
from zoo import solve_on_all_threads

import derand
from derand.parallel.meter import task_size

GRAIN = 512


@pytest.mark.slow
@pytest.mark.parametrize("family", thresholds.families(GRAIN), ids=lambda family: family.name)
def test_work_an_entry_never_triples(family):
    with task_size(GRAIN):
        for sweep in thresholds.sweep(family):
            assert sweep.largest_jump <= 3, sweep
            assert sweep.handed_over == 0, sweep


@pytest.mark.parametrize("solve", thresholds.GRAPH_SOLVERS.values())
def test_a_dense_graph_stays_with_greedy(solve):
    with task_size(64):
        assert solve_on_all_threads(solve, derand.generators.clique(200)).stats.handed_over == 0


def test_a_vertex_that_must_wait_leaves_the_rest_of_its_row_unread():
    graph = derand.generators.clique(2000)
    result = solve_on_all_threads(derand.maximal_independent_set, graph)
    assert result.stats.work < 20 * graph.n  # the first step's whole rows would be over 40 n


@pytest.mark.slow
def test_large_random_sets_stay_within_the_budget():
    system = thresholds.random_sets(500, 8000, 200_000)
    result = solve_on_all_threads(derand.set_cover, system, threads=(1, 3))
    assert result.stats.handed_over == 0
    assert result.cost <= derand.set_cover(system, budget=np.inf).cost


def test_a_bound_is_the_same_whenever_it_is_first_read():
    graph = derand.generators.random(20_000)
    first, second = (derand.dominating_set(graph, threads=count) for count in (1, 3))
    copy = pickle.loads(pickle.dumps(second))
    assert 0 < first.lower_bound == second.lower_bound == copy.lower_bound < first.cost
    assert first.bound_stats == second.bound_stats
    assert first.bound_stats.work > graph.m
    assert first.dual is first.dual
    assert first.dual.tobytes() == second.dual.tobytes() == copy.dual.tobytes()
