"""Bands that keep in step with a structured grid.

On a grid in natural order, greedy lays down a pattern that repeats every second plane: red and
black, say. A band that starts out of step leaves a seam, and a seam can double the colours. The
inside of a box-shaped grid is one degree class, whose ids jump furthest where a plane ends. So
the order alone shows where to cut. A wrong guess would cost nothing but quality.
"""

from typing import NamedTuple

import numpy as np

from derand.parallel.kernels import blocks_in
from derand.parallel.typing import Ids, Offsets

#: In one dimension, the period is the width of the band matrix. This is a multiple of most.
_ANY_SHORT_PERIOD = 840


class Chunks(NamedTuple):
    """Chunk `k` is `bounds[k]:bounds[k + 1]` of the order, and runs in step `steps[k]`."""

    bounds: Offsets
    steps: Offsets


def _plane_size(members: Ids, most: int) -> int:
    """How many of `members` lie in a plane (a line, in two dimensions); 0 if they are no box."""
    if most < 2:
        return 0
    size = int(np.diff(members[: most + 1]).argmax()) + 1
    strides = np.diff(members[: most * size : size])
    return size if members.size % size == 0 and strides.min() == strides.max() else 0


def in_step_with_grid(chunks: Chunks, order: Ids, lo: int, hi: int, period: int) -> Chunks:
    """If the class `order[lo:hi]` is a box, start its bands at multiples of `period` planes."""
    bounds, steps = chunks
    first, end = np.searchsorted(bounds[:-1], [lo, hi]).tolist()
    used = int(np.ptp(steps[first:end])) + 1 if end > first else 0
    if used == end - first:
        return chunks  # there is only one band
    length, most_steps = int(bounds[first + 1] - bounds[first]), order.size.bit_length() ** 2
    plane = _plane_size(order[lo:hi], min(most_steps * length // period, (hi - lo) // 2))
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
