"""Graphs of who is near whom, for `method="rounding"`, which needs every conflict as an edge."""

from typing import Any

import numpy as np

from derand.graphs.csr import Csr, as_truths, closed_neighborhoods, from_scipy
from derand.graphs.symmetric import without_loops
from derand.memory import require_memory
from derand.parallel.meter import current_meter, phase

#: An entry of a product while SciPy forms it, and of a graph while the paper's algorithm runs.
_BYTES_TO_BUILD, _BYTES_TO_SOLVE = 16, 40

_ADVICE = "method='auto' does not build that graph"


@phase("products")
def _product(left: Any, right: Any) -> Any:
    visits = left @ np.diff(right.indptr).astype(float)
    most = np.minimum(visits, right.shape[1]).sum()
    require_memory(most * _BYTES_TO_BUILD, f"up to {most / 2:,.0f} conflicts", _ADVICE)
    current_meter().charge_sequential(left.nnz + visits.sum())
    return left @ right


@phase("products")
def _as_graph(matrix: Any) -> Csr:
    require_memory(matrix.nnz * _BYTES_TO_SOLVE, f"{matrix.nnz // 2:,} conflicts", _ADVICE)
    matrix.sort_indices()
    current_meter().charge_sequential(matrix.nnz)
    return without_loops(from_scipy(matrix))


def sharing_a_net(nets_of: Csr, members: Csr) -> Csr:
    """The rows of `nets_of` as vertices, adjacent if they meet. `members` is its transpose."""
    return _as_graph(_product(as_truths(nets_of, members.n), as_truths(members, nets_of.n)))


def power(graph: Csr, distance: int) -> Csr:
    """The graph that joins vertices at most `distance` apart."""
    near = one_step = as_truths(closed_neighborhoods(graph), graph.n)
    for _ in range(distance - 1):
        near, known = _product(near, one_step), near.nnz
        if near.nnz == known:
            break
    return _as_graph(near)
