"""First-fit colouring, high degrees first, scheduled by the paper's colouring (Theorem 5.2).

The paper's colours are proper but many. So it colours each degree class apart, and the vertices of
one class and one such colour, which are never adjacent, then take their lowest free colours in one
step. A class gets log² n steps. What they leave, the paper's list colouring completes.
"""

import numpy as np

from derand.graphs.csr import Csr, column, degree
from derand.graphs.degree_classes import CLASSES, degree_classes
from derand.graphs.palettes import UNCOLORED, color_in_slot
from derand.graphs.subgraphs import induced, within_parts
from derand.parallel.arrays import between, take
from derand.parallel.bitmaps import WORD
from derand.parallel.intrinsics import lowest_bit
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import current_meter, phase
from derand.parallel.row_sweeps import row_sweep
from derand.parallel.rows import Piece, entries
from derand.parallel.scan import pack, where_equal
from derand.parallel.typing import Floats, Ids, Mask
from derand.rounding.classes import Classes, classes_of
from derand.rounding.list_coloring import ListColorer, flag_taken, proper_coloring

#: The colours around a shorter row fit into a word, whose last bit takes all that do not matter.
_SHORT_ROW = WORD - 1


@item_kernel
def _write_turn(i: int, classes: Ids, inner_colors: Ids, most: int, turns: Ids) -> None:
    turns[i] = (CLASSES - 1 - classes[i]) * most + inner_colors[i]


def _turns(graph: Csr, vertices: Ids) -> Classes:
    classes = take(degree_classes(graph), vertices)
    among = graph if vertices.size == graph.n else induced(graph, vertices)
    inner_colors = proper_coloring(within_parts(among, classes))
    most = (graph.n + graph.nnz).bit_length() ** 2
    early = pack(between(inner_colors, 0, most - 1))
    turns = np.empty(early.size, np.int32)
    _write_turn(early.size, take(classes, early), take(inner_colors, early), most, turns)
    return classes_of(graph, turns, take(vertices, early))


@row_sweep()
def _fit_first(
    piece: Piece, tally: Floats, graph: Csr, lists: Csr, grain: int, taken: Mask, colors: Ids
) -> int:
    """A vertex looks through one grain of slots, and stays uncoloured if all of them are taken."""
    vertex = piece.row
    if degree(graph, vertex) < min(_SHORT_ROW, grain) and not lists.indices.size:
        bits = 0
        for entry in entries(piece):
            bits |= 1 << (min(colors[column(graph, entry)], _SHORT_ROW) & _SHORT_ROW)
        colors[vertex] = lowest_bit(~bits)
        return 0
    flag_taken(piece, graph, lists, colors, taken)
    flags, slot = graph.indptr[vertex] + 2 * vertex, 0
    if piece.last:
        while slot < grain and taken[flags + slot]:
            slot += 1
        if slot < grain:
            colors[vertex] = color_in_slot(lists, vertex, slot)
    return slot


@phase("first fit")
def complete_coloring(graph: Csr, colors: Ids, lists: Csr, vertices: Ids) -> None:
    """Colour the uncoloured `vertices`, in place. The others need not have their rows."""
    turns, taken = _turns(graph, vertices), np.zeros(graph.nnz + 2 * graph.n, np.bool_)
    _fit_first(*turns, graph, lists, current_meter().grain, taken, colors)
    if (left := where_equal(colors, UNCOLORED)).size:
        ListColorer(graph, colors, lists).extend(left)
