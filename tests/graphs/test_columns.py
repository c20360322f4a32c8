import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from zoo import grains, seeds

from derand.graphs import columns
from derand.graphs.csr import from_scipy
from derand.parallel.meter import metered, task_size


@given(st.integers(1, 200), seeds, grains)
def test_columns_in_one_row_or_none_match_scipy(width, seed, grain):
    rng = np.random.default_rng(seed)
    dense = rng.random((12, width)) < 0.2
    matrix, ids = from_scipy(sp.csr_array(dense)), rng.permutation(12)[: seed % 13].astype(np.int32)
    counts = dense[ids].sum(axis=0)
    with task_size(grain):
        assert np.array_equal(columns.is_in_one_row(matrix, ids, width), counts == 1)
        assert np.array_equal(columns.is_in_no_row(matrix, ids, width), counts == 0)
        unused = columns.columns_not_in(matrix, None, width)
    assert np.array_equal(unused, np.flatnonzero(~dense.any(axis=0)))


@pytest.mark.parametrize("bitmaps", [1, 2, columns.MOST_BITMAPS])
def test_no_mark_is_lost_between_workers(bitmaps, monkeypatch, rng):
    monkeypatch.setattr(columns, "MOST_BITMAPS", bitmaps)
    width = 1_000_003
    indices = rng.integers(width, size=2_000_000, dtype=np.int32)
    matrix = from_scipy(sp.csr_array((indices, indices, np.arange(0, indices.size + 1, 2))))
    ids, stats = np.arange(matrix.n, dtype=np.int32), set()
    expected = np.bincount(indices, minlength=width) == 1
    for threads in (1, 2, 4):
        with metered(threads) as meter:
            assert np.array_equal(columns.is_in_one_row(matrix, ids, width), expected)
        stats.add(meter.stats())
    assert len(stats) == 1
