"""A worker's copy of the vertices' states during a run, and its answers to the client's questions.

These are calls to the worker and not tasks, whose way through the scheduler would take longer than
most steps. A worker that has missed a question answers nothing, and is then told everything.
"""

import asyncio
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from derand.cluster.cutting import RUNNING, Cutter
from derand.cluster.needs import Needs
from derand.cluster.shards import Reply
from derand.parallel.typing import NO_IDS, Array, Ids


class Start(NamedTuple):
    n: int
    #: Dask's, of the shards.
    keys: list[Any]


class Question(NamedTuple):
    run: str
    #: Counts the run's questions.
    number: int
    #: With this, `decided` has all who are. Without, it has those since the last question.
    start: Start | None
    decided: Ids
    codes: Array
    #: Sorted.
    running: Ids
    needs: Needs


@dataclass
class _Replica:
    keys: list[Any]
    states: Array
    next_number: int
    running: Ids
    cutters: list[Cutter]

    def take_in(self, question: Question) -> None:
        self.states[self.running] = np.minimum(self.states[self.running], 0)
        self.states[question.decided], self.states[question.running] = question.codes, RUNNING
        self.next_number, self.running = question.number + 1, question.running


#: By run and worker, since several workers may share a process.
_replicas: dict[tuple[str, str], _Replica] = {}


async def answer(question: Question, dask_worker: Any) -> dict[int, Reply]:
    """A reply for each shard that the worker holds, by its number."""
    place = question.run, dask_worker.id
    if start := question.start:
        states = np.zeros(start.n, np.int8)
        cutters = [Cutter() for _ in range(dask_worker.state.nthreads)]
        _replicas[place] = _Replica(start.keys, states, question.number, NO_IDS, cutters)
    replica = _replicas.get(place)
    if replica is None or replica.next_number != question.number:
        return {}
    replica.take_in(question)
    replies, loop = {}, asyncio.get_running_loop()
    held = (k for k, key in enumerate(replica.keys) if key in dask_worker.data)

    async def work(cutter: Cutter) -> None:
        """A shard is taken only when its turn comes, for it may have been spilled."""
        for k in held:
            arguments = (
                dask_worker.data[replica.keys[k]],
                question.running,
                replica.states,
                question.needs,
            )
            replies[k] = await loop.run_in_executor(
                dask_worker.executor, cutter.needed_rows, *arguments
            )

    await asyncio.gather(*map(work, replica.cutters))
    return replies


def forget(run: str, dask_worker: Any) -> None:
    _replicas.pop((run, dask_worker.id), None)
