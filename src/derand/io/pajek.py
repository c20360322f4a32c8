"""Pajek: `*Vertices n` with optional names, then sections of edges or of neighbour lists.

NetworkX's reader is not used: it merges vertices that share a name, and misreads `*Edgeslist`.
"""

from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from derand.errors import InputError
from derand.io.arcs import Arcs, ReadOptions, arcs_on, numbered_from_one
from derand.io.cells import quoted, to_numpy
from derand.io.lines import Lines
from derand.io.source import LineError, Source
from derand.parallel.typing import Array

_NAME = r'^\S+\s*(?:"(?P<quoted>[^"]*)"|(?P<bare>\S*))'

#: Sections of a project file that say nothing about the edges.
_IGNORED = ("*network", "*partition", "*vector", "*permutation", "*cluster")


def _named(source: Source, lines: Lines, numbers: Array) -> Array:
    """The vertices' names, if each has one of its own; otherwise their `numbers`."""
    ids = lines.column(0).ids("a vertex", numbers.size)
    parts = pc.extract_regex(lines.values, _NAME)
    names = np.full(numbers.size, "", object)
    names[ids] = to_numpy(parts.field("quoted")) + to_numpy(parts.field("bare"))
    distinct = set(names) - {""}
    if distinct and len(distinct) < names.size:
        source.notes.append("names repeat or are missing, so vertices go by their numbers")
    return names if len(distinct) == names.size else numbers


def _lists_on(lines: Lines, labels: Array) -> Arcs:
    ids = lines.words.ids("a vertex", labels.size)
    firsts = lines.starts[:-1]
    return Arcs(labels, np.repeat(ids[firsts], lines.widths - 1), np.delete(ids, firsts))


def _matrix_on(lines: Lines, labels: Array, line: int) -> Arcs:
    lines.expect_count(labels.size, "rows", line)
    lines.refuse(lines.widths != labels.size, f"a row of {labels.size} numbers")
    values = lines.words.reals("an entry")
    rows, columns = np.divmod(np.flatnonzero(values), labels.size)
    return Arcs(labels, rows.astype(np.int32), columns.astype(np.int32), values[values != 0])


def read_pajek(source: Source, _: ReadOptions) -> Arcs:
    lines = Lines.of(source.text).content()
    lines[:1].refuse(~lines[:1].starting_with("*"), "'*Vertices'")
    labels, parts, skipping = None, [], False
    for start, end in pairwise([*np.flatnonzero(lines.starting_with("*")), len(lines)]):
        heading, body, line = lines[start : start + 1], lines[start + 1 : end], lines.numbers[start]
        kind = heading.words.values[0].as_py().lower()
        if kind in _IGNORED or (skipping and kind == "*vertices"):
            skipping = kind in _IGNORED[1:]
        elif kind == "*vertices" and labels is None:
            size = heading.header("'*Vertices' and their number", 2, 3).take(np.arange(1, 2))
            labels = _named(source, body, numbered_from_one(size.counts("a size").item(), line))
        elif labels is not None and kind in ("*edges", "*arcs"):
            parts.append(arcs_on(body, labels, more_may_follow=True))
        elif labels is not None and kind in ("*edgeslist", "*arcslist"):
            parts.append(_lists_on(body, labels))
        elif labels is not None and kind == "*matrix":
            parts.append(_matrix_on(body, labels, line))
        else:
            raise LineError(
                line, f"expected one '*Vertices' and then edges, but found {quoted(kind)}"
            )
    if labels is None or not parts:
        raise InputError("it has no '*Edges' or '*Arcs' section: it is truncated, or not Pajek")
    sources, targets = (np.concatenate([part[k] for part in parts]) for k in (1, 2))
    if not any(part.weights.size for part in parts):
        return Arcs(labels, sources, targets)
    weights = [part.weights if part.weights.size else np.ones(part.sources.size) for part in parts]
    return Arcs(labels, sources, targets, np.concatenate(weights))
