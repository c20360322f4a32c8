"""Answer files: plain text, CSV and JSON. `docs/formats.md` describes them.

Every later release must read what this one writes; `tests/stored` holds samples.
"""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from derand.errors import InputError
from derand.io.source import LineError, Source

FORMAT_NAME = "derand-answer"
FORMAT_VERSION = 2

#: A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first. A
#: label's own apostrophe is guarded too, so that reading can always drop one.
_GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


class Answer(NamedTuple):
    problem: str
    #: Each column's heading in CSV, by its key in JSON.
    headings: dict[str, str]
    #: Lists of one length: labels, and for some problems a value or a second label for each.
    columns: list[list[Any]]
    #: What only JSON holds: options, totals, certificates and `stats`.
    details: dict[str, Any]


def _delimited(rows: Iterable[Sequence[Any]], delimiter: str) -> bytes:
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return stream.getvalue().encode()


def as_text(answer: Answer) -> bytes:
    return _delimited(zip(*answer.columns, strict=True), "\t")


def _guarded(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_GUARDED_STARTS) else cell


def as_csv(answer: Answer) -> bytes:
    rows = zip(*(map(_guarded, column) for column in answer.columns), strict=True)
    return _delimited([list(answer.headings.values()), *rows], ",")


def as_json(answer: Answer) -> bytes:
    head = {"format": FORMAT_NAME, "version": FORMAT_VERSION, "problem": answer.problem}
    document = head | answer.details | dict(zip(answer.headings, answer.columns, strict=True))
    text = json.dumps(document, ensure_ascii=False, default=lambda array: array.tolist())
    return text.encode() + b"\n"


def _from_json(text: str, problem: str, headings: dict[str, str]) -> Answer:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is truncated, or not JSON: {error}") from None
    if document.get("format") != FORMAT_NAME or not isinstance(document.get("version"), int):
        raise InputError("it is JSON, but not an answer of derand's")
    if document["version"] > FORMAT_VERSION:
        raise InputError(f"it has format version {document['version']}; upgrade derand to read it")
    if document.get("problem") != problem:
        raise InputError(f"it answers {document.get('problem')!r}, not {problem!r}")
    columns = [document.pop(key, None) for key in headings]
    if not all(isinstance(column, list) and len(column) == len(columns[0]) for column in columns):
        raise InputError(f"it needs lists of one length called {' and '.join(headings)}")
    return Answer(problem, headings, columns, document)


def read_answer(source: Source, problem: str, headings: dict[str, str]) -> Answer:
    """Read any of the three forms. Cells of text and CSV come back as strings."""
    text = source.text.decode()
    if source.suffix == ".json" or (text.lstrip().startswith("{") and f'"{FORMAT_NAME}"' in text):
        if not text.lstrip().startswith("{"):
            raise InputError("it is not a JSON object")
        return _from_json(text, problem, headings)
    # A lone heading could be a label, so with one column only the file's name can tell.
    top = ",".join(headings.values())
    is_csv = text.startswith(top + "\n") and (len(headings) > 1 or source.suffix == ".csv")
    reader = csv.reader(io.StringIO(text, "\n"), delimiter="," if is_csv else "\t")
    rows = []
    try:
        for row in filter(None, reader):
            cells = row[0].split() if len(row) < len(headings) else row
            if len(cells) != len(headings):
                raise LineError(reader.line_num, f"expected {top}, but found {row}")
            rows.append([cell.removeprefix("'") for cell in cells] if is_csv else cells)
    except csv.Error as error:
        raise LineError(reader.line_num, str(error)) from None
    columns = [[row[k] for row in rows[is_csv:]] for k in range(len(headings))]
    return Answer(problem, headings, columns, {})
