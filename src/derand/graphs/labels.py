"""Users' names for vertices, sets and elements, and the numbers from 0 that stand for them."""

import numbers
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from derand.errors import InputError
from derand.parallel.typing import Array, Ids


def frozen(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view


def label_array(labels: Collection[Hashable]) -> Array:
    """One object a cell, even where the labels are tuples."""
    return np.fromiter(labels, object, len(labels))


def are_numbers(values: Iterable[Any]) -> bool:
    return all(issubclass(kind, numbers.Real) for kind in set(map(type, values)))


def number_labels(values: Sequence[Any], name: str) -> tuple[Ids, Array]:
    """The id of each value, and the label of each id.

    Labels are sorted where they can be, so that the order of the input does not matter, not even
    that of a set of strings. Labels that do not compare are numbered as they first appear.
    """
    try:
        labels = list(dict.fromkeys(values))
    except TypeError as error:
        raise InputError(f"{name} must be hashable: {error}") from None
    if any(label is None or (isinstance(label, float) and label != label) for label in labels):
        raise InputError(f"{name} include a missing value (None or NaN)")
    with suppress(TypeError):
        labels = sorted(labels)
    id_of = dict(zip(labels, range(len(labels)), strict=True))
    return np.fromiter(map(id_of.__getitem__, values), np.int32, len(values)), label_array(labels)


def ids_of(values: Collection[Any], labels: Array, name: str) -> Ids:
    """Look `values` up among `labels`."""
    id_of = dict(zip(labels.tolist(), range(labels.size), strict=True))
    try:
        return np.fromiter(map(id_of.__getitem__, values), np.int32, len(values))
    except (KeyError, TypeError) as error:
        raise InputError(f"there is no {name} {error}") from None


def in_label_order(values: Any, labels: Array, name: str) -> Any:
    """The values of a mapping from `labels`, as a list. Anything else passes through."""
    if not isinstance(values, Mapping):
        return values
    try:
        return list(map(values.__getitem__, labels.tolist()))
    except KeyError as error:
        raise InputError(f"{name} has no entry for {error}") from None
