"""The columns of a table. PyArrow reads a regular one; anything else goes row by row."""

import re
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from derand.errors import InputError
from derand.io.cells import Cells, owned_by_arrow, quoted, to_numpy
from derand.io.dialect import SPACES, Dialect, rows_of
from derand.io.limits import MAX_LINE_BYTES
from derand.io.source import LineError, Source, line_at
from derand.parallel.typing import Array


def _body(source: Source, dialect: Dialect) -> bytes:
    """The text from the first row on, with comments blanked, so that line numbers hold."""
    text, start = source.text, 0
    for _ in range(dialect.first_line - 1):
        start = text.index(b"\n", start) + 1
    last_mark = max(text.rfind(b"#", start), text.rfind(b"%", start))
    if dialect.comment is None or last_mark < 0:
        return text[start:]
    end = text.index(b"\n", last_mark)
    return b"".join([dialect.comment.sub(b"", text[start:end]), memoryview(text)[end:]])


def _refuse_long_lines(text: bytes) -> None:
    at = 0
    while at + MAX_LINE_BYTES < len(text):
        end = text.rfind(b"\n", at, at + MAX_LINE_BYTES + 1)
        if end < 0:
            cause = f"it is longer than the limit of {MAX_LINE_BYTES:,} bytes"
            raise LineError(line_at(text, at), cause)
        at = end + 1


def _single_spaced(body: bytes) -> bytes:
    body = body.replace(b"\t", b" ")
    while b"  " in body:
        body = body.replace(b"  ", b" ")
    return body.replace(b"\n ", b"\n").replace(b" \n", b"\n").removeprefix(b" ")


def _parse(body: bytes, delimiter: str, width: int) -> list[Any] | None:
    names = [str(k) for k in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            owned_by_arrow(body),
            pyarrow.csv.ReadOptions(column_names=names, block_size=2 * MAX_LINE_BYTES),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    return table.columns


def _have_empty_cells(columns: list[Any]) -> bool:
    return any(pc.min(pc.binary_length(column)).as_py() == 0 for column in columns)


def _read_quickly(body: bytes, dialect: Dialect) -> list[Any] | None:
    """The columns, if PyArrow is sure to see the same rows as `rows_of`."""
    delimiter, has_quotes = dialect.delimiter, b'"' in body
    if delimiter == SPACES:
        if has_quotes:
            return None
        if not (b" " in body and b"\t" in body):
            columns = _parse(body, " " if b" " in body else "\t", dialect.width)
            if columns is not None and not _have_empty_cells(columns):
                return columns
        return _parse(_single_spaced(body), " ", dialect.width)
    if not delimiter.isascii() or (has_quotes and re.search(rb'(?m)(^|[\t;,|]) +"', body)):
        return None
    columns = _parse(body, delimiter, dialect.width)
    if columns is None or (
        has_quotes and any(pc.any(pc.match_substring(c, "\n")).as_py() for c in columns)
    ):
        return None
    if b" " in body or (b"\t" in body and delimiter != "\t") or not body.isascii():
        columns = [pc.utf8_trim_whitespace(column) for column in columns]
    if _have_empty_cells(columns[:1]):
        filled = sum(to_numpy(pc.binary_length(column)) for column in columns) > 0
        columns = [column.filter(filled) for column in columns]
    return columns


def _read_slowly(body: bytes, dialect: Dialect) -> list[Any]:
    width, rows = dialect.width, []
    for line, cells in rows_of(body.decode(), dialect.delimiter, dialect.first_line):
        if len(cells) < width or any(cells[width:]):
            found = quoted(dialect.delimiter.join(cells))
            advice = "" if dialect.names else "; for a list on each line, give its --format"
            cause = f"expected {width} columns, but found {len(cells)}: {found}{advice}"
            raise LineError(line, cause)
        rows.append(cells[:width])
    columns = zip(*rows, strict=True) if rows else [()] * width
    return [pa.chunked_array([pa.array(column, pa.large_string())]) for column in columns]


def _line_of(body: bytes, dialect: Dialect, row: int) -> int:
    return next(islice(rows_of(body.decode(), dialect.delimiter, dialect.first_line), row, None))[0]


def read_table(source: Source, dialect: Dialect) -> list[Cells]:
    _refuse_long_lines(source.text)
    body = _body(source, dialect)
    columns = _read_quickly(body, dialect) or _read_slowly(body, dialect)
    for line, text in dialect.skipped:
        source.warn(f"skipped {quoted(text.strip())}, which stands above the table", line)
    names = dialect.names or [""] * len(columns)
    return [
        Cells(column, partial(_line_of, body, dialect), f"column {repr(name) if name else at}")
        for at, (column, name) in enumerate(zip(columns, names, strict=True), 1)
    ]


def checked_labels(cells: Cells) -> Cells:
    cells.refuse(to_numpy(pc.binary_length(cells.values)) == 0, "a label is missing")
    return cells


def decimal_numbers(cells: Cells, what: str, delimiter: str) -> Array:
    """Numbers with a decimal point or a decimal comma. Thousands separators are refused."""
    if len(cells) and cells.place and pc.max(pc.binary_length(cells.values)).as_py() == 0:
        raise InputError(f"{cells.place} is blank in every row, where {what} should be")
    with_comma = to_numpy(pc.match_substring(cells.values, ","))
    if with_comma.any():
        cells.refuse(
            cells.match(r"\."), f"{what} has a point, {{}}, in a column with decimal commas"
        )
        grouped = cells.match(r"^[+-]?[1-9]\d{0,2}(,\d{3})+$")
        if delimiter != ";" and np.array_equal(grouped, with_comma):
            cells.refuse(
                grouped, f"{what} of {{}} may have thousands or decimals; remove the comma"
            )
        cells = cells.with_values(pc.replace_substring(cells.values, ",", "."))
    return cells.reals(what)
