"""A set system as the rest of derand sees it: a row for each set, and one for each element."""

from functools import cached_property

import numpy as np

from derand.graphs.csr import Csr, as_truths, column, from_scipy
from derand.parallel.arrays import full
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.scan import pack
from derand.parallel.typing import Floats, Ids, Mask


@row_kernel()
def _strike_columns(piece: Piece, tally: Floats, matrix: Csr, is_left: Mask) -> None:
    for entry in entries(piece):
        if is_left[column(matrix, entry)]:  # a look leaves the cache line to all threads
            is_left[column(matrix, entry)] = False


class Membership:
    """Transposing takes as long as a whole greedy cover, which seldom needs it, so it waits.

    It belongs to building the input, whenever it happens, and no `stats` count it.
    """

    def __init__(self, members: Csr, elements: int, sets_of: Csr | None = None) -> None:
        self.members, self.elements = members, elements
        if sets_of is not None:
            self.sets_of = sets_of

    @cached_property
    def sets_of(self) -> Csr:
        return from_scipy(as_truths(self.members, self.elements).tocsc())

    @cached_property
    def elements_in_no_set(self) -> Ids:
        is_left = full(self.elements, True, np.bool_)
        _strike_columns(self.members.rows(), self.members, is_left)
        return pack(is_left)

    def transposed(self) -> "Membership":
        return Membership(self.sets_of, self.members.n, self.members)
