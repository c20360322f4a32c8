import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from zoo import THREADS, grains, seeds

from derand.graphs.csr import Csr
from derand.parallel import kernels
from derand.parallel.meter import metered, task_size
from derand.parallel.row_sweeps import RowSweep
from derand.parallel.rows import entries


def add_up(piece, tally, rows, values, sums):
    for entry in entries(piece):
        tally[0] += values[rows.indices[entry]]
    if piece.last:
        sums[piece.row] = tally[0]


def publish(piece, tally, rows, values, sums):
    if piece.last:
        values[piece.row] = sums[piece.row] % 101


SWEEP = RowSweep(add_up, publish, tallies=1)


def rows_of(lengths, rng):
    indices = rng.integers(lengths.size, size=lengths.sum(), dtype=np.int32)
    return Csr(np.append(0, lengths.cumsum()), indices)


@given(seeds, grains, st.integers(1, 60), st.sampled_from(THREADS))
def test_each_class_sees_what_the_earlier_ones_published(seed, grain, n, threads):
    rng = np.random.default_rng(seed)
    rows = rows_of(rng.choice([0, 1, 3, 16, 700], n), rng)
    order = rng.permutation(n).astype(np.int32)
    starts = np.sort(np.append([0, n], rng.integers(n + 1, size=8)))
    values = rng.integers(100, size=n).astype(float)
    expected = values.copy()
    for members in np.split(order, starts[1:-1]):
        heads = [rows.indices[rows.indptr[row] : rows.indptr[row + 1]] for row in members]
        expected[members] = [expected[row].sum() % 101 for row in heads]
    with task_size(grain), metered(threads):
        SWEEP(rows.rows(order), starts, rows, values, np.zeros(n))
    assert values.tolist() == expected.tolist()


def test_python_issues_a_sweep_of_short_rows_once(monkeypatch):
    rows, launches = rows_of(np.full(500, 3), np.random.default_rng(0)), []
    run_step = kernels.run_step
    monkeypatch.setattr(kernels, "run_step", lambda *step: launches.append(step) or run_step(*step))
    with metered() as meter:
        SWEEP(rows.rows(), np.arange(501), rows, np.ones(500), np.zeros(500))
    assert (len(launches), meter.steps) == (1, 1000)
