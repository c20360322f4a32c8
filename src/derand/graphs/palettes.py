"""The colours that each vertex may take.

A vertex of degree d never needs more than the lowest d + 1 colours of its list. They are its
*slots* 0 to d. Plain colouring has no lists: there, a colour is its own slot.
"""

from derand.graphs.csr import Csr, edgeless
from derand.parallel.compiler import inline
from derand.parallel.search import first_at_least

UNCOLORED = -1

#: Stands for the lists 0, 1, 2, … at every vertex.
ANY_COLOR = edgeless(0)


@inline
def color_in_slot(lists: Csr, vertex: int, slot: int) -> int:
    return lists.indices[lists.indptr[vertex] + slot] if lists.indices.size else slot


@inline
def slot_of_color(lists: Csr, vertex: int, color: int, slots: int) -> int:
    """The slot that holds `color`, or `slots` if none does, as for `UNCOLORED`."""
    if not lists.indices.size:
        return color if 0 <= color < slots else slots
    start = lists.indptr[vertex]
    at = first_at_least(lists.indices, start, start + slots, color)
    return at - start if at < start + slots and lists.indices[at] == color else slots
