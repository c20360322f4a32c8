"""What the formats share whose header gives a count, and whose lines then use numbers."""

from functools import partial

import numpy as np

from derand.errors import InputError
from derand.gate.arcs import Arcs
from derand.io.cells import Cells
from derand.io.limits import check_promise
from derand.io.lines import Lines
from derand.io.source import LineError
from derand.parallel.typing import Array, Floats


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


def arcs_on(
    lines: Lines, labels: Array, skip: int = 0, *, first: int = 1, more_may_follow: bool = False
) -> Arcs:
    """Lines that hold `skip` words, two vertex numbers from `first`, and perhaps a weight."""
    widths = lines.widths - skip
    lines.refuse(
        (widths < 2) | (widths > 3) & (not more_may_follow), "two vertices and at most a weight"
    )
    sources, targets = (lines.column(skip + k).ids("a vertex", labels.size, first) for k in (0, 1))
    weighted = widths > 2
    if not weighted.any():
        return Arcs(labels, sources, targets)
    listed = lines.words.take(lines.starts[:-1][weighted] + skip + 2)
    if more_may_follow:
        weighted[weighted] = is_weight = listed.match(r"^([+-]?[\d.]|(?i:nan|inf)$)")
        listed = listed.take(np.flatnonzero(is_weight))
    else:
        lines.refuse(~weighted, "a weight, as on other lines")
    return Arcs(labels, sources, targets, partial(_weights, listed, weighted))


def _weights(listed: Cells, weighted: Array) -> Floats:
    weights = np.ones(weighted.size)
    weights[weighted] = listed.reals("a weight")
    return weights
