"""The public `SetSystem`."""

from typing import Any, Self

import numpy as np
import scipy.sparse as sp

from derand.gate.incidences import Incidences
from derand.gate.keyed import checked_costs
from derand.gate.labels import frozen
from derand.gate.sets import set_incidences
from derand.graphs.csr import Csr
from derand.graphs.graph import to_scipy
from derand.parallel.arrays import index_type
from derand.parallel.typing import Array, Floats, Ids


class SetSystem:
    """A family of sets over numbered elements, with a cost for each set.

    Parameters
    ----------
    data
        A SciPy sparse matrix or NumPy array with a row for each set and a column for each
        element; a list of collections; a dict or Series of them, whose keys label the sets; or a
        table with the columns ``set``, ``element`` and perhaps ``cost``. In a list, integers are
        element numbers from 0. Everywhere else elements are labels, numbered in sorted order.
        Repeats count once. Nested lists and tables of nothing but 0 and 1 are matrices.
    costs
        A finite cost of 0 or more for each set, in order or by label. The default is 1.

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
    _costs: Floats
    _set_labels: Array
    _element_labels: Array

    def __init__(self, data: Any, *, costs: Any = None) -> None:
        system = data if isinstance(data, SetSystem) else self._of(set_incidences(data))
        vars(self).update(vars(system))
        if costs is not None:
            self._costs = checked_costs(costs, self.set_labels)

    @classmethod
    def _of(cls, found: Incidences) -> Self:
        system = cls.__new__(cls)
        system._set_labels, system._element_labels = found.set_labels, found.element_labels
        shape = found.set_labels.size, found.element_labels.size
        system._members = incidence(found.sets, found.elements, shape)
        system._sets_of = _transposed(system._members, shape[1])
        system._costs = checked_costs(found.costs, found.set_labels)
        return system

    @property
    def num_sets(self) -> int:
        return self._members.n

    @property
    def num_elements(self) -> int:
        return self._sets_of.n

    @property
    def costs(self) -> Floats:
        return frozen(self._costs)

    @property
    def set_labels(self) -> Array:
        """Each set's label; its own number, unless the input had labels."""
        return frozen(self._set_labels)

    @property
    def element_labels(self) -> Array:
        """Each element's label; its own number, unless the input had labels."""
        return frozen(self._element_labels)

    def to_scipy(self) -> Any:
        """A new `csr_array` of ones, with a row for each set."""
        return to_scipy(self._members, self.num_elements)

    def __repr__(self) -> str:
        return f"SetSystem(num_sets={self.num_sets}, num_elements={self.num_elements})"


def incidence(rows: Ids, columns: Ids, shape: tuple[int, int]) -> Csr:
    """The pattern with these checked entries: rows sorted, repeats merged."""
    return _pattern(sp.csr_array((np.ones(rows.size, np.bool_), (rows, columns)), shape=shape))


def _transposed(matrix: Csr, columns: int) -> Csr:
    indptr = matrix.indptr.astype(index_type(matrix.nnz))
    arrays = np.ones(matrix.nnz, np.bool_), matrix.indices, indptr
    return _pattern(sp.csr_array(arrays, shape=(matrix.n, columns)).tocsc())


def _pattern(matrix: Any) -> Csr:
    return Csr(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False))
