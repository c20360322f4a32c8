"""METIS (Chaco, DIMACS 10): a line `n m [fmt [ncon]]`, then each vertex's neighbours on a line.

The three digits of `fmt` say whether a line begins with a size, whether `ncon` vertex weights
come next, and whether each neighbour is followed by a weight. A blank line is an isolated vertex.
DIMACS 10 gives the `fmt` 100 another meaning: plain lists, with loops and repeats.
"""

from functools import partial

import numpy as np

from derand.errors import InputError
from derand.gate.arcs import Arcs, no_weights
from derand.io.lines import Lines, truncated
from derand.io.numbered import numbered_from_one
from derand.io.options import ReadOptions
from derand.io.source import LineError, Source
from derand.parallel.typing import Floats, Ids

_FORMATS = (0, 1, 10, 11, 100, 101, 110, 111)


def _listed(rows: Lines, n: int) -> tuple[Ids, Ids]:
    return rows.line_of_each_word(), rows.words.ids("a neighbour", n)


def _is_multigraph(rows: Lines, m: int) -> bool:
    """Its header counts the edges, of which a loop may be listed once; or it counts the entries."""
    if not rows.words.are_digits().all():
        return False
    loops = np.count_nonzero(rows.line_of_each_word() + 1 == rows.words.counts(""))
    return len(rows.words) in (2 * m, 2 * m - loops, m)


def _vertex_weights(rows: Lines, column: int, n: int) -> Floats:
    if len(rows) < n:
        raise InputError(f"only {len(rows):,} of the {n:,} vertices have a line")
    return rows.column(column).reals("a vertex's weight")


def read_metis(source: Source, _: ReadOptions) -> Arcs:
    lines = Lines.of(source.text)
    lines = lines[~lines.starting_with("%", "#")]
    filled = np.flatnonzero(~lines.blank())
    lines = lines[filled[0] : filled[-1] + 1] if filled.size else lines[:0]
    header = lines.header("the METIS header 'vertices edges [fmt [ncon]]'", 2, 4)
    n, m, *rest = header.counts("a number of the header").tolist()
    line, (fmt, ncon) = int(lines.numbers[0]), rest + [0, 1][len(rest) :]
    if fmt not in _FORMATS:
        raise LineError(line, f"METIS's fmt is up to three digits 0 or 1, not {fmt}")
    labels, rows = numbered_from_one(n, line), lines[1:]
    if len(rows) > n:  # fewer is fine if the last vertices are isolated, as the entries will tell
        rows.expect_count(n, "vertices", line)

    if fmt == 100 and rows.widths.sum() != n + 2 * m and _is_multigraph(rows, m):
        return Arcs(labels, *_listed(rows, n))
    skip, stride = fmt // 100 + fmt // 10 % 10 * max(ncon, 1), 1 + fmt % 10
    has_weights = fmt // 10 % 10
    if has_weights and ncon > 1:
        source.notes.append(f"of each vertex's {ncon} weights, the first is read")
    sizes, odd = np.divmod(rows.widths - skip, stride)
    rows.refuse(
        (sizes < 0) | (odd > 0), f"{skip} vertex weights, then {stride} numbers a neighbour"
    )
    if sizes.sum() < 2 * m:
        raise truncated(lines.numbers[-1], sizes.sum() // 2, m, "edges")
    if sizes.sum() > 2 * m:
        raise LineError(
            line, f"the header promises {m:,} edges, but {sizes.sum():,} ends are listed"
        )

    sources = np.repeat(np.arange(len(rows), dtype=np.int32), sizes)
    at = np.arange(sources.size) * stride + (sources + np.int64(1)) * skip
    targets = (rows.words.take(at) if fmt else rows.words).ids("a neighbour", n)
    weights = partial(rows.words.take(at + 1).reals, "a weight") if stride == 2 else no_weights
    own = partial(_vertex_weights, rows, fmt // 100, n) if has_weights else no_weights
    return Arcs(labels, sources, targets, weights, own)
