import dataclasses

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from instances import real_graph
from zoo import each_file, grains, graphs, methods, seeds, solve_on_all_threads

from derand import Graph, VerificationError, color_edges, generators
from derand.parallel.meter import task_size


def largest_degree(graph):
    return np.diff(graph.to_scipy().indptr).max(initial=0)


@given(graphs(), grains, methods, seeds)
def test_each_class_is_a_matching(graph, grain, method, seed):
    with task_size(grain):
        result = solve_on_all_threads(color_edges, graph, method=method, seed=seed)
    assert result.edges.shape == (graph.m, 2)
    assert (
        result.num_colors
        == result.colors.max(initial=-1) + 1
        <= max(2 * largest_degree(graph) - 1, 0)
    )
    assert all(np.unique(result.edges[ids]).size == 2 * ids.size for ids in result.classes())


@given(graphs(), grains, seeds)
def test_the_search_reaches_vizings_bound(graph, grain, seed):
    with task_size(grain):
        result = color_edges(graph, effort=1, seed=seed)
    result.verify()
    assert largest_degree(graph) == result.lower_bound >= result.num_colors - 1


def _heavy_hex():
    lattice = nx.hexagonal_lattice_graph(20, 20)
    return nx.Graph((end, edge) for edge in lattice.edges for end in edge)


@pytest.mark.parametrize(
    "make", [lambda: nx.grid_graph([60, 60]), lambda: nx.grid_graph([12] * 3), _heavy_hex]
)
def test_lattices_need_no_more_than_their_degree(make, rng):
    matrix = Graph(make()).to_scipy()
    order = rng.permutation(matrix.shape[0])
    graph = Graph(matrix[order][:, order])
    result = color_edges(graph, effort=100)
    result.verify()
    assert color_edges(graph).num_colors > result.num_colors == largest_degree(graph)


@pytest.mark.parametrize("teams", [6, 10, 20, 50])
def test_a_round_robin_of_an_even_number_of_teams_has_no_idle_round(teams):
    assert color_edges(generators.clique(teams), effort=10).num_colors == teams - 1


@each_file("graphs/")
def test_real_graphs(row):
    graph = real_graph(row["file"])
    result = color_edges(graph, effort=100)
    result.verify()
    assert result.num_colors <= largest_degree(graph) + 1


def test_a_star_takes_linear_work(method):
    result = color_edges(generators.star(10**6), method=method)
    assert result.num_colors == 10**6 - 1
    assert result.stats.work < 200 * 10**6


def test_the_papers_colouring_schedules_the_stars():
    graph = generators.random(2**15)
    with task_size(256):
        stats = color_edges(graph, method="rounding").stats
    assert stats.span < stats.work / 64


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"colors": np.array([0, 0, 1])}, "vertex 1 has two edges"),
        ({"colors": np.array([0, 1, 3])}, "no colour from 0 to 2"),
        ({"edges": np.array([[0, 1], [1, 2], [0, 3]])}, r"\(2, 3\) has no colour"),
        (
            {"edges": np.array([[0, 1], [1, 2], [2, 3], [0, 3]]), "colors": np.arange(4) % 2},
            "not in the graph",
        ),
        ({"clique": np.array([0, 2])}, "no vertex in common"),
        ({"lower_bound": 3}, "lower bound"),
    ],
)
def test_a_false_answer_is_refused(change, cause):
    with pytest.raises(VerificationError, match=cause):
        dataclasses.replace(color_edges(generators.path(4), effort=1), **change).verify()


def test_an_answer_file_may_be_in_any_order(command, write):
    file = write("a b\nb c\n")
    assert command("color-edges", file)[1] == "a\tb\t0\nb\tc\t1\n"
    assert command("verify", "color-edges", file, write("c b 0\nb a 1\n", "answer"))[0] == 0
    assert command("verify", "color-edges", file, write("c b 0\nb a 0\n", "answer"))[0] == 1
