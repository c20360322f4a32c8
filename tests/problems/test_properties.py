"""Small random inputs, cut into tiny tasks: valid, and the same on one thread and on three."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, linprog, milp
from zoo import SIGNED, UNSIGNED, grains, graphs, methods, seeds, solve_on_all_threads, systems

import derand
from derand.instances.graph import adjacency_of
from derand.parallel.meter import task_size

epsilons = st.sampled_from([1, 0.3, 0.05, 0.002])
budgets = st.sampled_from([1.0, 1.0, 0.0, 0.003, 0.01, 0.03])
orders = st.sampled_from([0, 0, 1, 2**63 - 1])

MILD = UNSIGNED[:3]


def solved(grain, solve, *arguments, **options):
    with task_size(grain):
        return solve_on_all_threads(solve, *arguments, threads=(1, 3), **options)


@pytest.mark.parametrize(
    "solve",
    [derand.maximal_independent_set, derand.color, derand.maximal_matching, derand.dominating_set],
)
@given(graph=graphs(), grain=grains, budget=budgets, seed=orders, method=methods)
def test_graph_problems(solve, graph, grain, budget, seed, method):
    result = solved(grain, solve, graph, method=method, budget=budget, seed=seed)
    if solve is derand.color:
        assert np.array_equal(np.unique(result.colors), np.arange(result.num_colors))


@given(graphs(), seeds, grains, budgets, methods, st.sampled_from([0, 70, 2**31 - 1]))
def test_list_coloring(graph, seed, grain, budget, method, palette):
    rng, sizes = np.random.default_rng(seed), np.diff(adjacency_of(graph).weighted.indptr) + 1
    lists = [rng.choice(max(palette, k + 2), k + rng.integers(3), replace=False) for k in sizes]
    solved(grain, derand.list_color, graph, lists, method=method, budget=budget)


@given(graphs(UNSIGNED), epsilons, grains, methods)
def test_defective_coloring(graph, epsilon, grain, method):
    solved(grain, derand.defective_coloring, graph, epsilon, method=method)


@given(graphs(SIGNED), epsilons, grains, methods)
def test_max_cut(graph, epsilon, grain, method):
    solved(grain, derand.max_cut, graph, epsilon, method=method)


@given(graphs(SIGNED), st.sampled_from(SIGNED[1:]), seeds, epsilons, grains, methods)
def test_round_quadratic(graph, make_linear, seed, epsilon, grain, method):
    rng = np.random.default_rng(seed)
    linear, probabilities = make_linear(rng, graph.n), rng.uniform(-0.2, 1.2, graph.n).clip(0, 1)
    solved(grain, derand.round_quadratic, linear, graph, probabilities, epsilon, method=method)


@given(systems(), st.sampled_from(UNSIGNED), seeds, epsilons, grains, methods)
def test_hitting_set(system, make_weights, seed, epsilon, grain, method):
    rng = np.random.default_rng(seed)
    probabilities = rng.choice([0, 1e-300, 1e-3, 0.02, 0.1, 1 / 3, 1], system.num_elements)
    weights = make_weights(rng, system.num_sets)
    result = solved(
        grain, derand.hitting_set, system, probabilities, weights, epsilon, method=method
    )
    assert probabilities[result.elements].all()


@given(systems(), grains, budgets, methods)
def test_covers_at_any_costs(system, grain, budget, method):
    whole = solved(grain, derand.set_cover, system, method=method, budget=budget)
    fractional = solved(grain, derand.fractional_set_cover, system)
    assert max(whole.lower_bound, fractional.lower_bound) <= min(whole.cost, fractional.cost)


@given(systems(MILD), grains, methods)
def test_covers_against_the_optimum(system, grain, method):
    if not system.num_elements:
        return
    matrix, costs = system.to_scipy(), system.costs
    relaxed = linprog(costs, -matrix.T, -np.ones(system.num_elements)).fun
    covering = LinearConstraint(matrix.T, lb=1)
    exact = milp(costs, constraints=covering, integrality=1, bounds=Bounds(0, 1)).fun
    largest = int(np.diff(matrix.indptr).max())
    with task_size(grain):
        whole = derand.set_cover(system, method=method)
        fractional = derand.fractional_set_cover(system)
    assert whole.lower_bound <= relaxed + 1e-9
    assert exact <= whole.cost * (1 + 1e-4)  # the solver's own gap
    if method == "auto":
        assert whole.cost <= 1.07 * (1 + math.log(largest)) * relaxed + 1e-9
    factor = (2 if np.ptp(costs) == 0 else 4.01) * largest.bit_length()
    assert relaxed - 1e-9 <= fractional.cost <= factor * relaxed + 1e-9


@given(systems(), grains, methods)
def test_min_hitting_set_is_set_cover_transposed(system, grain, method):
    flipped = system.to_scipy().T
    hitting = solved(grain, derand.min_hitting_set, flipped, costs=system.costs, method=method)
    with task_size(grain):
        assert np.array_equal(hitting.elements, derand.set_cover(system, method=method).sets)
