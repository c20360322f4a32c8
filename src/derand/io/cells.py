"""Columns of text, turned into numbers or labels by PyArrow, with errors that name the line."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from derand.gate.labels import Numbering, number_integers, number_text
from derand.gate.numbers import first_gap, merged_by_rounding
from derand.io.source import LineError
from derand.parallel.typing import Array, Floats, Ids

#: Any number of this many digits fits 64 bits.
_MOST_DIGITS = 18

#: An integer as Python prints it, of no more digits than the largest that fits 64 bits.
_PLAIN_INTEGER = r"^(0|-?[1-9]\d{0,19})$"

_REAL = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"

_NOT_FINITE = r"(?i)^[+-]?(nan|inf|infinity)$"


_long_integers_are_text = ContextVar("long_integers_are_text", default=False)


@contextmanager
def labels_as_in_version(version: int) -> Iterator[None]:
    """Answer files refer to labels by rank. In version 1, a file with a negative integer, or one
    of over 18 digits, had all its labels ranked as text."""
    token = _long_integers_are_text.set(version == 1)
    try:
        yield
    finally:
        _long_integers_are_text.reset(token)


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
    #: The column of a table that they are, for messages.
    place: str = ""

    def __len__(self) -> int:
        return len(self.values)

    def take(self, where: Array) -> "Cells":
        return Cells(self.values.take(where), lambda i: self.line_of(int(where[i])), self.place)

    def with_values(self, values: Any) -> "Cells":
        return Cells(values, self.line_of, self.place)

    def refuse(self, bad: Array, complaint: str) -> None:
        """Raise for the first cell in the mask `bad`, whose text replaces {} in `complaint`."""
        if bad.any():
            first = int(bad.argmax())
            text = self.values[first].as_py()
            cause = complaint.format(quoted(text) if text else "a blank cell")
            raise LineError(self.line_of(first), cause + (self.place and f" ({self.place})"))

    def match(self, pattern: str) -> Array:
        return to_numpy(pc.match_substring_regex(self.values, pattern))

    def are_digits(self) -> Array:
        short = to_numpy(pc.binary_length(self.values)) <= _MOST_DIGITS
        return to_numpy(pc.ascii_is_decimal(self.values)) & short

    def are_reals(self) -> Array:
        return self.match(_REAL)

    def counts(self, what: str) -> Array:
        self.refuse(~self.are_digits(), f"{what} must be a whole number from 0, not {{}}")
        return to_numpy(self.values.cast(pa.int64()))

    def ids(self, what: str, count: int, first: int = 1) -> Ids:
        """`count` different numbers from `first`, as ids from 0."""
        ids = self.counts(what) - first
        complaint = f"{what} must be from {first} to {first + count - 1}, not {{}}"
        self.refuse((ids < 0) | (ids >= count), complaint)
        return ids.astype(np.int32)

    def floats(self, what: str) -> Floats:
        """They may be infinite or NaN."""
        try:
            return to_numpy(self.values.cast(pa.float64()))
        except pa.ArrowInvalid:
            are_floats = self.are_reals() | self.match(_NOT_FINITE)
            self.refuse(~are_floats, f"{what} must be a finite number, not {{}}")
            raise

    def reals(self, what: str) -> Floats:
        numbers = self.floats(what)
        self.refuse(~np.isfinite(numbers), f"{what} must be a finite number, not {{}}")
        if numbers.size and max(numbers.max(), -numbers.min()) >= first_gap(np.float64):
            exact = self.plain_integers()
            for merged in [] if exact is None else merged_by_rounding(exact, numbers)[:1]:
                self.refuse(exact == merged, f"a float cannot tell {{}} from another {what[2:]}")
        return numbers

    def plain_integers(self) -> Array | None:
        """The cells as numbers, if printing those would give the same text: `007` is not `7`."""
        if self.are_digits().all():
            with_zero = self.values.filter(pc.starts_with(self.values, "0"))
            is_padded = (to_numpy(pc.binary_length(with_zero)) > 1).any()
            return None if is_padded else to_numpy(self.values.cast(pa.int64()))
        if (
            not re.match(_PLAIN_INTEGER, self.values[0].as_py())
            or not self.match(_PLAIN_INTEGER).all()
        ):
            return None
        for kind in (pa.int64(), pa.uint64()):
            with suppress(pa.ArrowInvalid):
                return to_numpy(self.values.cast(kind))
        exact = np.array(list(map(int, self.values.to_pylist())), object)
        return exact if -(2**63) <= exact.min() <= exact.max() < 2**64 else None


def number_cells(*columns: Cells) -> Numbering:
    """Ids for the labels in `columns`, and the labels: integers if all are, else strings."""
    integers = []
    for column in columns:
        is_text = _long_integers_are_text.get() and not column.are_digits().all()
        if is_text or (numbers := column.plain_integers()) is None:
            return number_text(*(column.values for column in columns))
        integers.append(numbers)
    return number_integers(*integers)


def owned_by_arrow(data: bytes) -> Any:
    """A copy of `data` for those of Arrow's readers that have threads of their own.

    Such a thread may drop its last reference after the reader has returned. For a buffer of
    Python's it then asks for the interpreter, and if that is already exiting, the process aborts.
    """
    buffer = pa.allocate_buffer(len(data))
    memoryview(buffer).cast("B")[:] = data
    return buffer
