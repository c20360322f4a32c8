"""Distances, fixed colours, balance, required vertices, priorities and heavy edges."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path
from zoo import SHAPES, SIGNED, UNSIGNED, grains, graphs, methods, seeds, solve_on_all_threads

import derand
from derand import Graph, InputError, generators
from derand.parallel.meter import task_size

PATH = Graph.from_edges([("a", "b"), ("b", "c"), ("c", "d")])


def solved(grain, solve, *arguments, **options):
    with task_size(grain):
        return solve_on_all_threads(solve, *arguments, threads=(1, 3), **options)


def within(graph, distance):
    return shortest_path(graph.to_scipy(), unweighted=True) <= distance


@given(graphs(), st.integers(1, 5), seeds, grains, methods, st.booleans(), st.booleans())
def test_independent_sets_match_all_pairs_distances(
    graph, distance, seed, grain, method, ranked, some
):
    rng, near = np.random.default_rng(seed), within(graph, distance)
    scores = rng.integers(6, size=graph.n) if ranked else None
    include = derand.maximal_independent_set(graph, distance=distance, seed=seed).vertices[::2]
    options = {"distance": distance, "priority": scores, "include": include if some else None}
    chosen = solved(grain, derand.maximal_independent_set, graph, method=method, **options).vertices
    assert near[np.ix_(chosen, chosen)].sum() == chosen.size
    assert near[chosen].any(axis=0).all()
    assert not some or set(include) <= set(chosen)


@given(graphs(), st.integers(1, 3), seeds, grains, methods)
def test_distinct_priorities_give_the_sequential_answer(graph, distance, seed, grain, method):
    scores, near, expected = (
        np.random.default_rng(seed).normal(size=graph.n),
        within(graph, distance),
        [],
    )
    for v in np.argsort(-scores):
        expected += [] if near[v, expected].any() else [v]
    options = {"distance": distance, "priority": scores, "method": method}
    assert solved(grain, derand.maximal_independent_set, graph, **options).labeled() == sorted(
        expected
    )


@given(
    graphs(),
    st.integers(1, 2),
    seeds,
    grains,
    methods,
    st.booleans(),
    st.sampled_from([0, 1, 1000]),
)
def test_colourings_with_options(graph, distance, seed, grain, method, balance, spread):
    model = derand.color(graph, distance=distance, seed=seed).colors
    fixed = {v: int(model[v]) * spread + 61 for v in range(0, graph.n, 3) if spread}
    options = {"distance": distance, "fixed": fixed, "method": method}
    plain = solved(grain, derand.color, graph, **options)
    result = solved(grain, derand.color, graph, balance=True, **options) if balance else plain
    alike = result.colors[:, None] == result.colors
    assert (alike & within(graph, distance)).sum() == graph.n
    assert all(result.colors[v] == color for v, color in fixed.items())
    assert set(result.colors) == set(plain.colors)
    assert sum(c.size**2 for c in result.classes()) <= sum(c.size**2 for c in plain.classes())


@given(graphs(UNSIGNED[:3]), grains, methods)
def test_heavy_matchings_keep_their_ratio(graph, grain, method):
    matrix = graph.to_scipy()
    edges = solved(grain, derand.maximal_matching, graph, heavy_first=True, method=method).edges
    best = nx.max_weight_matching(nx.from_scipy_sparse_array(matrix))
    ratio = {"auto": 1 / 2, "rounding": 1 / 4}[method]
    assert sum(matrix[u, v] for u, v in edges) >= ratio * sum(matrix[u, v] for u, v in best)


@given(graphs(SIGNED), grains, methods, seeds)
def test_heavy_matchings_at_any_weights(graph, grain, method, seed):
    solved(grain, derand.maximal_matching, graph, heavy_first=True, method=method, seed=seed)


@given(graphs(UNSIGNED[:3]))
def test_contraction_adds_weights(graph):
    matching = derand.maximal_matching(graph)
    coarse, mapping = matching.contract()
    merge = np.eye(coarse.n)[mapping]
    expected = merge.T @ graph.to_scipy().toarray() @ merge
    assert coarse.n == graph.n - len(matching.edges)
    assert (mapping[matching.edges[:, 0]] == mapping[matching.edges[:, 1]]).all()
    assert np.allclose(coarse.to_scipy().toarray(), expected - np.diag(expected.diagonal()))


@pytest.mark.parametrize("shape", SHAPES)
def test_options_at_the_real_task_size(shape, rng):
    graph = SHAPES[shape]()
    weighted = graph.to_scipy()
    weighted.data = rng.random(weighted.nnz)
    solve_on_all_threads(derand.color, graph, distance=2, balance=True)
    solve_on_all_threads(derand.aggregate, graph)
    solve_on_all_threads(derand.maximal_matching, weighted, heavy_first=True)
    for distance in (1, 2, 3):
        solve_on_all_threads(
            derand.maximal_independent_set, graph, distance=distance, priority=np.arange(graph.n)
        )


def test_a_stored_diagonal_does_not_matter():
    matrix = generators.mesh(6).to_scipy()
    plain, looped = (derand.color(m, distance=2) for m in (matrix, matrix + sp.eye_array(216)))
    assert np.array_equal(plain.colors, looped.colors)


def test_a_huge_star_takes_linear_work_and_rounding_refuses_it():
    star = generators.star(1_000_001)
    coloring = derand.color(star, distance=2)
    coloring.verify()
    assert coloring.stats.work < 100 * star.n
    for distance in (2, 10**9):
        assert derand.maximal_independent_set(star, distance=distance).vertices.size == 1
    for solve in (derand.color, derand.maximal_independent_set):
        with pytest.raises(InputError, match=r"conflicts need about .* GB.*method='auto'"):
            solve(star, distance=2, method="rounding")


def test_a_chain_of_priorities_takes_linear_work():
    path = generators.path(2_000_000)
    result = derand.maximal_independent_set(path, priority=-np.arange(path.n))
    assert np.array_equal(result.vertices, np.arange(0, path.n, 2))
    assert result.stats.work < 40 * path.n


@pytest.mark.parametrize("distance", [1, 2])
def test_balance_evens_out_the_classes(distance):
    graph = generators.random(20_000, 60_000)
    before, after = (
        np.bincount(derand.color(graph, distance=distance, balance=b).colors) for b in (False, True)
    )
    assert before.size == after.size
    assert after.max() < 1.02 * after.mean() < before.max() / 1.3


def test_classes_partition_the_vertices():
    classes = derand.color(PATH, fixed={"a": 9}).classes()
    assert [c.tolist() for c in classes] in ([[1, 3], [2], [0]], [[2], [1, 3], [0]])
    assert derand.color(Graph.from_edges([])).classes() == []


def test_include_takes_labels_numbers_or_a_mask(method):
    for include in (["b"], {"b"}, np.array([1]), np.arange(4) == 1):
        result = derand.maximal_independent_set(PATH, include=include, method=method)
        assert result.labeled() == ["b", "d"]


@pytest.mark.parametrize(
    ("solve", "options", "cause"),
    [
        (derand.color, {"fixed": {"a": 1, "b": 1}}, "'a' and 'b' .* fixed to 1"),
        (derand.color, {"fixed": {"a": 1, "c": 1}, "distance": 2}, "'a' and 'c' .* fixed to 1"),
        (derand.color, {"fixed": {"z": 1}}, "no vertex 'z'"),
        (derand.color, {"fixed": {"a": -1}}, "start at 0"),
        (derand.color, {"fixed": [1]}, "dict"),
        (derand.color, {"distance": 3}, "from 1 to 2"),
        (derand.maximal_independent_set, {"distance": 0}, "distance"),
        (derand.maximal_independent_set, {"include": ["a", "b"]}, "within distance 1"),
        (derand.maximal_independent_set, {"include": ["a", "b"], "priority": 1}, "distance 1"),
        (derand.maximal_independent_set, {"include": ["a", "c"], "distance": 2}, "distance 2"),
        (derand.maximal_independent_set, {"include": ["a", "d"], "distance": 3}, "distance 3"),
        (derand.maximal_independent_set, {"include": "a"}, "collection"),
        (derand.maximal_independent_set, {"priority": [1, np.nan, 1, 1]}, "not finite"),
    ],
)
def test_bad_options(solve, options, cause, method):
    with pytest.raises(InputError, match=cause):
        solve(PATH, method=method, **options)
