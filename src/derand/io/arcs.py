"""What every graph reader returns, and the step that several share."""

from typing import NamedTuple

import numpy as np

from derand.errors import InputError
from derand.io.limits import check_promise
from derand.io.lines import Lines
from derand.io.source import LineError
from derand.parallel.typing import NO_FLOATS, Array, Floats, Ids


class Arcs(NamedTuple):
    """The entries of a file as they stand, with loops and repeats. No `weights` means all 1."""

    labels: Array
    sources: Ids
    targets: Ids
    weights: Floats = NO_FLOATS


class ReadOptions(NamedTuple):
    """See `read_graph`."""

    source: str | int | None = None
    target: str | int | None = None
    weight: str | int | None = None
    header: bool | None = None
    bipartite: bool = False


def numbered_from_one(count: int, line: int, what: str = "vertices") -> Array:
    """The labels 1 to `count`, which the header on that line promises."""
    try:
        check_promise(count, what=what)
    except InputError as error:
        raise LineError(line, str(error)) from None
    return np.arange(1, count + 1)


def two_sided_labels(rows: Array, columns: Array) -> Array:
    """Labels for a bipartite graph whose two sides use the same names."""
    return np.concatenate(
        ["r" + rows.astype(str).astype(object), "c" + columns.astype(str).astype(object)]
    )


def arcs_on(lines: Lines, labels: Array, skip: int = 0, *, more_may_follow: bool = False) -> Arcs:
    """Lines that hold `skip` words, two vertex numbers from 1, and perhaps a weight."""
    widths = lines.widths - skip
    lines.refuse(
        (widths < 2) | (widths > 3) & (not more_may_follow), "two vertices and at most a weight"
    )
    sources, targets = (lines.column(skip + k).ids("a vertex", labels.size) for k in (0, 1))
    weighted = widths > 2
    if not weighted.any():
        return Arcs(labels, sources, targets)
    listed = lines.words.take(lines.starts[:-1][weighted] + skip + 2)
    if more_may_follow:
        weighted[weighted] = is_number = listed.are_reals()
        listed = listed.take(np.flatnonzero(is_number))
    else:
        lines.refuse(~weighted, "a weight, as on other lines")
    weights = np.ones(len(lines))
    weights[weighted] = listed.reals("a weight")
    return Arcs(labels, sources, targets, weights)
