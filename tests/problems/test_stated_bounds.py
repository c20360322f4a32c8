"""The costs that the reference states for priorities, heavy edges and balance."""

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from zoo import grains, graphs, seeds, solve_on_all_threads

import derand
from derand import generators
from derand.parallel.meter import task_size
from derand.parallel.sort import largest_first


def by_priority(matrix, values, **options):
    return derand.maximal_independent_set(matrix, priority=values, **options)


def heavy_first(matrix, values, **options):
    return derand.maximal_matching(matrix, heavy_first=True, **options)


def paths(values, length):
    """Disjoint paths of that many vertices. An edge weighs the value of its first end."""
    tails = np.flatnonzero(np.arange(1, values.size) % length)
    arcs = sp.csr_array((values[tails], (tails, tails + 1)), shape=(values.size, values.size))
    return derand.Graph(arcs + arcs.T)


SHAPES = {
    "ties": lambda n: (np.full(n, 2.0), n),
    "chains side by side": lambda n: (2.0 + np.arange(n) % 64, 64),
    "chains one after another": lambda n: (2.0 + np.arange(n), 64),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("solve", [by_priority, heavy_first])
def test_span_follows_the_longest_chain(solve, shape):
    spans = []
    for n in (2**14, 2**20):
        values, length = SHAPES[shape](n)
        with task_size(512):
            result = solve(paths(values, length), values)
        result.verify()
        spans.append(result.stats.span)
    assert spans[1] <= 4 * spans[0]


def test_ties_at_a_hub_make_no_chain():
    star = generators.star(2**20).to_scipy() * 2.0
    assert heavy_first(star, None).stats.span <= star.shape[0]


@given(graphs(), grains, seeds)
def test_priorities_give_what_the_sequential_loop_gives(graph, grain, seed):
    scores, matrix = np.random.default_rng(seed).normal(size=graph.n), graph.to_scipy()
    members = np.zeros(graph.n, bool)
    for vertex in np.argsort(-scores):
        neighbors = matrix.indices[matrix.indptr[vertex] : matrix.indptr[vertex + 1]]
        members[vertex] = not members[neighbors].any()
    with task_size(grain):
        assert by_priority(graph, scores).vertices.tolist() == np.flatnonzero(members).tolist()


@given(graphs(), grains, seeds)
def test_heavy_edges_give_what_the_sequential_loop_gives(graph, grain, seed):
    arcs = sp.triu(graph.to_scipy(), format="coo")
    arcs.data = np.random.default_rng(seed).normal(size=arcs.nnz)
    mates = np.full(graph.n, -1)
    for edge in np.argsort(-arcs.data):
        ends = [arcs.row[edge], arcs.col[edge]]
        if (mates[ends] < 0).all():
            mates[ends] = ends[::-1]
    with task_size(grain):
        assert heavy_first(arcs, None).mate.tolist() == mates.tolist()


def test_waves_have_the_same_counts_on_any_threads(rng):
    arcs = sp.triu(generators.rmat(20_000).to_scipy())
    arcs.data = rng.integers(1, 50, arcs.nnz)
    graph = derand.Graph(arcs)
    with task_size(16):
        solve_on_all_threads(derand.maximal_matching, graph, heavy_first=True)
        solve_on_all_threads(
            derand.maximal_independent_set, graph, priority=rng.integers(9, size=graph.n)
        )


def test_floats_are_sorted_by_their_bits(rng):
    special = [0.0, -0.0, np.inf, -np.inf, 5e-324, -5e-324, 1.0, np.nextafter(1, 2)]
    values = rng.permutation(np.concatenate([rng.normal(size=3000), np.tile(special, 9)]))
    order = largest_first(values, np.arange(values.size, dtype=np.int32))
    assert np.array_equal(order, np.argsort(-values, kind="stable"))


def test_balancing_many_colours_takes_linear_work_and_few_steps():
    found = []
    for leaves in (2**10, 2**14):
        lonely = sp.csr_array((4 * leaves, 4 * leaves))
        matrix = sp.block_diag([generators.star(leaves).to_scipy(), lonely], format="csr")
        plain, even = (derand.color(matrix, distance=2, balance=b) for b in (False, True))
        even.verify()
        assert set(np.bincount(even.colors)) == {5}
        found.append(
            [even.stats.phases["balancing"] / leaves, even.stats.steps - plain.stats.steps]
        )
    assert (np.divide(found[1], found[0]) <= [1.5, 2]).all()


def test_building_a_power_is_metered():
    star = generators.star(500)
    work = derand.maximal_independent_set(star, distance=2, method="rounding").stats.phases
    assert work["products"] >= 500**2
