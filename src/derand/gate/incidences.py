"""A set system as every reader of objects and files hands it on: a list of memberships."""

import re
from typing import NamedTuple

import numpy as np

from derand.errors import InputError
from derand.gate.columns import COST_NAMES, plain_name
from derand.gate.matrices import LabelledMatrix, checked_entries
from derand.gate.numbers import checked_reals
from derand.parallel.typing import Array, Floats, Ids

#: This many labels show what kind they are.
GLANCE = 200


class Incidences(NamedTuple):
    """Set `sets[i]` holds element `elements[i]`, with repeats as the input has them."""

    set_labels: Array
    element_labels: Array
    sets: Ids
    elements: Ids
    costs: Floats | None = None


def rows_as_sets(table: LabelledMatrix) -> Incidences:
    """A column that is called cost holds the costs."""
    matrix, set_labels, element_labels, *_ = table
    costs = None
    if element_labels.dtype == object:
        names = [plain_name(str(label)) for label in element_labels]
        for at in np.flatnonzero(np.isin(names, COST_NAMES))[:1]:
            costs = checked_reals(matrix[:, at], "costs", set_labels.size, low=0)
            matrix, element_labels = np.delete(matrix, at, axis=1), np.delete(element_labels, at)
    rows, columns, _ = checked_entries(matrix)
    return Incidences(set_labels, element_labels, rows, columns, costs)


def cost_of_each_set(listed: Floats, sets: Ids, count: int) -> tuple[Floats, Array]:
    """From a cost in each row: each set's first, and the mask of the rows that disagree."""
    costs = np.empty(count)
    costs[sets[::-1]] = listed[::-1]
    return costs, costs[sets] != listed


def refuse_joined_elements(found: Incidences, advice: str) -> None:
    """A row for each set, with all its elements in one cell, looks like sets of one element."""
    if found.sets.size > found.set_labels.size or found.element_labels.dtype != object:
        return
    cells = [cell for cell in found.element_labels[:GLANCE] if isinstance(cell, str)]
    pieces = [piece for cell in cells for piece in re.findall(r"[^\s,;|\[\]{}'\"]+", cell)]
    if len(pieces) > len(cells) and len(set(pieces)) < len(pieces):
        longest = max(cells, key=len)
        raise InputError(
            f"each set has one element, such as {longest!r}. If that is a list, {advice}"
        )
