"""METIS (Chaco, DIMACS 10): a line `n m [fmt [ncon]]`, then each vertex's neighbours on a line.

The three digits of `fmt` say whether a line begins with a size, whether `ncon` vertex weights
come next, and whether each neighbour is followed by a weight. A blank line is an isolated vertex.
"""

import numpy as np

from derand.io.arcs import Arcs, ReadOptions, numbered_from_one
from derand.io.lines import Lines, truncated
from derand.io.source import LineError, Source
from derand.parallel.typing import NO_FLOATS

_FORMATS = (0, 1, 10, 11, 100, 101, 110, 111)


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

    skip, stride = fmt // 100 + fmt // 10 % 10 * max(ncon, 1), 1 + fmt % 10
    if skip:
        source.notes.append("vertex weights are not used")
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
    weights = rows.words.take(at + 1).reals("a weight") if stride == 2 else NO_FLOATS
    return Arcs(labels, sources, targets, weights)
