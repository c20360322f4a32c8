"""The one word of state that greedy keeps for a vertex, and how a team reads a neighbour's.

A decided vertex has a negative code: `IN`, `OUT`, or `~value` for a colour or a mate. An undecided
one has its task's number, above a few bits for a *note* of its team's. Other teams may read the
word while the note changes, but they look only at the number, so what they learn does not depend
on timing.
"""

from typing import Any, NamedTuple

import numpy as np

from derand.parallel.compiler import inline
from derand.parallel.kernels import item_kernel
from derand.parallel.typing import Ids

NOTE_BITS = 7

#: The codes of a vertex that is, or is not, chosen.
IN, OUT = -1, -2

_NOTE_MASK = (1 << NOTE_BITS) - 1

#: The note that every vertex starts with.
BLANK = 0

#: Later than any undecided state; see `earlier_of`.
NO_ONE: Any = np.uint32(2**31)

#: States are 32-bit. At the usual task size, this many tasks hold 137 billion entries.
MOST_TASKS = (1 << 31 - NOTE_BITS) - 1


class Team(NamedTuple):
    """Tasks that run as one. The states `first:end` are running, and `lo:hi` are this team's."""

    first: int
    lo: int
    hi: int
    end: int
    #: Counts the attempts of all steps, from 1.
    attempt: int
    #: Whether this step has had an attempt before.
    is_retry: bool
    worker: int


@inline
def _is_between(state: int, lo: int, hi: int) -> bool:
    return np.uint64(state - lo) < np.uint64(hi - lo)  # type: ignore[return-value]


@inline
def has_right_of_way(team: Team, state: int) -> bool:
    """Whether a vertex in this state is being decided right now, by an earlier team."""
    return _is_between(state, team.first, team.lo)


@inline
def is_teammate(team: Team, state: int) -> bool:
    return _is_between(state, team.lo, team.hi)


@inline
def is_running(team: Team, state: int) -> bool:
    """Whether a vertex in this state belongs to any team of this attempt."""
    return _is_between(state, team.first, team.end)


@inline
def is_alone(team: Team) -> bool:
    return team.hi - team.lo == team.end - team.first


@inline
def earlier_of(earliest: int, state: int) -> int:
    """Of two states, that of the undecided vertex that runs first. Start from `NO_ONE`.

    As unsigned numbers the codes are larger than all undecided states, so this is a minimum.
    """
    return min(np.uint32(earliest), np.uint32(state))  # type: ignore[return-value]


@inline
def note_of(state: int) -> int:
    return state & _NOTE_MASK


@inline
def with_note(state: int, note: int) -> int:
    return state & ~_NOTE_MASK | note


@item_kernel
def decode_states(vertex: int, state: Ids) -> None:
    """Turn each code `~value` into its value, and the state of an undecided vertex into -1."""
    state[vertex] = max(~state[vertex], -1)
