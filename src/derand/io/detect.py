"""Which graph format a file is in: from its first bytes, then its name, then its shape."""

import re

import numpy as np

from derand.errors import InputError
from derand.io import dimacs, matrices, parquet
from derand.io.lines import Lines
from derand.io.source import Source

_ZIP = b"PK\x03\x04"

_TEXT_SIGNATURES = {
    "mtx": matrices.BANNER,
    "graphml": re.compile(rb"\s*<(\?xml|graphml|!DOCTYPE|!--)"),
    "pajek": re.compile(rb"(?i)(?:[ \t]*(?:%.*)?\n)*+[ \t]*\*(vertices|network)\b"),
    "dimacs": re.compile(rb"(?:[ \t]*(?:[c%#].*)?\n)*+[ \t]*p[ \t]+[A-Za-z]+[ \t]+\d+[ \t]+\d+"),
    "gml": re.compile(rb"(?:[ \t]*(?:(?:#|Creator|Version).*)?\n)*+[ \t]*graph\s*\["),
}

#: What a name suggests, where the first bytes say nothing.
SUFFIXES = {
    ".clq": "dimacs",
    ".col": "dimacs",
    ".dimacs": "dimacs",
    ".csv": "edgelist",
    ".edgelist": "edgelist",
    ".edges": "edgelist",
    ".el": "edgelist",
    ".tsv": "edgelist",
    ".gml": "gml",
    ".graphml": "graphml",
    ".gset": "gset",
    ".graph": "metis",
    ".metis": "metis",
    ".mgraph": "metis",
    ".mtx": "mtx",
    ".npz": "npz",
    ".net": "pajek",
    ".parquet": "parquet",
}


def by_signature(source: Source) -> str | None:
    if source.path.is_dir() or source.raw.startswith(parquet.MAGIC + b"\x15"):
        return "parquet"
    if source.raw.startswith(_ZIP):
        return "npz"
    if dimacs.BINARY_START.match(source.raw):
        return "dimacs"
    return next(
        (name for name, start in _TEXT_SIGNATURES.items() if start.match(source.sample)), None
    )


def ambiguous(formats: list[str]) -> InputError:
    return InputError(
        f"it fits the formats {' and '.join(formats)}; choose with --format (format=)"
    )


def _by_shape(source: Source) -> str:
    """Gset and METIS begin with two sizes, which look like an edge."""
    head = Lines.of(source.sample).content()
    if not len(head) or head.widths[0] < 2 or not head[:1].words.are_digits()[:2].all():
        return "edgelist"
    n, m = head[:1].words.take(np.arange(2)).counts("a size").tolist()
    line_count, widths = source.text.count(b"\n"), head.widths
    is_even = (widths == widths[0]).all()
    if is_even and min(abs(line_count - n), abs(line_count - m)) > source.sample.count(b"\n"):
        return (
            "edgelist"  # neither size is near the number of lines, so spare a large file the rest
        )

    everything = Lines.of(source.text)
    lines = everything.content()
    body, widths = lines[1:], lines.widths
    if not len(body) or not body.column(0).are_digits().all():
        return "edgelist"
    uncommented = int((~everything.starting_with("%", "#"))[lines.numbers[0] :].sum())
    is_even, has_stray = (widths == widths[0]).all(), not lines[:1].words.are_reals().all()
    in_range = 1 <= body.column(0).counts("").min() <= body.column(0).counts("").max() <= n
    has_gset_rows = widths[0] <= 3 and widths[1] in (2, 3) and (widths[1:] == widths[1]).all()
    fits = {
        "edgelist": is_even and not has_stray,
        "gset": has_gset_rows and in_range and len(body) == m and (widths[0] == 2 or has_stray),
        "metis": len(body) <= n <= uncommented + 1 and _has_metis_entries(lines, n, m),
    }
    formats = [name for name, fit in fits.items() if fit]
    if len(formats) > 1:
        raise ambiguous(formats)
    # Nothing fits, so take the likeliest format, whose reader will say what is wrong.
    if not formats and widths[0] == 2 and (widths[1:-1] == 3).all() and widths[1] == 3:
        return "gset"
    return formats[0] if formats else "edgelist"


def _has_metis_entries(lines: Lines, n: int, m: int) -> bool:
    header = lines[:1].words
    if len(header) > 4 or not header.are_digits().all():
        return False
    _, _, fmt, ncon = header.counts("").tolist() + [0, 1][len(header) - 2 :]
    words = (fmt // 100 + fmt // 10 % 10 * ncon) * n + 2 * m * (1 + fmt % 10)
    if not set(str(fmt)) <= set("01") or lines.widths[1:].sum() != words:
        return False
    neighbors = lines[1:].words
    return bool(fmt) or bool(
        neighbors.are_digits().all()
        and 1 <= neighbors.counts("").min() <= neighbors.counts("").max() <= n
    )


def detect_graph_format(source: Source) -> str:
    return by_signature(source) or SUFFIXES.get(source.suffix) or _by_shape(source)
