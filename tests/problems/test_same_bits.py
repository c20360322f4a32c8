"""At the real task size: valid, and the same answer and stats on 1, 2, 3 and 8 threads."""

import numpy as np
import pytest
from instances import real_graph, real_system
from zoo import GRAPH_PROBLEMS, SHAPES, each_file, solve_on_all_threads

import derand
from derand.instances.graph import adjacency_of


@pytest.mark.parametrize("shape", SHAPES)
def test_hard_shapes(shape, method):
    graph = SHAPES[shape]()
    for solve in GRAPH_PROBLEMS.values():
        solve_on_all_threads(solve, graph, method=method)
    degrees = np.diff(adjacency_of(graph).weighted.indptr)
    lists = [range(v % 3, v % 3 + degree + 1) for v, degree in enumerate(degrees)]
    solve_on_all_threads(derand.list_color, graph, lists, method=method)
    solve_on_all_threads(derand.round_quadratic, degrees / 3, graph, 0.3, method=method)
    solve_on_all_threads(derand.hitting_set, graph.to_scipy(), 0.02, method=method)


@each_file("graphs/")
def test_real_graphs(row, method):
    for solve in GRAPH_PROBLEMS.values():
        solve_on_all_threads(solve, real_graph(row["file"]), method=method)


@each_file("setcover/")
def test_real_set_systems(row, method):
    system = real_system(row["file"])
    solve_on_all_threads(derand.set_cover, system, method=method)
    solve_on_all_threads(derand.min_hitting_set, system, method=method)
    if method == "rounding":
        solve_on_all_threads(derand.fractional_set_cover, system)
