"""Vertices by degree, four classes to an octave. Taking the classes in turn costs a factor of
log Δ in depth, and gives nearly the answers of a greedy that sorts by degree."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from derand.graphs.csr import Csr, degree
from derand.parallel.intrinsics import bit_length
from derand.parallel.kernels import item_kernel
from derand.parallel.sort import group_by_key
from derand.parallel.typing import Ids

#: A class keeps this many leading bits of a degree, so it is exact below 8.
_PRECISION = 3
_PER_OCTAVE = 1 << _PRECISION - 1

#: Enough for 32-bit degrees.
CLASSES = 32 * _PER_OCTAVE


@item_kernel
def _classify(vertex: int, graph: Csr, classes: Ids) -> None:
    size = degree(graph, vertex)
    dropped = max(bit_length(size) - _PRECISION, 0)
    classes[vertex] = _PER_OCTAVE * dropped + (size >> dropped)


def degree_classes(graph: Csr) -> Ids:
    classes = np.empty(graph.n, np.int32)
    _classify(graph.n, graph, classes)
    return classes


def lowest_class_first(graph: Csr) -> Iterator[Ids]:
    order, starts, _ = group_by_key(degree_classes(graph), CLASSES)
    return (order[first:end] for first, end in pairwise(starts))
