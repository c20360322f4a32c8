"""The one-pass way from a CSR matrix gives what the general way gives."""

import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from zoo import graphs, seeds

import derand
from derand import Graph, InputError
from derand.graphs.adoption import adopt
from derand.graphs.chunks import CHUNK
from derand.graphs.compressed import sorted_lines
from derand.graphs.snapshot import Snapshot, private_copy


def same(first, second):
    first, second = first.to_scipy(), second.to_scipy()
    return all(
        np.array_equal(getattr(first, part), getattr(second, part))
        for part in ("indptr", "indices", "data")
    )


def with_index(matrix, dtype):
    matrix = sp.csr_array(matrix)
    matrix.sum_duplicates()
    matrix.indices, matrix.indptr = matrix.indices.astype(dtype), matrix.indptr.astype(dtype)
    return matrix


def with_diagonal(matrix, rng, share):
    at = np.flatnonzero(rng.random(matrix.shape[0]) < share)
    return matrix + sp.coo_array((np.full(at.size, 3.0), (at, at)), shape=matrix.shape)


@pytest.fixture
def large(rng):
    """Several tasks, rows that are longer than a chunk, and too many values to read at once."""
    upper = sp.triu(derand.generators.rmat(20_000).to_scipy(), format="csr").astype(float)
    upper.data = 1 + rng.random(upper.nnz)
    return sp.csr_array(upper + upper.T)


@given(graphs(), seeds, st.sampled_from([0, 0.5, 0.97, 1]), st.sampled_from([np.int32, np.int64]))
def test_small_matrices(graph, seed, share, index):
    matrix = with_diagonal(2.0 * graph.to_scipy(), np.random.default_rng(seed), share)
    matrix = with_index(matrix, index)
    assert adopt(matrix, False) is not None
    assert same(Graph(matrix), Graph(matrix.tocoo()))


@pytest.mark.parametrize("index", [np.int32, np.int64])
@pytest.mark.parametrize("share", [0, 0.5, 0.9995, 1])
def test_large_matrices(large, rng, share, index):
    matrix = with_index(with_diagonal(large, rng, share), index)
    assert adopt(matrix, False) is not None
    expected = Graph(matrix.tocoo())
    assert same(Graph(matrix), expected)
    assert same(derand.color(matrix).graph, expected)


@pytest.mark.parametrize("reach", [0, 1, 2, 7, 8, 15, 16, 17, 600])
def test_a_chunk_may_end_anywhere_in_a_row(reach):
    """Rows of odd length meet the end of a chunk in turn before, on and after their diagonal."""
    n, offsets = 2 * CHUNK, range(-reach, reach + 1)
    matrix = sp.diags_array([1.0] * len(offsets), offsets=offsets, shape=(n, n), format="csr")
    assert adopt(matrix, False).loops == 1
    assert same(Graph(matrix), Graph(matrix.tocoo()))


@pytest.mark.parametrize("share", [0, 1])
def test_one_entry_without_its_mirror(large, rng, share):
    for entry in rng.integers(large.nnz, size=5):
        matrix = large.copy()
        matrix.data[entry] = 0
        matrix.eliminate_zeros()
        matrix = with_index(with_diagonal(matrix, rng, share), np.int32)
        assert adopt(matrix, False) is None
        assert same(Graph(matrix), Graph(large))


def test_arcs_that_balance_in_every_row_and_column():
    ring = sp.csr_array(np.roll(np.eye(6), 1, axis=1))
    assert Graph(ring).m == 6
    derand.color(ring).verify()


def test_one_value_that_differs_from_its_mirror(large):
    large.data[12_345] = 99
    assert same(Graph(large), Graph(large.tocoo()))
    assert (Graph(large).to_scipy().data > 50).sum() == 2


@pytest.mark.parametrize("value", [-1, 20_000, 2**32 + 5])
@pytest.mark.parametrize("share", [0, 1])
def test_every_index_is_checked(large, rng, share, value):
    matrix = with_index(with_diagonal(large, rng, share), np.int64)
    for entry in [0, matrix.nnz - 1, *rng.integers(matrix.nnz, size=5)]:
        damaged = matrix.copy()
        damaged.indices[entry] = value
        with pytest.raises(InputError):
            derand.maximal_independent_set(damaged)


@pytest.mark.parametrize("solve", [derand.maximal_independent_set, derand.color])
@pytest.mark.parametrize(("decimals", "kind"), [(0, Snapshot), (15, np.ndarray)])
def test_a_result_outlives_its_matrix(large, solve, decimals, kind):
    large.data = large.data.round(decimals)
    assert isinstance(private_copy(large.data), kind)
    result, expected = solve(large), solve(Graph(large))
    large.indices[:], large.indptr[:], large.data[:] = 2**30, -7, 5
    for kept in (result, pickle.loads(pickle.dumps(result))):
        kept.verify()
        assert (kept.summary(), kept.labeled()) == (expected.summary(), expected.labeled())
        assert solve(kept.graph).labeled() == expected.labeled()
        assert same(kept.graph, expected.graph)


@pytest.mark.parametrize("dtype", [bool, np.int8, np.int64, np.float32, np.float64, np.complex128])
@pytest.mark.parametrize("size", [0, 1, 7, 512, 70_001])
def test_a_snapshot_has_every_bit(rng, dtype, size):
    values = np.ones(size, dtype)
    values[size // 3 : size // 2] = 4
    values[size // 2 :: 600] = (rng.random(size) * 100).astype(dtype)[size // 2 :: 600]
    expected, snapshot = values.copy(), Snapshot(values)
    values[:] = 0
    assert snapshot.values().dtype == dtype
    assert snapshot.values().tobytes() == expected.tobytes()


@pytest.mark.parametrize("kind", [sp.csr_array, sp.csc_array])
@pytest.mark.parametrize("index", [np.int32, np.int64])
def test_a_sorted_matrix_of_sets_is_copied(large, kind, index):
    matrix = with_index(kind(large[:5000]), index)
    expected = derand.SetSystem(matrix.tocoo()).to_scipy()
    assert sorted_lines(matrix) is not None
    system = derand.SetSystem(matrix)
    matrix.indices[:], matrix.indptr[:] = 2**30, -7
    assert system.to_scipy().shape == expected.shape
    assert (system.to_scipy() != expected).nnz == 0


def test_every_member_is_checked(large, rng):
    matrix = with_index(large[:15_000], np.int64)
    inside_rows = np.setdiff1d(np.arange(matrix.nnz), matrix.indptr)
    for entry in rng.choice(inside_rows, 10):
        before = matrix.indices[entry - 1]
        for value in [-1, 20_000, 2**32 + matrix.indices[entry], before]:
            damaged = matrix.copy()
            damaged.indices[entry] = value
            assert sorted_lines(damaged) is None
        assert derand.SetSystem(damaged).to_scipy().nnz == matrix.nnz - 1
