import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from zoo import as_csr, as_scipy, grains, seeds, systems

from derand.graphs.extractor import Extractor
from derand.instances.set_system import membership_of
from derand.parallel.meter import metered, task_size


def ids(values):
    return np.asarray(values, np.int32)


@given(systems(), seeds, grains, st.booleans())
def test_extractor_matches_a_naive_model(system, seed, grain, with_bonus):
    rng, live = np.random.default_rng(seed), system.to_scipy().toarray()
    rows, columns = live.shape
    bonus = ids(rng.integers(4, size=rows) * with_bonus)
    with task_size(grain):
        extractor = Extractor(
            membership_of(system).members, columns, bonus if with_bonus else bonus[:0]
        )
        while live.any():
            sizes = live.sum(axis=1)
            levels = np.where(sizes > 0, np.frexp(sizes)[1] + bonus, 0)
            top = extractor.query()
            assert sorted(top.ids) == np.flatnonzero(levels == levels.max()).tolist()
            assert extractor.level == levels.max()
            assert np.array_equal(as_scipy(top.matrix, columns).toarray(), live[top.ids])
            gone_rows = ids(rng.integers(rows, size=rng.integers(2)))
            gone_columns = ids(rng.integers(columns, size=rng.integers(4)))
            extractor.remove_rows(gone_rows)
            extractor.remove_columns(gone_columns)
            live[gone_rows], live[:, gone_columns] = 0, 0
        assert extractor.query() is None


@pytest.mark.parametrize("width", [256, 4096])
@pytest.mark.parametrize("pace", ["a level at a time", "all at once"])
def test_sinking_rows_cost_linear_work(width, pace):
    """Many rows sink unreported below one leader, which forces a query at every level."""
    matrix = np.zeros((201, 2 * width), bool)
    matrix[0, width:], matrix[1:, :width] = True, True
    csr, answers = as_csr(matrix), 0
    with metered() as meter:
        extractor = Extractor(csr, 2 * width)
        size = width
        while size > 2:
            sunk = 1 if pace == "all at once" else size // 2
            extractor.remove_columns(ids(np.arange(sunk, min(size, width))))
            for _ in range(3):
                top = extractor.query()
                assert top.ids.tolist() == [0]
                answers += top.matrix.nnz
            size //= 2
            extractor.remove_columns(ids(np.arange(width + size, width + 2 * size)))
    assert meter.work <= 16 * (csr.nnz + answers)
