"""Jacobians, multigrid and structured grids."""

import numpy as np
import pyamg
import pytest
import scipy.sparse as sp
from hypothesis import given
from scipy.optimize._numdiff import group_columns
from zoo import grains, graphs, methods, solve_on_all_threads, systems

import derand
from derand import InputError, generators
from derand.parallel.meter import task_size


@given(systems(), grains, methods)
def test_a_jacobian_is_recovered_exactly(system, grain, method):
    matrix = system.to_scipy()
    matrix.data = np.arange(matrix.nnz, dtype=float)  # the first is a stored zero
    with task_size(grain):
        groups = solve_on_all_threads(derand.color_columns, matrix, method=method, threads=(1, 3))
    again = groups.recover(matrix @ groups.seed_matrix())
    assert np.array_equal(again.data, matrix.data)
    assert np.array_equal(again.indices, matrix.indices)


def test_finite_differences_of_the_bratu_problem(rng, method):
    laplacian = sp.csr_array(pyamg.gallery.poisson((30, 30)))
    u, step = rng.random(900), 1e-6

    def residual(u):
        return laplacian @ u - np.exp(u)

    groups = derand.color_columns(laplacian, method=method)
    probes = [residual(u + step * s) - residual(u - step * s) for s in groups.seed_matrix().T]
    jacobian = groups.recover(np.column_stack(probes) / (2 * step))
    assert groups.num_colors <= 13
    assert abs(jacobian - (laplacian - sp.diags_array(np.exp(u)))).max() < 1e-7
    with pytest.raises(InputError, match="shape"):
        groups.recover(np.zeros((900, 1)))


@pytest.mark.parametrize(
    "make",
    [
        lambda: sp.diags_array([1.0] * 7, offsets=range(-3, 4), shape=(50_000, 50_000)),
        lambda: pyamg.gallery.poisson((300, 300)),
        lambda: pyamg.gallery.poisson((40, 40, 40)),
        lambda: pyamg.gallery.linear_elasticity((60, 60))[0],
        lambda: sp.random_array((3000, 9000), density=0.004, rng=0),
        lambda: sp.random_array((2000, 700), density=0.1, rng=0),
        lambda: generators.rmat(5000).to_scipy(),
    ],
)
def test_no_more_groups_than_scipy(make):
    matrix = sp.csr_array(make())
    groups = solve_on_all_threads(derand.color_columns, matrix)
    assert groups.num_colors <= group_columns(matrix).max() + 1


@given(graphs(), grains, methods)
def test_aggregates(graph, grain, method):
    with task_size(grain):
        result = solve_on_all_threads(derand.aggregate, graph, method=method, threads=(1, 3))
    assert np.array_equal(result.to_scipy().toarray(), np.eye(result.num_aggregates)[result.labels])


def test_multigrid_converges_with_identical_residuals(method):
    matrix = pyamg.gallery.poisson((150, 150), format="csr")

    def residuals(threads):
        levels, graph = [], matrix
        while graph.shape[0] > 50:
            aggregates = derand.aggregate(graph, method=method, threads=threads)
            levels.append(aggregates.predefined())
            graph = aggregates.to_scipy().T @ abs(graph) @ aggregates.to_scipy()
        smooth = "jacobi", {"weighting": "local"}  # the default starts from a random vector
        solver = pyamg.smoothed_aggregation_solver(matrix, aggregate=levels, smooth=smooth)
        history = []
        solver.solve(np.ones(matrix.shape[0]), tol=1e-8, accel="cg", residuals=history)
        return history

    history = residuals(1)
    assert history == residuals(2)
    assert len(history) < 30
    assert history[-1] < 1e-8 * history[0]


@pytest.mark.parametrize("shape", [(700, 411), (61, 70, 83), (500_000,)])
def test_a_grid_is_coloured_red_and_black(shape):
    result = derand.color(pyamg.gallery.poisson(shape, format="csr"))
    assert result.num_colors == 2
    assert result.stats.span < result.stats.work / 3


def test_the_tetrahedral_mesh_needs_at_most_ten_colours():
    assert derand.color(generators.mesh(70)).num_colors <= 10
