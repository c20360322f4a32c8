"""The public `SetSystem`."""

from typing import Any, NamedTuple, Self

from derand.gate.incidences import Incidences
from derand.gate.keyed import checked_costs
from derand.gate.labels import frozen
from derand.gate.sets import set_incidences
from derand.graphs.csr import Csr, as_truths, from_scipy, incidence, to_scipy
from derand.parallel.typing import Array, Floats


class Membership(NamedTuple):
    """A set system as the rest of derand sees it: a row for each set, and one for each element."""

    members: Csr
    sets_of: Csr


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

    _rows: Membership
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
        members = incidence(found.sets, found.elements, shape)
        system._rows = Membership(members, from_scipy(as_truths(members, shape[1]).tocsc()))
        system._costs = checked_costs(found.costs, found.set_labels)
        return system

    @property
    def num_sets(self) -> int:
        return self._rows.members.n

    @property
    def num_elements(self) -> int:
        return self._rows.sets_of.n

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
        return to_scipy(self._rows.members, self.num_elements)

    def __repr__(self) -> str:
        return f"SetSystem(num_sets={self.num_sets}, num_elements={self.num_elements})"


def membership_of(system: SetSystem) -> Membership:
    """The way in, for the rest of derand."""
    return system._rows


def system_of(found: Incidences) -> SetSystem:
    return SetSystem._of(found)
