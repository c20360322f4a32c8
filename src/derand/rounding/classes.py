"""A colouring as a schedule: its classes are the steps of a sweep."""

from collections.abc import Callable
from typing import NamedTuple

from derand.graphs.csr import Csr
from derand.parallel.rows import Rows
from derand.parallel.scan import largest_magnitude
from derand.parallel.sort import group_by_key
from derand.parallel.typing import NO_IDS, Ids, Offsets
from derand.rounding.coupling import Coupling

#: Colours a coupling so that at most the given share of its weight clashes.
Scheduler = Callable[[Coupling, float], Ids]


class Classes(NamedTuple):
    """The rows of a matrix by colour. The `j`-th class in use is at `starts[j]:starts[j + 1]`."""

    rows: Rows
    starts: Offsets


def classes_of(matrix: Csr, colors: Ids, ids: Ids | None = None) -> Classes:
    """`colors` belong to the rows `ids`, or by default to all."""
    key_range = int(largest_magnitude(colors)) + 1
    order, starts, _ = group_by_key(colors, key_range, NO_IDS if ids is None else ids)
    return Classes(matrix.rows(order), starts)
