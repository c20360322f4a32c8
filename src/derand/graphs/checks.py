"""The gate for numbers that come from outside. Kernels trust what has passed through here."""

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np
import scipy.sparse as sp

from derand.errors import InputError
from derand.graphs.labels import ids_of, in_label_order
from derand.parallel.typing import MAX_ID, Array, Floats, Ids


def _as_array(values: Any, name: str) -> Array:
    try:
        array = np.asarray(values)
        if array.dtype == object and all(isinstance(x, numbers.Number) for x in array.flat):
            array = array.astype(np.float64)
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be real numbers, not {array.dtype}")
    return array


def _refuse_first(bad: Array, values: Array, name: str, problem: str) -> None:
    if bad.any():
        where = np.unravel_index(bad.argmax(), bad.shape)
        raise InputError(f"{name}[{', '.join(map(str, where))}] is {values[where]}, {problem}")


def checked_count(value: Any, name: str, most: int = MAX_ID) -> int:
    if not isinstance(value, numbers.Integral) or not 0 <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from 0 to {most:,}, not {value!r}")
    return int(value)


def checked_ids(values: Any, name: str, count: int = MAX_ID) -> Ids:
    """Whole numbers in `range(count)`, as 32-bit integers of the same shape."""
    ids = _as_array(values, name)
    if ids.dtype.kind == "f":
        _refuse_first(~(ids == np.floor(ids)), ids, name, "which is not a whole number")
    if ids.size and not 0 <= ids.min().item() <= ids.max().item() < count:
        _refuse_first(ids < 0, ids, name, "but ids start at 0")
        _refuse_first(
            ids.astype(np.float64) >= count, ids, name, f"but ids must be below {count:,}"
        )
    return np.ascontiguousarray(ids, np.int32)


def checked_reals(
    values: Any, name: str, count: int, low: float = -np.inf, high: float = np.inf
) -> Floats:
    """`count` finite floats in `[low, high]`, as a copy. One number stands for `count` of it."""
    given = _as_array(values, name)
    if given.shape not in ((), (count,)):
        raise InputError(f"{name} must have {count:,} entries, but has the shape {given.shape}")
    with np.errstate(over="ignore"):
        reals = np.atleast_1d(given).astype(np.float64)
    _refuse_first(~np.isfinite(reals), reals, name, "which is not finite")
    _refuse_first(reals < low, reals, name, f"but must be at least {low:g}")
    _refuse_first(reals > high, reals, name, f"but must be at most {high:g}")
    return reals if given.ndim else np.full(count, reals[0])


def checked_costs(costs: Any, labels: Array) -> Floats:
    """A cost for each of `labels`, from an array, a dict by label, one number, or `None` for 1."""
    given = 1 if costs is None else in_label_order(costs, labels, "costs")
    checked = checked_reals(given, "costs", labels.size, low=0)
    return np.abs(checked, out=checked)  # no -0.0


def checked_vertices(vertices: Any, labels: Array, name: str) -> Ids:
    """Sorted ids, from an array of numbers or a mask, or from any other iterable of labels."""
    if isinstance(vertices, np.ndarray) and vertices.dtype == np.bool_:
        vertices = np.flatnonzero(checked_reals(vertices, name, labels.size))
    if isinstance(vertices, np.ndarray) and vertices.dtype.kind in "iuf":
        return np.unique(checked_ids(vertices, name, labels.size))
    if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
        raise InputError(f"{name} must be a collection of vertices, not {vertices!r}")
    return np.unique(ids_of(list(vertices), labels, "vertex"))


def check_offsets(indptr: Array, rows: int, entries: int) -> None:
    if indptr.shape != (rows + 1,) or indptr[0] != 0 or indptr[-1] > entries:
        raise InputError("the sparse matrix is damaged: its indptr does not fit its other arrays")
    _refuse_first(indptr[1:] < indptr[:-1], indptr, "indptr", "which is more than the next offset")


def checked_entries(matrix: Any) -> tuple[Ids, Ids, Array]:
    """The rows, columns and values of a dense matrix's non-zeros, or a sparse one's entries."""
    if max(matrix.shape) > MAX_ID:
        raise InputError(f"the matrix has the shape {matrix.shape}, above the limit of {MAX_ID:,}")
    if not sp.issparse(matrix):
        dense = np.asarray(matrix)
        dense = dense if dense.dtype.kind == "c" else _as_array(dense, "the matrix")
        rows, columns = np.nonzero(dense)
        return rows.astype(np.int32), columns.astype(np.int32), dense[rows, columns]
    if matrix.format in ("csr", "csc", "bsr"):  # SciPy would follow a bad offset out of bounds
        lines = matrix.shape[matrix.format == "csc"] // getattr(matrix, "blocksize", (1,))[0]
        check_offsets(matrix.indptr, lines, min(len(matrix.indices), len(matrix.data)))
    try:
        coo = matrix.tocoo(copy=False)
    except ValueError as error:
        raise InputError(f"the sparse matrix is damaged: {error}") from None
    if not coo.row.shape == coo.col.shape == coo.data.shape:
        raise InputError("the sparse matrix is damaged: its arrays differ in length")
    height, width = matrix.shape
    return checked_ids(coo.row, "row", height), checked_ids(coo.col, "column", width), coo.data
