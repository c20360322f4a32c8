"""Plain sequential greedy in Numba: the yardstick for quality, and a peer for speed."""

import numba
import numpy as np


@numba.njit(cache=True)
def independent_set(indptr: np.ndarray, indices: np.ndarray, order: np.ndarray) -> np.ndarray:
    blocked = np.zeros(order.size, np.bool_)
    for v in order:
        if not blocked[v]:
            for entry in range(indptr[v], indptr[v + 1]):
                blocked[indices[entry]] = True
    return np.flatnonzero(~blocked)


@numba.njit(cache=True)
def coloring(indptr: np.ndarray, indices: np.ndarray, order: np.ndarray) -> np.ndarray:
    colors = np.full(order.size, -1, np.int32)
    seen_by = np.full(order.size + 1, -1, np.int32)
    for v in order:
        for entry in range(indptr[v], indptr[v + 1]):
            seen_by[colors[indices[entry]] + 1] = v
        color = 0
        while seen_by[color + 1] == v:
            color += 1
        colors[v] = color
    return colors


@numba.njit(cache=True)
def matching(indptr: np.ndarray, indices: np.ndarray) -> np.ndarray:
    mate = np.full(indptr.size - 1, -1, np.int32)
    for v in range(mate.size):
        if mate[v] < 0:
            for entry in range(indptr[v], indptr[v + 1]):
                if mate[indices[entry]] < 0:
                    mate[v], mate[indices[entry]] = indices[entry], v
                    break
    return mate


@numba.njit(cache=True)
def set_cover(indptr: np.ndarray, indices: np.ndarray, elements: int) -> np.ndarray:
    """Lazy greedy for unit costs, with a linked list for each size. Redundant sets stay."""
    sizes = np.diff(indptr)
    heads, following = np.full(sizes.max() + 1, -1, np.int32), np.empty(sizes.size, np.int32)
    for s in range(sizes.size - 1, -1, -1):
        following[s], heads[sizes[s]] = heads[sizes[s]], s
    uncovered, chosen = np.ones(elements, np.bool_), np.zeros(sizes.size, np.bool_)
    for size in range(heads.size - 1, 0, -1):
        while heads[size] >= 0:
            s, count = heads[size], 0
            heads[size] = following[s]
            for entry in range(indptr[s], indptr[s + 1]):
                count += uncovered[indices[entry]]
            if count < size:
                following[s], heads[count] = heads[count], s
                continue
            chosen[s] = True
            for entry in range(indptr[s], indptr[s + 1]):
                uncovered[indices[entry]] = False
    return np.flatnonzero(chosen)
