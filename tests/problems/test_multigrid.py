import numpy as np
import pyamg
import pytest
import scipy.sparse as sp

from derand import InputError, aggregate_levels

POISSON = pyamg.gallery.poisson((22, 22), format="csr")


def with_boundary(*, zeros_are_stored):
    """The 84 rows and columns on the grid's rim become those of the identity."""
    inside = np.pad(np.ones((20, 20)), 1).ravel()
    matrix = POISSON.tocoo(copy=True)
    matrix.data = np.where(
        matrix.row == matrix.col,
        np.where(inside, 4, 1)[matrix.row],
        -inside[matrix.row] * inside[matrix.col],
    )
    matrix = matrix.tocsr()
    if not zeros_are_stored:
        matrix.eliminate_zeros()
    return matrix


SYSTEMS = {
    "boundary": with_boundary(zeros_are_stored=False),
    "boundary with stored zeros": with_boundary(zeros_are_stored=True),
    "large scale": POISSON * 2e11,
    "small scale": POISSON * 1e-15,
    "many components": sp.block_diag([pyamg.gallery.poisson((3,))] * 200, "csr"),
    "diagonal": sp.eye_array(200, format="csr") * 2,
    "tiny": pyamg.gallery.poisson((3,), format="csr"),
    "blocks": pyamg.gallery.linear_elasticity((12, 12))[0],
}


@pytest.mark.parametrize("build", [pyamg.smoothed_aggregation_solver, pyamg.rootnode_solver])
@pytest.mark.parametrize("matrix", SYSTEMS.values(), ids=SYSTEMS)
def test_pyamg_converges(matrix, build):
    np.random.seed(0)  # PyAMG estimates spectral radii from a random vector
    solver, residuals = build(matrix, aggregate=aggregate_levels(matrix)), []
    ones = np.ones(matrix.shape[0])
    found = solver.solve(matrix @ ones, tol=1e-10, accel="cg", residuals=residuals)
    assert np.allclose(found, ones)
    assert len(residuals) <= 30
    assert solver.levels[-1].A.shape[0] <= 20


def test_only_the_places_of_the_non_zeros_count():
    def pattern(matrix):
        return [level["AggOp"].toarray().tolist() for _, level in aggregate_levels(matrix)]

    assert pattern(POISSON * 1e300) == pattern(POISSON * 1e-300) == pattern(POISSON.toarray())
    assert pattern(SYSTEMS["boundary"]) == pattern(SYSTEMS["boundary with stored zeros"])
    assert sum(not any(row) for row in pattern(SYSTEMS["boundary"])[0]) == 84


def test_roots_lie_in_their_aggregates_and_levels_stop_where_asked():
    levels = [level for _, level in aggregate_levels(POISSON, max_coarse=30)]
    assert levels[-1]["AggOp"].shape[0] > 30 >= levels[-1]["AggOp"].shape[1]
    for level in levels:
        assert np.array_equal(
            level["AggOp"][level["Cnodes"]].toarray(), np.eye(level["Cnodes"].size)
        )
    with pytest.raises(InputError, match="square"):
        aggregate_levels(np.ones((2, 3)))
