"""One run of a greedy rule on a cluster: before each step, the client asks for its rows."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from derand.cluster import replicas
from derand.cluster.needs import Needs
from derand.cluster.sending import submit
from derand.cluster.shard_set import ShardSet
from derand.cluster.shards import Reply
from derand.graphs.csr import Csr
from derand.greedy.runner import STEP, TEAM_SIZE
from derand.greedy.schedule import Schedule
from derand.parallel.typing import NO_IDS, Ids, Offsets

#: A task costs Dask milliseconds, more than a step's part of a shard; but it pins its shards.
_SHARDS_PER_TASK = 12


def offsets_of(sizes: Ids) -> Offsets:
    return np.append(0, np.cumsum(sizes, dtype=np.int64))


def _groups(holders: list[str | None]) -> Iterator[list[int]]:
    for holder in dict.fromkeys(holders):
        own = [k for k, at in enumerate(holders) if at == holder]
        for first in range(0, len(own), _SHARDS_PER_TASK):
            yield own[first : first + _SHARDS_PER_TASK]


class Run:
    """Each worker has a replica of the states, which is sent only changes."""

    def __init__(self, shard_set: ShardSet, needs: Needs, state: Ids) -> None:
        self._shards, self._needs, self._state = shard_set, needs, state
        self._replicas: dict[str | None, Any] = {}
        #: Those that the rule has seen since the last news. It can have decided no others.
        self._touched: list[Ids] = []
        self._is_told = np.zeros(state.size, np.bool_)
        # Only the running vertices' cells mean anything.
        self._graph, self._is_whole = Csr(np.zeros(state.size + 1, np.int64), NO_IDS), False

    def _news(self, decided: Ids, running: Ids) -> replicas.News:
        codes = np.maximum(self._state[decided], replicas.LOWEST_CODE).astype(np.int8)
        self._is_told[decided] = True
        return replicas.News(decided, codes, running)

    def _tell(self, holders: list[str | None], running: Ids) -> None:
        """A worker that is new to the run hears of all that have been decided."""
        seen, self._touched = np.concatenate([NO_IDS, *self._touched]), []
        changes = self._news(seen[(self._state[seen] < 0) & ~self._is_told[seen]], running)
        older, self._replicas = self._replicas, {}
        for holder in dict.fromkeys(holders):
            before, news = older.get(holder), changes
            if before is None:
                before = self._state.size
                news = self._news(np.flatnonzero(self._state < 0).astype(np.int32), running)
            self._replicas[holder] = self._shards.post(replicas.updated, before, news, holder)

    def ask(self, running: Ids, needs: Needs) -> Reply:
        """What the rule `needs` of the rows of the sorted `running`. Excludes whom they exclude."""
        if not running.size:
            return Reply(NO_IDS, NO_IDS)
        shard_set, holders = self._shards, self._shards.holders()
        self._tell(holders, running)
        groups, futures = list(_groups(holders)), []
        for group in groups:
            holder, own = holders[group[0]], (shard_set.futures[k] for k in group)
            arguments = self._replicas[holder], list(needs), *own
            futures.append(submit(shard_set.client, replicas.needed_rows, *arguments, near=holder))
        replies = list(chain.from_iterable(shard_set.client.gather(futures)))
        sizes, indices = shard_set.joined(
            [replies[at] for at in np.argsort(np.concatenate(groups))]
        )
        self._state[running[sizes == replicas.EXCLUDED]] = needs.excluded
        return Reply(np.maximum(sizes, 0), indices)

    def __call__(self, schedule: Schedule, cursor: Offsets) -> Csr:
        first, end = schedule.steps[cursor[STEP] : cursor[STEP] + 2]
        is_new = not cursor[TEAM_SIZE]
        wants_whole = self._needs.a_later_one and (not is_new or end - first == 1)
        if not is_new and wants_whole == self._is_whole:
            return self._graph
        order, starts, ends, _ = schedule.tasks
        running = np.concatenate([order[starts[task] : ends[task]] for task in range(first, end)])
        running = np.sort(running[self._state[running] >= 0])
        reply = self.ask(running, Needs(whole=True) if wants_whole else self._needs)
        self._touched += [running, reply.indices] if self._needs.a_later_one else [running]
        indptr, offsets = self._graph.indptr, offsets_of(reply.sizes)
        indptr[running], indptr[running + 1] = offsets[:-1], offsets[1:]
        self._graph, self._is_whole = Csr(indptr, reply.indices), wants_whole
        return self._graph
