"""Bands that keep in step with a structured grid.

On a grid in natural order, greedy lays down a pattern that repeats every second plane: red and
black, say. A band that starts out of step leaves a seam, and a seam can double the colours. The
inside of a box-shaped grid is one degree class, whose ids jump furthest where a plane ends. So
the order alone shows where to cut. A wrong guess would cost nothing but quality.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from derand.parallel.kernels import blocks_in
from derand.parallel.typing import Ids, Offsets

#: In one dimension, the period is the width of the band matrix. This is a multiple of most.
_ANY_SHORT_PERIOD = 840


#: The first of this many parts of a large grid has a few whole planes.
_LOOKED_AT = 16


class Chunks(NamedTuple):
    """Chunk `k` is `bounds[k]:bounds[k + 1]` of the order, and runs in step `steps[k]`."""

    bounds: Offsets
    steps: Offsets


#: Given the most that it may be, the size of a plane (a line, in two dimensions), or else 0.
PlaneFinder = Callable[[int], int]


def plane_of_class(members: Ids, most: int) -> int:
    """How many of `members`, the inside of a box, lie in a plane."""
    if most < 2:
        return 0
    size = int(np.diff(members[: most + 1]).argmax()) + 1
    strides = np.diff(members[: most * size : size])
    return size if members.size % size == 0 and strides.min() == strides.max() else 0


def plane_of_graph(indptr: Offsets, inner_degree: int, most: int) -> int:
    """How many of all vertices lie in a plane."""
    n = indptr.size - 1
    inside = np.flatnonzero(np.diff(indptr[: n // _LOOKED_AT]) == inner_degree)
    if inside.size < 2:
        return 0
    size = int(inside[np.diff(inside).argmax() + 1] - inside[0])
    return size if size <= most and n % size == 0 else 0


def in_step_with_grid(
    chunks: Chunks, lo: int, hi: int, period: int, find_plane: PlaneFinder
) -> Chunks:
    """If the class at `lo:hi` is a box, start its bands at multiples of `period` planes."""
    bounds, steps = chunks
    first, end = np.searchsorted(bounds[:-1], [lo, hi]).tolist()
    used = int(np.ptp(steps[first:end])) + 1 if end > first else 0
    if used == end - first:
        return chunks  # there is only one band
    length, most_steps = int(bounds[first + 1] - bounds[first]), int(bounds[-1]).bit_length() ** 2
    plane = find_plane(min(most_steps * length // period, (hi - lo) // 2))
    if not plane:
        return chunks
    unit = period * plane if plane > 1 else min(_ANY_SHORT_PERIOD, length * period)
    band = unit * max(1, round(used * length / unit))
    places = np.arange(blocks_in(band, length))
    starts = np.add.outer(np.arange(lo, hi, band), places * length)
    # The old last chunk ran on into the next class. That part now has a step of its own.
    added = places.size + 1 - used
    own_steps = np.append(np.resize(places, starts.size), places.size) + steps[first:end].min()
    return Chunks(
        np.concatenate(
            [bounds[:first], starts.ravel().clip(bounds[first], hi), [hi], bounds[end:]]
        ),
        np.concatenate([steps[:first], own_steps, steps[end:] + added]),
    )
