import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from zoo import THREADS, as_scipy, grains, graphs, seeds

from derand import generators
from derand.graphs.csr import least_in_rows, multiply, transpose
from derand.instances.graph import adjacency_of
from derand.parallel.arrays import full
from derand.parallel.meter import metered, phase, task_size
from derand.parallel.scan import largest_magnitude, pack, scan, total
from derand.parallel.sort import group_by_key, starts_of_all_keys

sizes = st.integers(0, 3000)


@given(sizes, seeds, grains)
def test_scan_pack_and_reductions_match_numpy(size, seed, grain):
    values = np.random.default_rng(seed).integers(-9, 9, size)
    with task_size(grain):
        assert scan(values).tolist() == [0, *values.cumsum()]
        assert pack(values > 3).tolist() == np.flatnonzero(values > 3).tolist()
        assert total(values) == values.sum()
        assert largest_magnitude(values) == abs(values).max(initial=0)


@given(sizes, seeds, grains, st.sampled_from([1, 2, 255, 257, 5000, 2**31 - 1]))
def test_sort_is_stable(size, seed, grain, key_range):
    keys = np.random.default_rng(seed).integers(key_range, size=size).astype(np.int32)
    with task_size(grain):
        groups = group_by_key(keys, key_range)
    present, counts = np.unique(keys, return_counts=True)
    assert np.array_equal(groups.order, np.argsort(keys, kind="stable"))
    assert np.array_equal(groups.keys, present)
    assert np.array_equal(np.diff(groups.starts), counts)
    if key_range <= 5000:
        starts = starts_of_all_keys(groups, key_range)
        assert np.array_equal(np.diff(starts), np.bincount(keys, minlength=key_range))


def test_sort_has_linear_work_and_short_tasks(rng):
    def cost(size):
        with metered() as meter:
            group_by_key(rng.integers(20, size=size).astype(np.int32), 20)
        return meter.stats()

    small, large = cost(2**16), cost(2**20)
    assert large.work <= 16.1 * small.work
    assert large.span <= 2 * small.span


def test_float_sums_have_the_same_bits_on_any_threads(rng):
    values, sums = rng.normal(size=300_000) * 10.0 ** rng.integers(-8, 8, 300_000), set()
    for threads in THREADS:
        with metered(threads):
            sums.add((total(values), scan(values).tobytes()))
    assert len(sums) == 1


@given(graphs(), seeds, grains)
def test_row_kernels_match_scipy_however_rows_are_split(graph, seed, grain):
    csr, vector = (
        adjacency_of(graph).weighted,
        np.random.default_rng(seed).integers(1, 99, graph.n).astype(float),
    )
    dense = as_scipy(csr).toarray()
    with task_size(grain):
        assert np.array_equal(multiply(csr, vector), dense @ vector)
        assert np.array_equal(transpose(csr, csr.n).indices, csr.indices)
        least = np.where(dense, vector, np.inf).min(axis=1, initial=np.inf)
        assert np.array_equal(least_in_rows(csr, vector), least)


def test_one_long_row_does_not_set_the_span():
    star = adjacency_of(generators.star(1_000_000)).weighted
    with metered() as meter:
        assert multiply(star)[0] == 999_999
    assert meter.stats().work >= star.nnz
    assert meter.stats().span < 4 * meter.grain


def test_meter_counts_work_steps_span_and_phases():
    with task_size(100), metered() as meter:
        full(250, 0, np.int32)
        with phase("inner"):
            full(30, 0, np.int32)
    stats = meter.stats()
    assert (stats.work, stats.steps, stats.span) == (280, 2, 130)
    assert stats.phases == {"other": 250, "inner": 30}


def test_a_failing_block_leaves_no_meter_behind():
    with metered() as outer:
        with pytest.raises(KeyError), metered():
            raise KeyError
        full(5, 0, np.int32)
    assert outer.work == 5
