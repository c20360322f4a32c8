"""The ways around the schedule: one task for a small graph, and blocks for a dense one."""

import numpy as np
import pytest

import derand
from derand import generators
from derand.parallel.meter import task_size


def dense(n, density):
    upper = np.triu(np.random.default_rng(n).random((n, n)) < density, 1)
    return upper | upper.T


def first_fit(matrix):
    colors = np.full(len(matrix), -1)
    for vertex in np.argsort(-matrix.sum(axis=1), kind="stable"):
        colors[vertex] = min(set(range(len(matrix))) - set(colors[matrix[vertex]].tolist()))
    return colors


@pytest.mark.parametrize(
    "solve", [derand.maximal_independent_set, derand.maximal_matching, derand.color]
)
@pytest.mark.parametrize(
    "graph", [generators.rmat(3000), generators.mesh(12), generators.random(50, 20)], ids=repr
)
def test_one_task_gives_the_answer_of_the_schedule(solve, graph, monkeypatch):
    alone = solve(graph)
    monkeypatch.setattr("derand.greedy.alone._MOST_GRAINS", 0)
    scheduled = solve(graph)
    assert alone.stats.steps == 1 < scheduled.stats.steps
    assert alone.labeled() == scheduled.labeled()


@pytest.mark.parametrize(("n", "density"), [(130, 1), (333, 0.5), (700, 0.15), (256, 0.9)])
@pytest.mark.parametrize("threads", [1, 2])
def test_blocks_give_the_colours_of_first_fit(n, density, threads):
    matrix = dense(n, density)
    with task_size(256):
        found = derand.color(matrix, threads=threads)
    assert not found.stats.handed_over
    assert np.array_equal(found.colors, first_fit(matrix))


@pytest.mark.parametrize(("n", "density"), [(2900, 1), (4000, 0.5)])
def test_a_dense_graph_keeps_many_cores_busy(n, density):
    stats = derand.color(dense(n, density)).stats
    assert stats.work >= 16 * stats.span


def test_blocks_hand_over_when_the_budget_is_spent():
    with task_size(256):
        found = derand.color(dense(600, 0.5), budget=0.05)
    found.verify()
    assert 0 < found.stats.handed_over < 600
