"""A first line that counts the vertices and edges, which looks just like an edge."""

import numpy as np

from derand.errors import InputError, advice
from derand.gate.cells import quoted
from derand.io.detection.evidence import only_counted
from derand.io.dialect import SPACES, Glance
from derand.io.lines import Lines
from derand.io.source import Source
from derand.parallel.typing import Array

#: With fewer rows than this, a first edge fits the rarer kinds of header by chance too often.
_ROWS_TO_BE_SURE = 4

#: Above this many rows, a first edge whose ends exceed all later ones is worth a warning.
_ROWS_TO_WONDER = 20


def rows_after_the_first(source: Source, glance: Glance, candidates: list[int]) -> int | None:
    """Their number; or `None` if it is near none of `candidates`, which spares a large file."""
    if glance.is_whole:
        return len(glance.rows) - 1
    lines, slack = source.line_count, source.sample.count(b"\n")
    if all(abs(lines - candidate) > slack for candidate in candidates):
        return None
    return len(Lines.of(source.text).content()) - 1


def _has_metis_entries(lines: Lines, n: int, m: int) -> bool:
    header = lines[:1].words
    if len(header) > 4 or not header.are_digits().all():
        return False
    _, _, fmt, ncon = header.counts("").tolist() + [0, 1][len(header) - 2 :]
    words = (fmt // 100 + fmt // 10 % 10 * ncon) * n + 2 * m * (1 + fmt % 10)
    found = lines.widths[1:].sum()
    if not set(str(fmt)) <= set("01") or found not in (words, 2 * m if fmt == 100 else words):
        return False
    neighbors = lines[1:].words
    return bool(fmt) or bool(
        neighbors.are_digits().all()
        and 1 <= neighbors.counts("").min() <= neighbors.counts("").max() <= n
    )


def _fitting_formats(source: Source, n: int, m: int) -> list[str]:
    """Of Gset and METIS. If neither fits, the likelier one, whose reader says what is wrong."""
    everything = Lines.of(source.text)
    lines = everything.content()
    body, widths = lines[1:], lines.widths
    if not len(body) or widths[0] < 2 or not body.column(0).are_digits().all():
        return []
    uncommented = int((~everything.starting_with("%", "#"))[lines.numbers[0] :].sum())
    has_stray = not lines[:1].words.are_reals().all()
    has_gset_rows = widths[0] <= 3 and widths[1] in (2, 3) and (widths[1:] == widths[1]).all()
    is_in_range = has_gset_rows and _are_vertices(
        [body.column(k).counts("") for k in (0, 1) if body.column(k).are_digits().all()], n
    )
    fits = {
        "edgelist": (widths == widths[0]).all() and not has_stray,
        "gset": is_in_range and len(body) == m and (widths[0] == 2 or has_stray),
        "metis": len(body) <= n <= uncommented + 1 and _has_metis_entries(lines, n, m),
    }
    formats = [name for name, fit in fits.items() if fit]
    is_like_gset = widths[0] == 2 and (widths[1:-1] == 3).all() and widths[1] == 3
    return formats or ["gset"] * bool(is_like_gset)


def _are_vertices(columns: list[Array], n: int) -> bool:
    """From 1 to `n`, or from 0 to `n` − 1."""
    ids = np.concatenate(columns)
    return bool(ids.max() <= n - (ids.min() == 0))


def _could_count_vertices(n: int, ends: list[str]) -> bool:
    if len(set(ends)) == n or not any(map(str.isdecimal, ends)):
        return len(set(ends)) <= n
    return all(map(str.isdecimal, ends)) and _are_vertices([np.array(list(map(int, ends)))], n)


def _counts_in_other_ways(source: Source, glance: Glance, sizes: list[int]) -> bool:
    """With commas, names or a third number; the other way round; or half of both directions."""
    pairs = [tuple(row[:2]) for row in glance.rows[1:]]
    rest = rows_after_the_first(source, glance, [*sizes, 2 * sizes[1]])
    if len(pairs) < 2 or rest is None:
        return False
    ends, is_long = [end for pair in pairs for end in pair], rest >= _ROWS_TO_BE_SURE
    is_doubled = not glance.is_whole or set(pairs) == {pair[::-1] for pair in pairs}
    first, second, third = sizes[0], sizes[1], sizes[2] if len(sizes) > 2 else None
    readings = [
        (first, rest == second and (third is None or is_long)),
        (first, rest == 2 * second and is_doubled and is_long),
        (second, rest == first and is_long),
        (max(first, second), rest == third and (first == second or is_long)),
    ]
    if any(fits and _could_count_vertices(n, ends) for n, fits in readings):
        return True
    if _ROWS_TO_WONDER < rest < second > first and _could_count_vertices(first, ends):
        source.warn(
            "this was read as an edge, but may be the sizes of a file that is truncated; say which "
            f"with {advice(header=False)} or {advice(format='gset')}",
            glance.numbers[0],
        )
    return False


def counted_format(source: Source, glance: Glance) -> str | None:
    """`None` if the first line is no such header. If it may or may not be, it asks."""
    first_row = glance.rows[0] if glance.rows else []
    is_spaced = glance.delimiter in (SPACES, "\t")
    words = glance.lines[0].split() if first_row and is_spaced else first_row
    if len(words) < 2 or not all(word.isdecimal() and word.isascii() for word in words[:2]):
        return None
    sizes = [int(word) for word in words if word.isdecimal()]
    is_even = all(len(row) == len(first_row) for row in glance.rows)
    if is_spaced and (not is_even or rows_after_the_first(source, glance, sizes[:2]) is not None):
        format = only_counted(_fitting_formats(source, *sizes[:2]))
        if format not in (None, "edgelist"):
            return format
    if is_even and len(sizes) == len(words) <= 3 and _counts_in_other_ways(source, glance, sizes):
        raise InputError(
            f"its first line, {quoted(glance.lines[0])}, may count the rest or be an edge. Skip it "
            f"with {advice(header=True, source=1, target=2)}, or give {advice(header=False)}"
        )
    return None
