"""Runs a greedy rule along a schedule, within a budget.

A step is attempted until all its vertices are decided. An attempt has two halves, with a barrier
between them. First each task *chooses*, reading only what earlier attempts published and its own
pending choices. A vertex that cannot be sure, because of a neighbour in another task, waits.
Then each task *publishes*. When few vertices are left, tasks merge into teams, whose members see
each other's choices and so never wait for each other.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from derand.graphs.csr import Csr
from derand.greedy.budget import Budget
from derand.greedy.schedule import Schedule
from derand.parallel.compiler import inline
from derand.parallel.intrinsics import prefetch
from derand.parallel.kernels import Kernel, blocks_in
from derand.parallel.meter import current_meter, phase
from derand.parallel.rows import LOOKAHEAD
from derand.parallel.typing import Ids

#: Bound anew for each rule; see `instantiate`.
_body: Any = None
_FETCH_ROWS = False

Half = Callable[..., tuple[int, int]]


class Turn(NamedTuple):
    """The tasks `first:end` are running, and of those, `lo:hi` are this team."""

    first: int
    lo: int
    hi: int
    end: int
    #: Counts the attempts of all steps, from 1.
    attempt: int
    worker: int


@inline
def has_right_of_way(turn: Turn, state: int) -> bool:
    """Whether a vertex in this state is being decided right now, by an earlier team."""
    return turn.first <= state < turn.lo


@inline
def is_teammate(turn: Turn, state: int) -> bool:
    return turn.lo <= state < turn.hi


@inline
def is_running(turn: Turn, state: int) -> bool:
    """Whether a vertex in this state belongs to any team of this attempt."""
    return np.uint32(state - turn.first) < np.uint32(turn.end - turn.first)  # type: ignore[return-value]


@inline
def _fetch_ahead(graph: Csr, state: Ids, order: Ids, at: int) -> None:
    """Each stage fetches what the next one will look up, for a vertex that much further on."""
    prefetch(graph.indptr, order[at + 2 * LOOKAHEAD])
    prefetch(state, order[at + 2 * LOOKAHEAD])
    ahead = order[at + LOOKAHEAD]
    if state[ahead] >= 0:
        prefetch(graph.indices, graph.indptr[ahead])
        prefetch(graph.indices, graph.indptr[ahead + 1] - 1)


def _team_task(team: int, worker: int, data: Any) -> int:
    """Apply `_body` to the team's vertices, and keep those that report a load."""
    graph, (order, starts, ends, loads), state, first, end, size, attempt, arguments = data
    lo = first + team * size
    turn = Turn(first, lo, min(end, lo + size), end, attempt, worker)
    work = 0
    for task in range(turn.lo, turn.hi):
        kept, stop, task_load = starts[task], ends[task], 0
        for at in range(kept, stop):
            if _FETCH_ROWS and at + 2 * LOOKAHEAD < stop:
                _fetch_ahead(graph, state, order, at)
            vertex = order[at]
            load, visited = _body(vertex, turn, graph, state, *arguments)
            work += visited + 1
            if load:
                order[kept] = vertex
                kept += 1
                task_load += load
        ends[task], loads[task] = kept, task_load
    return work + turn.hi - turn.lo


class GreedyRule:
    """Two functions `(vertex, turn, graph, state, *arguments) -> (load, entries visited)`.

    A vertex with a load of 0 is done, and is not visited again. After `publish`, the load is what
    the vertex will cost its next attempt. `choose` must not write to `state`, and `publish` must
    not depend on what other tasks publish.
    """

    def __init__(self, choose: Half, publish: Half) -> None:
        self._halves = (
            Kernel(choose, _team_task, _FETCH_ROWS=True),
            Kernel(publish, _team_task, _FETCH_ROWS=False),
        )

    @phase("greedy")
    def run(self, graph: Csr, schedule: Schedule, budget: Budget, *arguments: Any) -> bool:
        """Decide every vertex but the hubs. Returns `False` if the budget ran out first."""
        meter, attempt = current_meter(), 0
        for first, end in pairwise(schedule.steps):
            team_size, loads = 1, schedule.tasks.loads[first:end]
            while True:
                if budget.spent:
                    return False
                attempt += 1
                data = (
                    graph,
                    schedule.tasks,
                    schedule.state,
                    first,
                    end,
                    team_size,
                    attempt,
                    arguments,
                )
                for half in self._halves:
                    half.launch(meter, blocks_in(end - first, team_size), data)
                left = loads.tolist()
                if not any(left):
                    break
                team_size = len(left) if sum(left) <= meter.grain else meter.grain // max(left) or 1
        return True
