"""Section 3 of the paper."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from zoo import UNSIGNED, defect, grains, graphs, seeds

from derand import Graph, generators
from derand.instances.graph import adjacency_of
from derand.parallel.meter import metered, task_size
from derand.rounding.batched_greedy import batched_greedy
from derand.rounding.coupling import Coupling
from derand.rounding.defective import (
    almost_optimal_coloring,
    defective_schedule,
    linial_coloring,
    mix,
    near_optimal_coloring,
    two_coloring,
)
from derand.rounding.linial import combinatorial_design, design_step, polynomial_step

weighted = graphs(UNSIGNED[:4])
ROUNDOFF = 1e-12


@pytest.fixture(scope="module")
def hard():
    """A weighted clique whose ids agree in the low byte, so that the point 0 is useless."""
    edges = np.column_stack(np.triu_indices(600, 1)) * 256
    weights = np.random.default_rng(0).pareto(2, len(edges))
    return adjacency_of(Graph.from_edges(edges, n=np.max(edges) + 1, weights=weights)).weighted


def test_polynomial_step(hard):
    colors = polynomial_step(Coupling(hard))
    assert 0 <= colors.min() <= colors.max() < 4096
    assert defect(hard, colors) <= 3 / 16


def test_design_sets_meet_in_at_most_three_places():
    design = combinatorial_design()
    members = np.zeros((4096, 64), np.float32)
    np.put_along_axis(members, design.astype(int), 1, axis=1)
    meetings = members @ members.T
    assert (meetings.diagonal() == 8).all()
    assert np.triu(meetings, 1).max() == 3


def test_design_step(hard, rng):
    proper = np.zeros(hard.n, np.int32)
    proper[::256] = rng.permutation(4096)[:600]
    colors = design_step(Coupling(hard), proper)
    assert colors.max() < 64
    assert 0 < defect(hard, colors) <= 3 / 8


def test_parameter_mixing(hard, rng):
    first = rng.integers(5, size=hard.n).astype(np.int32)
    before = defect(hard, first)
    mixed = mix(lambda _: first, design_step)(Coupling(hard))
    assert defect(hard, mixed) <= before + 3 / 8 * (1 - before)


@given(weighted, grains)
def test_linial_and_two_colorings(graph, grain):
    with task_size(grain):
        many, two = (
            linial_coloring(Coupling(adjacency_of(graph).weighted)),
            two_coloring(Coupling(adjacency_of(graph).weighted)),
        )
    assert many.max(initial=0) < 64
    assert defect(adjacency_of(graph).weighted, many) < 1 / 2
    assert set(two) <= {0, 1}
    assert defect(adjacency_of(graph).weighted, two) < 3 / 4


@given(weighted, seeds, grains, st.integers(1, 64), st.integers(1, 50))
def test_batched_greedy(graph, seed, grain, num_colors, classes):
    schedule = np.random.default_rng(seed).integers(classes, size=graph.n).astype(np.int32)
    with task_size(grain):
        colors = batched_greedy(Coupling(adjacency_of(graph).weighted), schedule, num_colors)
    unseen = defect(adjacency_of(graph).weighted, schedule)
    assert colors.max(initial=0) < num_colors
    assert (
        defect(adjacency_of(graph).weighted, colors)
        <= unseen + (1 - unseen) / num_colors + ROUNDOFF
    )


@pytest.mark.parametrize("allowed", [0.1, 0.004, 1e-4, 0])
def test_refinement_reaches_any_defect(hard, allowed):
    assert defect(hard, defective_schedule(Coupling(hard), allowed)) <= allowed


@pytest.mark.parametrize("num_colors", [2, 7, 64])
def test_almost_optimal_coloring(hard, num_colors):
    colors = almost_optimal_coloring(hard, num_colors, 0.001)
    assert colors.max() < num_colors
    assert defect(hard, colors) <= 1 / num_colors + 0.001


@pytest.mark.parametrize("epsilon", [1, 0.9, 0.5, 0.1, 0.031, 0.004, 1e-4, 1e-7, 1e-300])
def test_near_optimal_coloring(hard, epsilon):
    colors = near_optimal_coloring(hard, epsilon)
    assert colors.max() < math.ceil(2 / epsilon)
    assert defect(hard, colors) <= epsilon


def test_work_does_not_depend_on_epsilon():
    csr = adjacency_of(generators.rmat(20_000)).weighted
    for epsilon in (0.5, 1e-2, 1e-5):
        with metered() as meter:
            near_optimal_coloring(csr, epsilon)
        assert meter.work <= 15 * (csr.n + csr.nnz)
