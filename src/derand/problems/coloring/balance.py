"""Evening out the classes of a colouring, with no new colour.

The members of one class never conflict, so they can all move at once. A sweep offers each member
of a large class one chance to join a small one. There is a fixed number of sweeps, so this ends,
with whatever sizes the graph allows.
"""

import numpy as np

from derand.graphs.csr import Csr, column, degree, row_entries
from derand.parallel.intrinsics import atomic_or, lowest_bit
from derand.parallel.kernels import blocks_in, item_kernel
from derand.parallel.meter import current_meter, phase
from derand.parallel.rows import Piece, entries, row_kernel
from derand.parallel.sort import group_by_key
from derand.parallel.typing import Array, Floats, Ids, Mask, Offsets

#: The smallest classes are on offer, a bit for each. The word's last bit takes all the others.
_OFFERS = 63

#: Enough members to be worth a step, even where only a few need to move.
_LEAST_BATCH = 256


@row_kernel()
def _find_blocked(
    piece: Piece,
    tally: Floats,
    graph: Csr,
    nets: Csr,
    colors: Ids,
    bits: Array,
    grain: int,
    out: Offsets,
) -> int:
    """With `nets`, the columns of `graph` are nets. A member of a very large one stays put."""
    blocked = work = 0
    for entry in entries(piece):
        other = column(graph, entry)
        if not nets.indices.size:
            blocked |= 1 << bits[colors[other]]
        elif degree(nets, other) > grain:
            blocked = -1
        else:
            for member in row_entries(nets, other):
                blocked |= 1 << bits[colors[column(nets, member)]]
            work += degree(nets, other)
    atomic_or(out, piece.position, blocked)
    return work


@item_kernel
def _pick(i: int, blocked: Offsets, wishes: Offsets, offers: int, picks: Ids) -> None:
    """The first free offer from the wished one on, going round; `offers` if there is none."""
    free = ~blocked[i] & (1 << offers) - 1
    picks[i] = min(lowest_bit(free >> wishes[i] << wishes[i] or free), offers)


def _admit(blocked: Offsets, room: Offsets) -> tuple[Ids, Ids]:
    """Who may move, and to which offer. Wishes are spread in proportion to the room."""
    points = np.arange(blocked.size) * room.sum() // blocked.size
    picks = np.empty(blocked.size, np.int32)
    _pick(picks.size, blocked, np.searchsorted(room.cumsum(), points, "right"), room.size, picks)
    order, starts, _ = group_by_key(picks, room.size + 1)
    places = np.arange(order.size) - np.repeat(starts[:-1], np.diff(starts))
    movers = np.sort(order[places < np.append(room, 0)[picks[order]]])
    return movers, picks[movers]


def _sweep(graph: Csr, nets: Csr, colors: Ids, movable: Mask, sizes: Offsets, target: int) -> None:
    donors = np.flatnonzero((sizes[colors] > target) & movable).astype(np.int32)
    order, starts, large = group_by_key(colors[donors], sizes.size, donors)
    bits, grain = np.full(sizes.size, _OFFERS, np.int8), current_meter().grain
    for k in reversed(range(large.size)):  # later classes are more constrained, so they pick first
        color, waiting = large[k], order[starts[k] : starts[k + 1]]
        while waiting.size and sizes[color] > target > sizes.min():
            offers = np.argsort(sizes, kind="stable")[:_OFFERS]
            offers = offers[sizes[offers] < target]
            room, excess = target - sizes[offers], sizes[color] - target
            batch, waiting = np.split(waiting, [max(min(excess, room.sum()), _LEAST_BATCH)])
            blocked, bits[offers] = np.zeros(batch.size, np.int64), np.arange(offers.size)
            _find_blocked(graph.rows(batch), graph, nets, colors, bits, grain, blocked)
            bits[offers] = _OFFERS
            movers, picks = _admit(blocked, room)
            colors[batch[movers[:excess]]] = offers[picks[:excess]]
            sizes[offers] += np.bincount(picks[:excess], minlength=offers.size)
            sizes[color] -= min(movers.size, excess)


@phase("balancing")
def balanced(graph: Csr, nets: Csr, colors: Ids, fixed: Ids) -> Ids:
    """The same colours, in classes of more even size. The vertices `fixed` do not move."""
    names, inverse, sizes = np.unique(colors, return_inverse=True, return_counts=True)
    ranks, movable = inverse.astype(np.int32), np.ones(colors.size, np.bool_)
    movable[fixed] = False
    if names.size:
        above, below = blocks_in(colors.size, names.size), colors.size // names.size
        for target in (above, above, below):
            _sweep(graph, nets, ranks, movable, sizes, target)
    return names[ranks]
