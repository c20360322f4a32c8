import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from hypothesis import given
from zoo import GRAPH_PROBLEMS, grains, seeds

import derand
from derand import Graph, InputError
from derand.instances.graph import adjacency_of
from derand.parallel.meter import task_size

ARCS = np.array([[0, 2, 0, 0], [4, 9, 0, 1], [0, 0, 0, 0], [5, 0, 0, 0]])
EDGES = np.array([[0, 3, 0, 5], [3, 0, 0, 1], [0, 0, 0, 0], [5, 1, 0, 0]])


def dense(graph):
    return graph.to_scipy().toarray()


@pytest.mark.parametrize("format", ["csr", "csc", "coo", "bsr", "dia", "dok", "lil"])
@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("dtype", [np.int8, np.uint64, np.float32, np.longdouble, np.complex128])
def test_every_sparse_format(format, kind, dtype):
    for given_ in (ARCS, EDGES):
        matrix = getattr(sp, f"coo_{kind}")(given_.astype(dtype))
        matrix = matrix.tobsr((1, 1)) if format == "bsr" else matrix.asformat(format)
        assert np.array_equal(dense(Graph(matrix)), EDGES)


@pytest.mark.parametrize("index", [np.int32, np.int64])
@pytest.mark.parametrize("assume", [False, True])
def test_read_only_and_memory_mapped_arrays(tmp_path, index, assume):
    matrix = sp.csr_array(EDGES.astype(float))
    for name in ("indptr", "indices", "data"):
        values = getattr(matrix, name)
        np.save(tmp_path / name, values if name == "data" else values.astype(index))
        setattr(matrix, name, np.load(tmp_path / f"{name}.npy", mmap_mode="r"))
    graph = Graph(matrix, assume_symmetric=assume)
    assert np.array_equal(dense(graph), EDGES)
    derand.color(graph).verify()
    derand.max_cut(graph).verify()


@given(seeds, grains)
def test_unsorted_and_repeated_entries_follow_the_stated_rule(seed, grain):
    rng = np.random.default_rng(seed)
    rows, columns, values = np.sort(rng.integers(8, size=40)), *rng.integers(8, size=(2, 40))
    matrix = sp.csr_array((values, columns, np.searchsorted(rows, range(9))), shape=(8, 8))
    before = matrix.indices.copy(), matrix.data.copy()
    sums, stored = np.zeros((8, 8)), np.zeros((8, 8))
    np.add.at(sums, (rows, columns), values)
    stored[rows, columns] = rows != columns
    with task_size(grain):
        graph = Graph(matrix)
    sums *= stored
    assert np.array_equal(dense(graph), (sums + sums.T) / np.maximum(stored + stored.T, 1))
    assert 2 * graph.m == np.count_nonzero(stored + stored.T)
    assert np.array_equal(before, (matrix.indices, matrix.data))


def test_the_order_of_entries_does_not_change_a_bit(rng):
    edges, weights = rng.integers(30, size=(3000, 2)), rng.normal(size=3000)
    shuffle = rng.permutation(3000)
    first = Graph.from_edges(edges, weights=weights)
    second = Graph.from_edges(edges[shuffle], weights=weights[shuffle])
    assert np.array_equal(dense(first), dense(second))


@pytest.mark.parametrize("problem", GRAPH_PROBLEMS)
@pytest.mark.parametrize("matrix", [np.zeros((0, 0)), np.ones((1, 1)), np.zeros((5, 5))])
def test_graphs_without_edges(problem, matrix, method):
    for data in (matrix, sp.csr_array(matrix)):
        assert Graph(data).m == 0
        GRAPH_PROBLEMS[problem](Graph(data), method=method).verify()


def test_a_single_arc_is_an_edge(method):
    colors = derand.color(sp.csr_array([[0, 1], [0, 0]]), method=method).colors
    assert colors[0] != colors[1]


@pytest.mark.parametrize("indices", [[1], [1, 0]])
def test_a_stored_zero_is_an_edge_and_stays_stored(indices):
    matrix = sp.csr_array((np.zeros(len(indices)), indices, [0, 1, len(indices)]), shape=(2, 2))
    assert derand.color(matrix).num_colors == 2
    assert matrix.nnz == len(indices)


def test_a_graph_does_not_follow_later_changes_to_the_matrix():
    matrix = sp.csr_array(EDGES.astype(float))
    graph = Graph(matrix)
    matrix.indices[:], matrix.data[:] = 0, 7
    assert np.array_equal(dense(graph), EDGES)


def test_assume_symmetric_shares_memory_but_is_not_blind():
    matrix = sp.csr_array(EDGES.astype(float))
    assert np.shares_memory(
        adjacency_of(Graph(matrix, assume_symmetric=True)).weighted.indices, matrix.indices
    )
    with pytest.raises(InputError, match="not symmetric"):
        Graph(sp.csr_array(ARCS), assume_symmetric=True)


@pytest.mark.parametrize(
    ("edges", "options", "cause"),
    [
        ([(0, -1)], {}, "ids start at 0"),
        ([(0, 5)], {"n": 5}, "below 5"),
        ([(0, 2**40)], {}, "must be below"),
        ([(0, 10**30)], {}, "must be below"),
        ([(0, 1.5)], {}, "not a whole number"),
        ([(0, np.nan)], {}, "not a whole number"),
        ([(0, np.inf)], {}, "must be below"),
        ([("a", None)], {}, "missing value"),
        ([("a", ["b"])], {}, "hashable"),
        ([(0, 1, 2)], {}, "pair"),
        (np.zeros((2, 3)), {}, r"shape \(m, 2\)"),
        ([(0, 1)], {"weights": [np.nan]}, "not finite"),
        ([(0, 1)], {"weights": [np.inf]}, "not finite"),
        ([(0, 1)], {"weights": [1, 2]}, "1 entries"),
        ([(0, 1)] * 3, {"weights": [1e308] * 3}, "more than a float"),
        ([(0, 1)], {"n": -1}, "whole number"),
    ],
)
def test_bad_edges_are_refused(edges, options, cause):
    with pytest.raises(InputError, match=cause):
        Graph.from_edges(edges, **options)


@pytest.mark.parametrize("assume", [False, True])
@pytest.mark.parametrize(
    ("array", "value"),
    [("indices", 4), ("indices", -1), ("indptr", 99), ("indptr", -3), ("data", np.nan)],
)
def test_damaged_matrices_are_refused(assume, array, value):
    for at in range(5):
        matrix = sp.csr_array(EDGES.astype(float))
        getattr(matrix, array)[at] = value
        with pytest.raises(InputError):
            Graph(matrix, assume_symmetric=assume)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(np.ones((2, 3)), "SetSystem"), (np.ones(3), "2 dimensions"), ("g.txt", "read_graph")],
)
def test_other_things_get_advice(data, cause):
    with pytest.raises(InputError, match=cause):
        Graph(data)


def test_whole_floats_are_ids():
    assert Graph.from_edges(np.array([[0.0, 3.0]])).n == 4


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("names", [[0, 1, 2], ["NA", "007", "7"]])
def test_tables(frame, names):
    a, b, c = names
    graph = Graph(frame({"Weight": [2, 3], "Target": [b, c], "note": ["", ""], "Source": [a, b]}))
    at = [graph.labels.tolist().index(name) for name in names]
    assert dense(graph)[np.ix_(at, at)].tolist() == [[0, 2, 0], [2, 0, 3], [0, 3, 0]]
    with pytest.raises(InputError, match="missing value"):
        Graph(frame({"source": [a, None], "target": [b, c]}))


def test_pandas_columns_of_other_kinds():
    frame = pd.DataFrame({"u": pd.Categorical(["a", "b"]), "v": pd.Categorical(["b", "c"])})
    assert Graph(frame).labels.tolist() == ["a", "b", "c"]
    assert Graph(pd.DataFrame({"u": [(0, 0), 1], "v": ["x", (0, 0)]})).m == 2
    assert Graph(frame.iloc[:0]).n == 0


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_graphs_keep_their_labels(kind):
    labels = [(0, 1), "x", frozenset({1}), -7, 2.5]
    network = kind()
    network.add_nodes_from(labels)
    nx.add_path(network, labels[:4], weight=2)
    network.add_edge("x", "x")
    graph = Graph(network)
    assert (graph.labels.tolist(), graph.m) == (labels, 3)
    assert set(graph.to_scipy().data) == {2}
    colors = derand.color(network).labeled()
    assert all(colors[u] != colors[v] for u, v in network.edges() if u != v)
