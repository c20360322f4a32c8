"""Side files that say something about each vertex, set or element: a cost, a score, a colour."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from derand.errors import InputError
from derand.gate.frames import Frame
from derand.gate.keyed_tables import (
    column_at,
    ids_in_rows,
    keys_of,
    label_and_value,
    table_in_order,
)
from derand.gate.labels import as_list
from derand.io.cells import Cells, to_numpy
from derand.io.dialect import SPACES, sniff
from derand.io.formats.parquet import holds_parquet, read_columns
from derand.io.lines import Lines
from derand.io.options import ReadOptions
from derand.io.source import Source
from derand.io.table import decimal_numbers, read_table
from derand.parallel.typing import Array, Ids


def _look_up(cells: Cells, labels: Array) -> Ids:
    known = pa.array(labels.astype(str) if labels.dtype == object else labels)
    ids = pc.index_in(cells.values.cast(pa.large_string()), known.cast(pa.large_string()))
    cells.refuse(to_numpy(ids.is_null()), "the input has nothing called {}")
    return to_numpy(ids).astype(np.int32)


def _whole_lines(source: Source) -> Cells:
    lines = Lines.of(source.text)
    lines = lines[~lines.blank()]
    return Cells(lines.values, lambda row: int(lines.numbers[row]))


def _numbers(cells: Cells, delimiter: str) -> Array:
    """Integers stay integers, since a float may not hold them."""
    exact = cells.plain_integers()
    return decimal_numbers(cells, "a value", delimiter) if exact is None else exact


def _only_column(schema: Any) -> list[str]:
    if len(schema.names) != 1:
        raise InputError(f"it has {len(schema.names)} columns, where only labels should be")
    return schema.names


def _all_known(keys: Any, labels: Array) -> Ids:
    ids = ids_in_rows(keys, labels)
    for row in np.flatnonzero(ids < 0)[:1]:
        raise InputError(f"the input has nothing called {as_list(keys[row : row + 1])[0]!r}")
    return ids.astype(np.int32)


def _from_parquet(source: Source, labels: Array) -> Array:
    """Such a table is often a whole corpus, of which only some rows are in the input."""
    table = read_columns(source, label_and_value, has_labels=True)
    values = table_in_order(table, labels)
    if values.size != labels.size:
        raise InputError(f"it has {values.size:,} numbers, but {labels.size:,} are needed")
    if strangers := table.num_rows - labels.size:
        source.warn(f"{strangers:,} of its labels are not in the input, and so in no answer")
    return values


def read_labels(source: Source, labels: Array) -> Ids:
    """The ids of the labels that stand one on each line."""
    if holds_parquet(source):
        return _all_known(Frame(read_columns(source, _only_column)).column(0), labels)
    return _look_up(_whole_lines(source), labels)


def read_pairs(source: Source, labels: Array) -> tuple[Ids, Array]:
    """The ids and numbers of a table with a label and a number in each row."""
    if holds_parquet(source):
        table = read_columns(source, label_and_value, has_labels=True)
        if (keys := keys_of(table)) is None:
            raise InputError("it has 1 column, where a label and a number should be")
        return _all_known(keys, labels), column_at(table, np.arange(table.num_rows))
    if not source.text.strip():
        return np.empty(0, np.int32), np.empty(0)
    dialect = sniff(source, ReadOptions())
    if dialect.width != 2:
        raise InputError(f"it has {dialect.width} columns, where a label and a number should be")
    names, numbers = read_table(source, dialect)
    ids = _look_up(names, labels)
    is_first = np.zeros(ids.size, np.bool_)
    is_first[np.unique(ids, return_index=True)[1]] = True
    names.refuse(~is_first, "{} is listed twice")
    return ids, _numbers(numbers, dialect.delimiter)


def read_values(source: Source, labels: Array) -> Array:
    """A number for each of `labels`: from pairs, or from one number a line in their order."""
    if holds_parquet(source):
        return _from_parquet(source, labels)
    cells = _whole_lines(source)
    if cells.are_reals().all():
        if len(cells) != labels.size:
            raise InputError(f"it has {len(cells):,} numbers, but {labels.size:,} are needed")
        return _numbers(cells, SPACES)
    ids, numbers = read_pairs(source, labels)
    for missing in np.setdiff1d(np.arange(labels.size), ids)[:1]:
        raise InputError(f"it has no value for {labels.item(missing)!r}")
    return numbers[np.argsort(ids)]
