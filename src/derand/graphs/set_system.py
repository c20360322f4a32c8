"""The public `SetSystem`."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import chain
from typing import Any, Self

import numpy as np
import scipy.sparse as sp

from derand.errors import InputError
from derand.graphs.checks import checked_costs, checked_entries, checked_ids
from derand.graphs.csr import Csr
from derand.graphs.frames import is_frame
from derand.graphs.graph import to_scipy
from derand.graphs.labels import are_numbers, frozen, label_array, number_labels
from derand.parallel.arrays import index_type
from derand.parallel.typing import Array, Floats, Ids


class SetSystem:
    """A family of sets over numbered elements, with a cost for each set.

    Parameters
    ----------
    data
        A SciPy sparse matrix or NumPy array with a row for each set and a column for each
        element; a list of iterables; or a dict of iterables, whose keys label the sets. In a list,
        integers are element numbers from 0. In a dict, and wherever they are not all numbers,
        the elements are labels, numbered in sorted order. Repeats count once.
    costs
        A finite cost of 0 or more for each set, as an array or a dict by label. The default is 1.

    Raises
    ------
    InputError
        If an element number is negative or fractional, or a cost is not acceptable.

    Examples
    --------
    >>> SetSystem({"smoke": ["login"], "full": ["login", "search"]}, costs={"smoke": 1, "full": 9})
    SetSystem(num_sets=2, num_elements=2)
    """

    _members: Csr
    _sets_of: Csr
    _num_elements: int
    _costs: Floats
    _set_labels: Array | None = None
    _element_labels: Array | None = None

    def __init__(self, data: Any, *, costs: Any = None) -> None:
        if isinstance(data, SetSystem):
            vars(self).update(vars(data))
            self._costs = data._costs if costs is None else checked_costs(costs, self.set_labels)
            return
        if sp.issparse(data) or isinstance(data, np.ndarray):
            if data.ndim != 2:
                raise InputError(f"a matrix of sets has 2 dimensions, but this has {data.ndim}")
            self._num_elements = data.shape[1]
            self._members = incidence(*checked_entries(data)[:2], data.shape)
        elif isinstance(data, Mapping):
            self._set_labels = label_array(data)
            self._read_iterables(data.values(), numbers_are_ids=False)
        elif (
            isinstance(data, Iterable) and not isinstance(data, str | bytes) and not is_frame(data)
        ):
            self._read_iterables(data, numbers_are_ids=True)
        else:
            raise InputError(
                f"cannot make a set system of a {type(data).__name__}: pass a matrix, a list of "
                "iterables or a dict of iterables; use read_set_system for a file"
            )
        self._sets_of = _transposed(self._members, self._num_elements)
        self._costs = checked_costs(costs, self.set_labels)

    def _read_iterables(self, sets: Iterable[Any], *, numbers_are_ids: bool) -> None:
        owners, elements, count = flatten_rows(sets, "set")
        if numbers_are_ids and are_numbers(elements):
            ids = checked_ids(elements, "elements")
        else:
            ids, self._element_labels = number_labels(elements, "the elements")
        self._num_elements = int(ids.max(initial=-1)) + 1
        self._members = incidence(owners, ids, (count, self._num_elements))

    @classmethod
    def _of(
        cls,
        members: Csr,
        num_elements: int,
        costs: Floats | None = None,
        set_labels: Array | None = None,
        element_labels: Array | None = None,
    ) -> Self:
        system = cls.__new__(cls)
        system._members, system._num_elements = members, num_elements
        system._sets_of = _transposed(members, num_elements)
        system._set_labels, system._element_labels = set_labels, element_labels
        system._costs = checked_costs(costs, system.set_labels)
        return system

    @property
    def num_sets(self) -> int:
        return self._members.n

    @property
    def num_elements(self) -> int:
        return self._num_elements

    @property
    def costs(self) -> Floats:
        return frozen(self._costs)

    @cached_property
    def set_labels(self) -> Array:
        """Each set's label; its own number, unless the input had labels."""
        return frozen(np.arange(self.num_sets) if self._set_labels is None else self._set_labels)

    @cached_property
    def element_labels(self) -> Array:
        """Each element's label; its own number, unless the input had labels."""
        labels = self._element_labels
        return frozen(np.arange(self.num_elements) if labels is None else labels)

    def to_scipy(self) -> Any:
        """A new `csr_array` of ones, with a row for each set."""
        return to_scipy(self._members, self.num_elements)

    def __repr__(self) -> str:
        return f"SetSystem(num_sets={self.num_sets}, num_elements={self.num_elements})"


def flatten_rows(rows: Iterable[Any], name: str) -> tuple[Ids, list[Any], int]:
    """The row of each item, the items, and the number of rows."""
    try:
        lists = list(map(list, rows))
    except TypeError as error:
        raise InputError(f"each {name} must be iterable: {error}") from None
    sizes = np.fromiter(map(len, lists), np.int64, len(lists))
    owners = np.repeat(np.arange(len(lists), dtype=np.int32), sizes)
    return owners, list(chain.from_iterable(lists)), len(lists)


def incidence(rows: Ids, columns: Ids, shape: tuple[int, int]) -> Csr:
    """The pattern with these checked entries: rows sorted, repeats merged."""
    return _pattern(sp.csr_array((np.ones(rows.size, np.bool_), (rows, columns)), shape=shape))


def _transposed(matrix: Csr, columns: int) -> Csr:
    indptr = matrix.indptr.astype(index_type(matrix.nnz))
    arrays = np.ones(matrix.nnz, np.bool_), matrix.indices, indptr
    return _pattern(sp.csr_array(arrays, shape=(matrix.n, columns)).tocsc())


def _pattern(matrix: Any) -> Csr:
    return Csr(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False))
