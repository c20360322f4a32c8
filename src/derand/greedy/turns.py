"""The one word of state that greedy keeps for a vertex, and how a task reads a neighbour's.

A decided vertex has a negative code. An undecided one has its task's *tag*: the task's number,
above a few bits in which its team may note anything. Other teams may read the word while those
bits change, but they look only at the number, so what they learn does not depend on timing.
"""

from typing import NamedTuple

import numpy as np

from derand.parallel.compiler import inline

NOTE_BITS = 7

#: The note that every vertex starts with. It is also the mask of the note's bits.
BLANK = (1 << NOTE_BITS) - 1

#: Tags are 32-bit. At the usual task size, this many tasks hold 137 billion entries.
MOST_TASKS = (1 << 31 - NOTE_BITS) - 1


class Turn(NamedTuple):
    """The tags `first:end` are running, and of those, `lo:hi` are this team's."""

    first: int
    lo: int
    hi: int
    end: int
    #: Counts the attempts of all steps, from 1.
    attempt: int
    worker: int


@inline
def _is_between(state: int, lo: int, hi: int) -> bool:
    return np.uint64(state - lo) < np.uint64(hi - lo)  # type: ignore[return-value]


@inline
def has_right_of_way(turn: Turn, state: int) -> bool:
    """Whether a vertex in this state is being decided right now, by an earlier team."""
    return _is_between(state, turn.first, turn.lo)


@inline
def is_teammate(turn: Turn, state: int) -> bool:
    return _is_between(state, turn.lo, turn.hi)


@inline
def is_running(turn: Turn, state: int) -> bool:
    """Whether a vertex in this state belongs to any team of this attempt."""
    return _is_between(state, turn.first, turn.end)


@inline
def is_alone(turn: Turn) -> bool:
    return turn.hi - turn.lo == turn.end - turn.first


@inline
def note_of(state: int) -> int:
    return state & BLANK


@inline
def with_note(state: int, note: int) -> int:
    return state & ~BLANK | note
