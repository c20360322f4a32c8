"""How a table is laid out: its delimiter, its header, and what stands above its first row."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from derand.graphs.columns import names_the_ends, plain_name
from derand.io.arcs import ReadOptions
from derand.io.cells import quoted
from derand.io.limits import MAX_LINE_BYTES
from derand.io.source import LineError, Source

#: Any run of spaces and tabs.
SPACES = " "

#: In order of preference. A semicolon beats a comma, which may then be a decimal one.
DELIMITERS = ("\t", ";", ",", "|", SPACES)

COMMENT_MARKS = ("#", "%")

#: A header may stand under this many lines of title.
_MOST_TITLE_LINES = 20

#: The layout is worked out from this many lines that are not comments.
_SAMPLE_LINES = 200

_NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?([eE][+-]?\d+)?")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?')
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')

# A spreadsheet's #N/A or #DIV/0! is a cell, and so is a #hashtag with other cells beside it.
_COMMENT_AMONG_NUMBERS = rb"(?m)^[ \t]*(?!#N/A|#[A-Z/0]+[!?])[#%].*"
_COMMENT_AMONG_NAMES = rb"(?m)^[ \t]*[#%]([ \t#%].*|[^\t;,| \n]*)$"

#: Follows the last line. If it ends up inside a cell, a quote was never closed.
_SENTINEL = "\x03"


class Dialect(NamedTuple):
    delimiter: str
    width: int
    #: The headings of the columns, if there are any.
    names: list[str] | None
    #: The number of the first line that is neither title nor header.
    first_line: int
    #: Matches the lines from there on that are comments.
    comment: re.Pattern[bytes] | None


def rows_of(text: str, delimiter: str, first_line: int = 1) -> Iterator[tuple[int, list[str]]]:
    """The line and trimmed cells of each row that is not empty. Slow, but it takes anything."""
    if delimiter == SPACES:
        for line, row in enumerate(io.StringIO(text, "\n"), first_line):
            if cells := [
                bare or inner.replace('""', '"').strip() for inner, bare in _WORD.findall(row)
            ]:
                yield line, cells
        return
    stream = io.StringIO(f"{text}\n{_SENTINEL}", "\n")
    reader, line = csv.reader(stream, delimiter=delimiter, skipinitialspace=True), first_line
    try:
        for cells in reader:
            if cells and cells[-1].endswith(_SENTINEL):
                if cells == [_SENTINEL]:
                    return
                raise LineError(line, "a quote is never closed")
            if any(cells := [cell.strip() for cell in cells]):
                yield line, cells
            line = first_line + reader.line_num
    except csv.Error:
        raise LineError(line, "a quote is never closed, or a cell is far too long") from None


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return next(rows_of(line, delimiter), (0, []))[1]
    except LineError:
        return line.split(delimiter)  # a cell goes on over the next line, or the reader will object


def _are_numbers(cells: list[str]) -> bool:
    return len(cells) > 1 and all(map(_NUMBER.fullmatch, cells))


def _is_header(cells: list[str], options: ReadOptions) -> bool:
    wanted = {plain_name(str(name)) for name in options[:3] if not str(name or 1).isdigit()}
    return wanted <= set(map(plain_name, cells)) if wanted else names_the_ends(cells)


def _usual_width(lines: list[str], delimiter: str) -> tuple[int, int]:
    """The commonest number of cells, and how many lines have it. On a tie, later lines count."""
    widths = Counter(len(_cells(line, delimiter)) for line in reversed(lines))
    return max(
        ((w, n) for w, n in widths.items() if w > 1), key=lambda pair: pair[1], default=(2, 0)
    )


def _choose_delimiter(lines: list[str], options: ReadOptions) -> str:
    for line in lines[:_MOST_TITLE_LINES]:
        if hint := _EXCEL_HINT.fullmatch(line):
            return hint[1]
        for delimiter in DELIMITERS:
            cells = _cells(line, delimiter)
            if _is_header(cells, options) and _usual_width(lines, delimiter)[0] - len(cells) in (
                0,
                1,
            ):
                return delimiter
    if all(_are_numbers(line.split()) for line in lines[len(lines) // 2 :]):
        return SPACES
    # A delimiter wins if most lines agree: a few bad ones must get an error, not a new reading.
    counts = {delimiter: _usual_width(lines, delimiter)[1] for delimiter in DELIMITERS}
    return next(
        (d for d in DELIMITERS if 2 * counts[d] > len(lines)), max(counts, key=counts.__getitem__)
    )


def _find_header(rows: list[list[str]], width: int, options: ReadOptions) -> int | None:
    """Which of the first rows holds the headings, if one does."""
    if options.header is False:
        return None
    for at, cells in enumerate(rows[:_MOST_TITLE_LINES]):
        if _is_header(cells, options) and len(cells) in (width - 1, width):
            return at
        if len(cells) == width and _are_numbers(cells[:2]):
            break
    full = (
        at for at, cells in enumerate(rows) if len(cells) == width and sum(map(bool, cells)) > 1
    )
    at = next(full, -1)
    if at < 0 or options.header:
        return None if at < 0 else at
    top, below = rows[at], [cells for cells in rows[at + 1 :] if len(cells) == width]
    numeric = [k for k in range(width) if below and all(_NUMBER.fullmatch(row[k]) for row in below)]
    # Words over columns of numbers are headings, and so is a row with an empty corner.
    words_over_numbers = numeric and not any(_NUMBER.fullmatch(top[k]) for k in numeric)
    return at if words_over_numbers or (width > 2 and not top[0]) else None


def _sample(source: Source) -> list[tuple[int, str]]:
    lines = enumerate(source.sample.decode().split("\n"), 1)
    if len(source.sample) < len(source.text) and not re.search(rb"(?m)^\s*[^#%\s]", source.sample):
        lines = enumerate(source.text.decode().split("\n"), 1)
    kept, rows = [], 0
    for number, line in lines:
        if len(line) > MAX_LINE_BYTES:
            raise LineError(number, f"it is longer than the limit of {MAX_LINE_BYTES:,} bytes")
        if line.strip():
            kept.append((number, line.strip(" ")))
            rows += not line.lstrip().startswith(COMMENT_MARKS)
        if rows == _SAMPLE_LINES:
            break
    return kept


def sniff(source: Source, options: ReadOptions) -> Dialect:
    numbered = _sample(source)
    plain = [(n, line) for n, line in numbered if not line.lstrip().startswith(COMMENT_MARKS)]
    # Labels such as #hashtag look like comments, so lines that may be rows get a second look.
    plain = (plain or [(n, line) for n, line in numbered if re.match(r"#\w", line)])[:_SAMPLE_LINES]
    lines = [line for _, line in plain]
    delimiter = _choose_delimiter(lines, options)
    width, rows = _usual_width(lines, delimiter)[0], [_cells(line, delimiter) for line in lines]
    header_at = _find_header(rows, width, options)
    body = rows if header_at is None else rows[header_at + 1 :]
    is_numeric = all(_are_numbers(cells[:2]) for cells in body if len(cells) == width)
    comment: re.Pattern[bytes] | None = re.compile(
        _COMMENT_AMONG_NUMBERS if is_numeric else _COMMENT_AMONG_NAMES
    )

    names, header_line = None, 0
    if header_at is not None:
        names, header_line = rows[header_at], plain[header_at][0]
        names = [""] * (len(names) == width - 1) + names  # R leaves out the row names' heading
        comment = comment if is_numeric or delimiter == SPACES else None
    elif options.header is not False:
        first_row = next(
            (n for (n, _), row in zip(plain, rows, strict=True) if len(row) == width), 0
        )
        for number, line in numbered:  # NumPy and SNAP put the headings in the last comment
            cells = _cells(line.lstrip("#% \t"), delimiter) if number < first_row else []
            if len(cells) == width and _is_header(cells, options):
                names, header_line = cells, number
    for number, line in plain:
        if (
            number < header_line
            and any(_cells(line, delimiter))
            and not _EXCEL_HINT.fullmatch(line)
        ):
            source.warn(f"skipped {quoted(line.strip())}, which stands above the header", number)
    hinted = [number for number, line in plain[:1] if _EXCEL_HINT.fullmatch(line)]
    return Dialect(
        delimiter, len(names) if names else width, names, max([header_line, *hinted]) + 1, comment
    )
