"""Set systems from matrices, collections and frames."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from derand.errors import InputError
from derand.gate.columns import (
    COST_NAMES,
    SETS,
    Wanted,
    choose_columns,
    names_the_ends,
    plain_name,
)
from derand.gate.frames import Frame, is_frame
from derand.gate.incidences import (
    Incidences,
    cost_of_each_set,
    refuse_joined_elements,
    rows_as_sets,
)
from derand.gate.keyed import counts_from_zero, is_series
from derand.gate.labels import (
    are_numbers,
    as_list,
    distinct_labels,
    label_array,
    number_columns,
    number_labels,
)
from derand.gate.matrices import LabelledMatrix, is_binary, is_matrix, numbered_matrix
from derand.gate.nested import as_matrix, flatten_rows
from derand.gate.networks import is_network
from derand.gate.numbers import checked_ids, checked_reals
from derand.memory import require_memory
from derand.parallel.typing import Array

_AS_LABELS = "to take integers as labels, pass a dict of sets"

#: The least that an element takes while a system is built: offsets, twice, and its label.
_BYTES_PER_ELEMENT = 32


def check_size_of_matrix(matrix: Any) -> None:
    if matrix.ndim != 2:
        raise InputError(f"a matrix of sets has 2 dimensions, but this has {matrix.ndim}")
    require_memory(sum(matrix.shape) * _BYTES_PER_ELEMENT, f"{max(matrix.shape):,} rows or columns")


def set_incidences(data: Any) -> Incidences:
    """The memberships of whatever `SetSystem` takes."""
    if isinstance(data, np.ndarray) and data.ndim == 1 and data.dtype == object:
        return _from_rows(list(data), None)
    if is_matrix(data):
        check_size_of_matrix(data)
        return rows_as_sets(numbered_matrix(data, 0))
    if is_frame(data):
        return frame_incidences(Frame(data), Wanted())
    if is_network(data) or type(data).__module__ == "networkx.classes.reportviews":
        return _from_edge_view(data)
    if is_series(data) and not counts_from_zero(data.index):
        return _from_rows(list(data), distinct_labels(data.index.tolist(), "the sets' names"))
    if isinstance(data, Mapping):
        return _from_rows(list(data.values()), label_array(data))
    if isinstance(data, str | bytes) or not isinstance(data, Iterable):
        raise InputError(
            f"cannot make a set system of a {type(data).__name__}: pass a matrix, a table, or a "
            "list or dict of collections; use read_set_system for a file"
        )
    return _from_rows(data.to_pylist() if hasattr(data, "to_pylist") else list(data), None)


def _from_edge_view(view: Any) -> Incidences:
    """A view of nothing but edges is a set of two vertices for each."""
    if "Edge" in type(view).__name__ and not getattr(view, "_data", False):
        edges = list(view)
        names = label_array(edges) if isinstance(view, Mapping) else None
        return _from_rows([set(edge[:2]) for edge in edges], names)
    raise InputError(
        f"a {type(view).__name__} is not a family of sets. For a graph, call dominating_set; for "
        "its edges or neighbourhoods as sets, pass a list of pairs or a dict of neighbours"
    )


def _from_rows(rows: list[Any], names: Array | None) -> Incidences:
    """Where the sets have no `names`, integers are element numbers and not labels."""
    flat = flatten_rows(rows, "set")
    set_labels = np.arange(flat.rows) if names is None else names
    if (matrix := as_matrix(rows, flat)) is not None:
        return rows_as_sets(LabelledMatrix(matrix, set_labels, np.arange(matrix.shape[1])))
    if names is not None or not are_numbers(flat.items):
        ids, element_labels = number_labels(flat.items, "the elements")
        return Incidences(set_labels, element_labels, flat.owners, ids)
    ids = checked_ids(flat.items, "elements", advice=f"; {_AS_LABELS}")
    count = int(ids.max(initial=-1)) + 1
    require_memory(count * _BYTES_PER_ELEMENT, f"element numbers up to {count - 1:,}", _AS_LABELS)
    return Incidences(set_labels, np.arange(count), flat.owners, ids)


def frame_incidences(frame: Frame, wanted: Wanted) -> Incidences:
    """A row is one membership, one set with a list of its elements, or a matrix's row."""
    if wanted == Wanted() and not names_the_ends(frame.names) and (table := _as_wide(frame)):
        return rows_as_sets(table)
    set_at, element_at, cost_at = choose_columns(frame.names, wanted, SETS)
    [sets], set_labels = number_columns(frame.column(set_at), name="the sets")
    costs = None
    if cost_at is not None:
        name = frame.names[cost_at]
        listed = checked_reals(as_list(frame.column(cost_at)), name, len(frame), low=0)
        costs, disagree = cost_of_each_set(listed, sets, set_labels.size)
        for row in np.flatnonzero(disagree)[:1]:
            raise InputError(
                f"the set {set_labels.item(sets[row])!r} has the {name} {costs[sets[row]]:g}, "
                f"but {listed[row]:g} in row {row}"
            )
    cells = frame.column(element_at)
    if isinstance(cells, np.ndarray) and _are_lists(cells):
        flat = flatten_rows(cells, "set")
        sets, cells = sets[flat.owners], label_array(flat.items)
    [elements], element_labels = number_columns(cells, name="the elements")
    found = Incidences(set_labels, element_labels, sets, elements, costs)
    refuse_joined_elements(found, "split it; if not, pass a dict of lists")
    return found


def _are_lists(cells: Array) -> bool:
    """A tuple can be a label, but what cannot be hashed is a collection."""
    kinds = set(map(type, cells)) if cells.dtype == object else set()
    return any(issubclass(kind, list | set | np.ndarray) for kind in kinds)


def _as_wide(frame: Frame) -> LabelledMatrix | None:
    """A column for each element. Counts, not just 0 and 1, need labelled rows to show it."""
    columns, labels = list(range(len(frame.names))), frame.row_labels()
    has_named_rows = labels is not None and not are_numbers(labels)
    if not has_named_rows and not frame.is_pivoted():
        first = frame.first_column_as_labels()
        if first is not None and len(columns) > 2 and not are_numbers(first):
            labels, columns, has_named_rows = first, columns[1:], True
    is_element = np.array([plain_name(frame.names[at]) not in COST_NAMES for at in columns], bool)
    width = np.count_nonzero(is_element)
    if not len(frame) or (width < 2 and not frame.is_pivoted()):
        return None
    table = frame.as_matrix(np.arange(len(frame)) if labels is None else labels, columns)
    if table is None or len(set(table.row_labels)) < len(frame):
        return None
    entries = table.matrix[:, is_element]
    if frame.is_pivoted() or entries.dtype == np.bool_:
        return table
    if is_binary(entries) and (has_named_rows or width > 2):
        return table
    if has_named_rows and len(columns) == len(frame.names):
        if width > 2:
            return table
        raise InputError(
            "this may be a matrix with a set in each row, or a table of sets and elements. For "
            "the first, pass frame != 0; for the second, call the columns set and element"
        )
    return None
