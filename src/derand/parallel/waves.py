"""Work that spreads in waves: the jobs of one wave post those of the next.

A job is an item and a number of *cells*, each of which takes constant work. One atomic addition
gives a task's new jobs both their places in the list and their places on the line of all cells. So
a wave is a single step, and its tasks are equal stretches of that line. The order of the jobs
depends on timing, but which jobs there are must not, and then neither do work and span.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from derand.parallel.arrays import copy_into
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import atomic_add, stack_ids
from derand.parallel.kernels import Block
from derand.parallel.meter import current_meter
from derand.parallel.scan import scan
from derand.parallel.search import first_at_least
from derand.parallel.typing import Array, Ids, Offsets

#: Cells in a task: far fewer than a grain, since each of many waves adds one task to the span.
_TASK_SIZE = 512

#: A cell may post two jobs.
_MOST_POSTS = 2 * _TASK_SIZE

#: A task that goes on alone returns after this many cells, so that Ctrl-C is seen.
_SLICE = 1 << 22


class Waves(NamedTuple):
    """The first three have a row for the even waves, and one for the odd."""

    items: Array
    starts: Array
    #: The cells that have been posted, above `count_bits` for the number of jobs.
    cursors: Offsets
    count_bits: int
    #: The number of the wave that is running, from 0.
    number: Offsets
    task_size: int


class Outbox(NamedTuple):
    """What a task has posted in the wave with this number."""

    wave: int
    items: Ids
    cells: Ids
    filled: Ids


@inline
def post(outbox: Outbox, item: int, cells: int) -> None:
    outbox.items[outbox.filled[0]], outbox.cells[outbox.filled[0]] = item, cells
    outbox.filled[0] += cells > 0


@inline
def _send(outbox: Outbox, waves: Waves) -> None:
    side, count, cells = outbox.wave + 1 & 1, outbox.filled[0], 0
    for k in range(count):
        cells += outbox.cells[k]
    before = atomic_add(waves.cursors, side, (cells << waves.count_bits) + count)
    job, start = before & (1 << waves.count_bits) - 1, before >> waves.count_bits
    for k in range(count):
        waves.items[side, job + k], waves.starts[side, job + k] = outbox.items[k], start
        start += outbox.cells[k]


def _turn(waves: Waves) -> int:
    """Begin the next wave, and return its cells."""
    waves.cursors[waves.number[0] & 1] = 0
    waves.number[0] += 1
    return waves.cursors[waves.number[0] & 1] >> waves.count_bits


_turn_in_kernel = inline(_turn)


@inline
def advance(block: Block, waves: Waves, act: Any, state: Any) -> int:
    """The body of a block kernel. It calls `act(item, lo, hi, outbox, state)` for cells of a job.

    A wave that fits one task needs no barrier, so that task goes on through all such waves.
    """
    items, sizes, count = stack_ids(_MOST_POSTS), stack_ids(_MOST_POSTS), stack_ids(1)
    lo, hi, work = block.lo, block.hi, 0
    while True:
        outbox, side = Outbox(waves.number[0], items, sizes, count), waves.number[0] & 1
        count[0] = 0
        jobs, starts = waves.cursors[side] & (1 << waves.count_bits) - 1, waves.starts[side]
        job, work = first_at_least(starts, 0, jobs, lo + 1) - 1, work + hi - lo
        while lo < hi:
            end = min(starts[job + 1], hi) if job + 1 < jobs else hi
            act(waves.items[side, job], lo - starts[job], end - starts[job], outbox, state)
            lo, job = end, job + 1
        _send(outbox, waves)
        if waves.cursors[side] >> waves.count_bits > waves.task_size or work > _SLICE:
            return work
        if not 0 < waves.cursors[1 - side] >> waves.count_bits <= waves.task_size:
            return work
        lo, hi = 0, _turn_in_kernel(waves)


def _sort_single_cells(waves: Waves, cells: int) -> None:
    """Each thread then keeps to its own part of a mesh, and to its own cache lines."""
    side = waves.number[0] & 1
    if waves.cursors[side] & (1 << waves.count_bits) - 1 == cells > waves.task_size:
        waves.items[side, :cells].sort()
        current_meter().charge_sequential(cells)


def run_waves(
    kernel: Callable[..., None],
    items: Ids,
    cells: Ids,
    most: int,
    state: Any,
    *,
    sorts: bool = False,
) -> None:
    """Start with these jobs, none of them empty, and go on until a wave posts nothing.

    The body of `kernel(block, waves, state)` is `advance`. No wave has over `most` jobs.
    If it `sorts`, one thread puts in order each wave whose jobs have a single cell.
    """
    waves = Waves(
        items=np.empty((2, most), np.int32),
        starts=np.empty((2, most + 1), np.int64),
        cursors=np.zeros(2, np.int64),
        count_bits=most.bit_length(),
        number=np.full(1, -1, np.int64),
        task_size=min(_TASK_SIZE, current_meter().grain),
    )
    copy_into(items, waves.items[0], 0)
    copy_into(scan(cells), waves.starts[0], 0)
    waves.cursors[0] = (waves.starts[0, items.size] << waves.count_bits) + items.size
    while count := int(_turn(waves)):
        if sorts:
            _sort_single_cells(waves, count)
        kernel(count, waves.task_size, waves, state)
