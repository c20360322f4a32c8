"""One view of pandas, Polars and Arrow tables. PyArrow is imported only if one turns up.

A column is converted only when it is asked for, so the others may hold anything.
"""

from typing import Any

import numpy as np

from derand.errors import InputError
from derand.gate.columns import names_the_ends
from derand.gate.labels import as_list, is_numeric, is_text, label_array
from derand.gate.matrices import LabelledMatrix
from derand.gate.numbers import is_missing
from derand.parallel.typing import Array


def is_frame(data: Any) -> bool:
    kind = type(data)
    if kind.__name__ == "LazyFrame":
        raise InputError("this is a lazy frame; call .collect() on it first")
    return hasattr(kind, "columns") and (
        hasattr(kind, "__arrow_c_stream__") or hasattr(kind, "iloc")
    )


class Frame:
    def __init__(self, data: Any) -> None:
        import pyarrow as pa

        self._is_pandas, self._is_polars = hasattr(data, "iloc"), hasattr(data, "to_series")
        if self._is_pandas:
            in_index = [str(name) for name in data.index.names if name is not None]
            in_columns = list(map(str, data.columns))
            if not names_the_ends(in_columns) and names_the_ends(in_index + in_columns):
                data = data.reset_index()
        elif not self._is_polars:
            data = pa.table(data)
        self._data = data
        #: The headings as they are, and as text.
        self.headings = list(data.column_names if isinstance(data, pa.Table) else data.columns)
        self.names = list(map(str, self.headings))

    def __len__(self) -> int:
        return len(self._data)

    def row_labels(self) -> Array | None:
        """A pandas index, unless it only counts the rows."""
        if not self._is_pandas:
            return None
        index = self._data.index
        is_default = index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))
        return None if is_default and index.name is None else label_array(index.tolist())

    def is_pivoted(self) -> bool:
        """pandas names the axis of the headings when it has made them from a column's values."""
        return self._is_pandas and self._data.columns.name is not None

    def column(self, at: int) -> Any:
        """Text as an Arrow array, and anything else as a NumPy array. No cell is missing."""
        values = self._as_arrow(at)
        if values is None:
            series = self._data.iloc[:, at] if self._is_pandas else self._data.to_series(at)
            objects = label_array(series.to_list())
            self._refuse_missing(np.fromiter(map(is_missing, objects), np.bool_), at)
            return objects
        return self._from_arrow(values, at)

    def _as_arrow(self, at: int) -> Any:
        """`None` for Python objects, which Arrow would refuse or turn into something else."""
        import pyarrow as pa

        if not (self._is_pandas or self._is_polars):
            return self._data.column(at)
        try:
            if self._is_pandas:
                values = pa.array(self._data.iloc[:, at], from_pandas=True)
            elif (series := self._data.to_series(at)).dtype.is_object():
                return None
            else:
                values = series.to_arrow()
        except (pa.ArrowException, OverflowError, TypeError):
            return None
        return None if pa.types.is_nested(values.type) else values

    def _from_arrow(self, values: Any, at: int) -> Any:
        import pyarrow as pa

        values = pa.chunked_array([values]) if isinstance(values, pa.Array) else values
        if pa.types.is_dictionary(values.type):
            # Arrow cannot look up string views, which is how Polars exports its categories.
            kind = values.type.value_type
            kind = pa.large_string() if kind == pa.string_view() else kind
            parts = [part.dictionary.cast(kind).take(part.indices) for part in values.chunks]
            values = pa.chunked_array(parts, kind)
        if values.null_count:
            self._refuse_missing(values.is_null().to_numpy(), at)
        kind = values.type
        if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_boolean(kind):
            return values.to_numpy()
        return values if is_text(values) else label_array(values.to_pylist())

    def _refuse_missing(self, missing: Array, at: int) -> None:
        if missing.any():
            where = "every row" if missing.all() else f"row {missing.argmax()}"
            raise InputError(f"column {self.names[at]!r} has a missing value in {where}")

    def as_matrix(self, rows: Array, columns: list[int]) -> LabelledMatrix | None:
        """Those `columns`, if they hold nothing but numbers."""
        try:
            values = [self.column(at) for at in columns]
        except InputError as error:
            raise InputError(f"{error}; in a matrix, write 0 where there is no entry") from None
        if not all(map(is_numeric, values)):
            return None
        matrix = np.column_stack(values) if values else np.zeros((len(self), 0))
        return LabelledMatrix(matrix, rows, label_array([self.headings[at] for at in columns]))

    def first_column_as_labels(self) -> Array | None:
        """The first column, if its cells could each name a row."""
        try:
            cells = as_list(self.column(0))
            return label_array(cells) if len(set(cells)) == len(cells) else None
        except (InputError, TypeError, IndexError):
            return None
