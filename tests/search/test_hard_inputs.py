"""Each strategy for hard inputs, on a small input of the family that it is there for."""

from itertools import islice

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.spatial.distance import pdist, squareform

import derand
from derand import generators
from derand.instances.graph import adjacency_of
from derand.parallel.meter import current_meter, metered
from derand.search.driver import UNIT_BASE
from derand.search.record import Record
from derand.search.strategies import Turns, in_turns, switched_off, while_gaining
from derand.solvers.coloring.search.guided import Guided
from derand.solvers.cuts.recombination import recombined
from derand.verify.precision import COUNTS


def random_dense(n):
    return np.triu(np.random.default_rng(1).random((n, n)) < 0.5, 1)


def geometric(n):
    return squareform(pdist(np.random.default_rng(1).random((n, 2))) < 0.5)


def spin_glass(side):
    ring = sp.eye_array(side, k=1) + sp.eye_array(side, k=side - 1)
    torus = sp.csr_array(sp.kronsum(ring, ring))
    torus.data = np.random.default_rng(1).integers(-1000, 1000, torus.nnz) * 1.0
    return torus + torus.T


def with_and_without(strategy, solve, data, effort):
    found = solve(data, effort=effort, threads=2)
    found.verify()
    assert solve(data, effort=effort, threads=1).labeled() == found.labeled()
    with switched_off(strategy):
        return found, solve(data, effort=effort)


@pytest.mark.parametrize(
    ("strategy", "make"), [("evolution", random_dense), ("tabu evictions", geometric)]
)
def test_the_searches_with_tables_save_colours(strategy, make):
    found, other = with_and_without(strategy, derand.color, make(500), 400)
    assert found.num_colors < other.num_colors


def test_a_network_is_left_to_partial_colouring():
    found = derand.color(generators.rmat(8000, 120_000), effort=200)
    shares = {name: account.work for name, account in found.stats.strategies.items()}
    assert not found.optimal
    assert shares["partial colouring"] > found.stats.work / 2


def test_a_short_search_of_a_mesh_goes_to_annealing():
    found = derand.maximal_independent_set(generators.mesh(40), effort=10)
    work = {name: account.work for name, account in found.stats.strategies.items()}
    helpers = work.get("recombination", 0) + work.get("iterated local search", 0)
    assert helpers < work["annealing"] / 4


def test_fines_find_a_smaller_dominating_set_than_row_weighting():
    graph = generators.random(8000, 48_000)
    found, other = with_and_without("annealing", derand.dominating_set, graph, 60)
    assert found.cost < 0.98 * other.cost


def test_fines_follow_the_costs():
    graph = generators.random(30_000, 120_000)
    costs = np.random.default_rng(1).integers(1, 20, graph.n)
    found = derand.dominating_set(graph, costs=costs, effort=30)
    found.verify()
    assert found.cost < 0.97 * derand.dominating_set(graph, costs=costs).cost


def test_cluster_moves_find_a_heavier_cut_in_a_lattice():
    found, other = with_and_without("recombination", derand.max_cut, spin_glass(40), 30)
    assert found.weight > other.weight


@pytest.mark.parametrize("is_swapped", [False, True])
def test_a_recombined_cut_has_the_better_regions_of_both(is_swapped):
    path, alternating = generators.path(30), np.arange(30) % 2 == 0
    best, other = alternating.copy(), alternating.copy()
    best[3:8] ^= True
    other[20:25] ^= True
    child = recombined(adjacency_of(path).weighted, best, other ^ is_swapped)
    assert (child[1:] != child[:-1]).all()


def test_the_work_goes_to_the_search_that_gains():
    record, turns = Record(None, 0, maximizes=True, precision=COUNTS), [0, 0]

    def search(gains):
        while True:
            current_meter().charge_sequential(UNIT_BASE)
            turns[gains] += 1
            record.offer(None, record.value + gains)
            yield None

    with metered():
        both = in_turns([while_gaining(Turns(search(gains), 1), record, 0) for gains in (0, 1)])
        for _ in range(5000):
            next(both)
    assert 100 < turns[0] < turns[1] / 5


def queens(side):
    row, file = np.divmod(np.arange(side**2), side)
    return sum(line[:, None] == line for line in (row, file, row + file, row - file)) > 0


@pytest.mark.parametrize(("side", "fewest"), [(8, 9), (9, 10), (10, 12)])
def test_guided_search_gets_past_the_dead_ends_of_descent(side, fewest):
    graph = derand.Graph(queens(side))
    first, rows = derand.color(graph), adjacency_of(graph).pattern
    search = Guided(rows, np.array(first.colors), first.num_colors, 0)
    for palette in range(first.num_colors - 1, fewest - 1, -1):
        assert len(list(islice(search.narrow_to(palette), 200))) < 200
    tails, heads = graph.to_scipy().nonzero()
    assert search.colors.max() < fewest
    assert (search.colors[tails] != search.colors[heads]).all()
