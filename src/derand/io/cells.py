"""Columns of text, turned into numbers or labels by PyArrow, with errors that name the line."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from derand.graphs.frames import number_text
from derand.io.source import LineError
from derand.parallel.typing import Array, Floats, Ids

#: Any number of this many digits fits 64 bits.
_MOST_DIGITS = 18

_REAL = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"

#: Integer labels are numbered through a table if it is at most this much longer than they are.
_TABLE_FACTOR = 4


def to_numpy(values: Any) -> Array:
    return values.to_numpy(zero_copy_only=False)


def quoted(text: str) -> str:
    """A piece of the file, short enough for a one-line message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


@dataclass(frozen=True)
class Cells:
    """Strings in an Arrow array, and a way to find the line that each came from."""

    values: Any
    line_of: Callable[[int], int]

    def __len__(self) -> int:
        return len(self.values)

    def take(self, where: Array) -> "Cells":
        return Cells(self.values.take(where), lambda i: self.line_of(int(where[i])))

    def refuse(self, bad: Array, complaint: str) -> None:
        """Raise for the first cell in the mask `bad`, whose text replaces {} in `complaint`."""
        if bad.any():
            first = int(bad.argmax())
            raise LineError(
                self.line_of(first), complaint.format(quoted(self.values[first].as_py()))
            )

    def are_digits(self) -> Array:
        short = to_numpy(pc.binary_length(self.values)) <= _MOST_DIGITS
        return to_numpy(pc.ascii_is_decimal(self.values)) & short

    def are_reals(self) -> Array:
        return to_numpy(pc.match_substring_regex(self.values, _REAL))

    def counts(self, what: str) -> Array:
        self.refuse(~self.are_digits(), f"{what} must be a whole number from 0, not {{}}")
        return to_numpy(self.values.cast(pa.int64()))

    def ids(self, what: str, count: int) -> Ids:
        """Numbers from 1 to `count`, as ids from 0."""
        numbers = self.counts(what)
        self.refuse(
            (numbers < 1) | (numbers > count), f"{what} must be from 1 to {count}, not {{}}"
        )
        return (numbers - 1).astype(np.int32)

    def reals(self, what: str) -> Floats:
        complaint = f"{what} must be a finite number, not {{}}"
        try:
            numbers = to_numpy(self.values.cast(pa.float64()))
        except pa.ArrowInvalid:
            self.refuse(~self.are_reals(), complaint)
            raise
        self.refuse(~np.isfinite(numbers), complaint)
        return numbers


def _as_plain_integers(cells: Cells) -> Array | None:
    """The cells as numbers, if printing those would give the same text: `007` is not `7`."""
    if not cells.are_digits().all():
        return None
    numbers = to_numpy(cells.values.cast(pa.int64()))
    with_zero = cells.values.filter(pc.starts_with(cells.values, "0"))
    return None if (to_numpy(pc.binary_length(with_zero)) > 1).any() else numbers


def number_integers(*columns: Array) -> tuple[list[Ids], Array]:
    """Ids for the distinct integers in `columns`, in increasing order, and those integers."""
    smallest = min(column.min(initial=0) for column in columns)
    largest = int(max(column.max(initial=0) for column in columns))
    if smallest < 0 or largest > _TABLE_FACTOR * sum(map(len, columns)):
        labels = np.sort(to_numpy(pc.unique(pa.chunked_array(columns))))
        return [to_numpy(pc.index_in(column, pa.array(labels))) for column in columns], labels
    present = np.zeros(largest + 1, np.bool_)
    for column in columns:
        present[column] = True
    labels = np.flatnonzero(present)
    if labels.size == present.size:
        return [column.astype(np.int32) for column in columns], labels
    id_of = np.cumsum(present, dtype=np.int32) - 1
    return [id_of[column] for column in columns], labels


def number_cells(*columns: Cells) -> tuple[list[Ids], Array]:
    """Ids for the labels in `columns`, and the labels: integers if all are, else strings."""
    integers = []
    for column in columns:
        if (numbers := _as_plain_integers(column)) is None:
            ids, labels = number_text(*(column.values for column in columns))
            return np.split(ids, len(columns)), labels
        integers.append(numbers)
    return number_integers(*integers)
