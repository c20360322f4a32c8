"""Checkers for the certificates that bound an optimum."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from derand.errors import VerificationError
from derand.verify.common import Array, agrees, as_mask, name, one_for_each, refuse_any, unit_for


def _whole_numbers(certificate: Array | None, what: str) -> Array:
    if certificate is None:
        raise VerificationError(f"the bound comes without its {what}", None)
    refuse_any(certificate != np.rint(certificate), lambda _: f"its {what} must be whole numbers")
    return np.clip(certificate, -2, 2**62).astype(np.int64)


def within_distance(graph: Any, distance: int) -> Any:
    """The graph that joins vertices at most so far apart."""
    if distance == 1:
        return graph
    near = step = sp.csr_array(graph + sp.eye_array(graph.shape[0]), dtype=bool)
    for _ in range(distance - 1):
        near, known = near @ step, near.nnz
        if near.nnz == known:
            break
    return sp.csr_array(sp.triu(near, 1) + sp.tril(near, -1))


def verify_clique_cover(
    graph: Any,
    cliques: Array | None,
    bound: float,
    required: Array,
    weights: Array,
    labels: Array | None,
) -> None:
    """No independent set that holds the vertices `required` weighs more than `bound`."""
    n, cliques = graph.shape[0], _whole_numbers(cliques, "cliques")
    one_for_each(cliques, n, "clique numbers")
    is_covered, may_be_left = cliques >= 0, np.zeros(n, bool)
    may_be_left[graph[required].indices] = True
    refuse_any(~is_covered & ~may_be_left, lambda v: f"vertex {name(labels, v)} is in no clique")
    _, numbers, sizes = np.unique(cliques, return_inverse=True, return_counts=True)
    tails = np.repeat(np.arange(n, dtype=np.int32), np.diff(graph.indptr))
    inside = np.bincount(tails[numbers[tails] == numbers[graph.indices]], minlength=n)
    refuse_any(
        is_covered & (inside != sizes[numbers] - 1),
        lambda v: f"vertex {name(labels, v)} is not next to all others of its clique",
    )
    weights = weights if weights.size else np.ones(n)
    unit, heaviest = unit_for(weights), np.zeros(sizes.size)
    np.maximum.at(heaviest, numbers[is_covered], weights[is_covered] / unit)
    agrees(bound, heaviest.sum(), heaviest.sum(), "the upper bound", unit)


def verify_clique(
    rows: Any, clique: Array | None, bound: float, labels: Array | None, *, by_nets: bool
) -> None:
    """With `by_nets`, two columns of `rows` conflict if they share a row."""
    clique = _whole_numbers(clique, "clique")
    as_mask(clique, rows.shape[1], "vertex", labels)
    agrees(bound, clique.size, 0, "the lower bound")
    part = sp.csr_array(rows[:, clique], dtype=bool)
    if by_nets and np.diff(part.indptr).max(initial=0) == clique.size:
        return  # one row holds them all, and may be far too long to square
    among = sp.csr_array(part.T @ part) if by_nets else part[clique]
    rivals = np.diff(among.indptr) - among.diagonal()
    for vertex in clique[rivals < clique.size - 1][:1].tolist():
        message = f"{name(labels, vertex)} does not conflict with all others of the clique"
        raise VerificationError(message, vertex)


def verify_barrier(graph: Any, barrier: Array | None, bound: float, labels: Array | None) -> None:
    """Tutte and Berge: of the odd components that `barrier` leaves, all but one for each of its
    vertices have an unmatched vertex."""
    n, barrier = graph.shape[0], _whole_numbers(barrier, "barrier")
    rest = np.flatnonzero(~as_mask(barrier, n, "vertex", labels))
    _, components = connected_components(graph[rest][:, rest], directed=False)
    proven = (n + barrier.size - np.count_nonzero(np.bincount(components) % 2)) // 2
    if bound < proven:
        message = f"the upper bound is given as {bound:.10g}, but its barrier proves only {proven}"
        raise VerificationError(message, (bound, proven))
