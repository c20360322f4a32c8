"""DIMACS and PACE: `c` comments, a line `p kind n m`, then edges as `e u v`, `a u v w` or `u v`."""

import re
from functools import partial

import numpy as np

from derand.errors import InputError
from derand.gate.arcs import Arcs, no_weights
from derand.io.lines import Lines, truncated
from derand.io.numbered import arcs_on, numbered_from_one
from derand.io.options import ReadOptions
from derand.io.source import LineError, Source
from derand.parallel.typing import Floats

#: The binary form: the length of a text preamble, which begins with a comment or the problem line.
BINARY_START = re.compile(rb"(\d{1,9})\r?\n(?=[cp]\s)")

_COLORING = ("edge", "edges", "col", "band")
_WEIGHTED = (*_COLORING, "clq", "clique")


def problem_line(text: bytes) -> tuple[str, int, int, Lines, int]:
    """The kind of problem, its two sizes, the lines that follow, and the problem line's number."""
    lines = Lines.of(text).content("c")
    expected = "the problem line 'p kind vertices edges'"
    header = lines.header(expected, 4, 5)
    lines[:1].refuse(~lines[:1].starting_with("p"), expected)
    n, m = header.take(np.arange(2, 4)).counts("a size").tolist()
    return header.values[1].as_py().lower(), n, m, lines[1:], int(lines.numbers[0])


def _is_one_way(arcs: Arcs) -> bool:
    """Half of a file that lists both directions would have edges that point either way."""
    return bool((arcs.sources <= arcs.targets).all() or (arcs.sources >= arcs.targets).all())


def _vertex_weights(lines: Lines, n: int) -> Floats:
    """A vertex without a line weighs 1."""
    lines.refuse(lines.widths != 3, "'n vertex weight'")
    ids, listed = lines.column(1).ids("a vertex", n), lines.column(2).reals("a vertex's weight")
    weights = np.ones(n)
    weights[ids] = listed
    lines.refuse(weights[ids] != listed, "one weight for a vertex")
    return weights


def read_dimacs(source: Source, _: ReadOptions) -> Arcs:
    if start := BINARY_START.match(source.raw):
        return _read_binary(source.raw, start.end(), start.end() + int(start[1]))
    kind, n, m, body, line = problem_line(source.text)
    if kind == "hs":
        raise LineError(line, "'p hs' is a set system, and not a graph")
    if kind in ("cnf", "wcnf", "qubo"):
        raise LineError(line, f"'p {kind}' is not a graph")
    labels = numbered_from_one(n, line)
    about_vertices = body.starting_with("n", "v", "d", "x")
    # In a flow problem, an `n` line has a supply, or names the source.
    weighing = body.starting_with("n ", "n\t") & (kind in _WEIGHTED)
    own = partial(_vertex_weights, body[weighing], n) if weighing.any() else no_weights
    if (about_vertices & ~weighing).any():
        source.notes.append("lines about vertices are not used")
    if about_vertices.any():
        body = body[~about_vertices]
    if (color_lists := body.starting_with("f ", "f\t")).any():
        first = int(body.numbers[color_lists.argmax()])
        source.warn("the lists of colours on 'f' lines are not used; list_color takes lists", first)
        body = body[~color_lists]
    tagged = body.starting_with("e ", "a ", "e\t", "a\t")
    if tagged.any():
        body.refuse(~tagged, "an edge line that starts with 'e' or 'a'")
    arcs = arcs_on(body, labels, skip=int(tagged.any()))
    # Some colouring files count an edge twice and list it once, and others the reverse.
    if m == 2 * len(body) > 0 and kind in _COLORING and tagged.any() and _is_one_way(arcs):
        source.notes.append("the header counts each edge in both directions")
    elif len(body) < m:
        raise truncated(body.numbers[-1] if len(body) else line, len(body), m, "edges")
    if m < len(body) != 2 * m:
        source.warn(f"the header promises {m:,} edges, but all {len(body):,} were read", line)
    return arcs._replace(vertex_weights=own)


def _read_binary(data: bytes, preamble_start: int, preamble_end: int) -> Arcs:
    """After the preamble, row `i` of the triangle fills `i // 8 + 1` bytes, high bit first."""
    preamble = b"\n" + data[preamble_start:preamble_end].decode("latin-1").encode() + b"\n"
    _, n, _, _, line = problem_line(preamble)
    labels = numbered_from_one(n, line)
    row_starts = np.concatenate([[0], np.cumsum(np.arange(n) // 8 + 1)]) * 8
    bitmap = np.frombuffer(data[preamble_end:], np.uint8)
    if bitmap.size * 8 != row_starts[-1]:
        raise InputError(
            f"{n:,} vertices need a bitmap of {row_starts[-1] // 8:,} bytes, but it has "
            f"{bitmap.size:,}: the file is truncated or damaged"
        )
    bits = np.flatnonzero(np.unpackbits(bitmap))
    rows = np.searchsorted(row_starts, bits, side="right") - 1
    columns = bits - row_starts[rows]
    if (columns > rows).any():
        raise InputError("the bitmap has a bit above the diagonal: the file is damaged")
    return Arcs(labels, rows.astype(np.int32), columns.astype(np.int32))
