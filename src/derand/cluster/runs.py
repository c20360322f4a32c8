"""One run of a greedy rule on a cluster: before each step, the client asks for its rows."""

import time
import uuid

import numpy as np

from derand.cluster import replicas
from derand.cluster.cutting import EXCLUDED, LOWEST_CODE
from derand.cluster.needs import Needs
from derand.cluster.shard_set import ShardSet
from derand.cluster.shards import Reply
from derand.graphs.csr import Csr
from derand.greedy.runner import STEP, TEAM_SIZE
from derand.greedy.schedule import Schedule
from derand.parallel.typing import NO_IDS, Ids, Offsets

#: After a loss Dask takes a moment to notice, and only then makes the shards again.
_MOST_TRIES, _PAUSE_SECONDS = 100, 0.2


def offsets_of(sizes: Ids) -> Offsets:
    return np.append(0, np.cumsum(sizes, dtype=np.int64))


class Run:
    """Each worker has a replica of the states, which is sent only changes."""

    def __init__(self, shard_set: ShardSet, needs: Needs, state: Ids) -> None:
        self._shards, self._needs, self._state = shard_set, needs, state
        self._name, self._questions = uuid.uuid4().hex, 0
        #: Those of the last question. Only they, and their partners, can have been decided since.
        self._asked = NO_IDS
        # Only the running vertices' cells mean anything.
        self._graph, self._is_whole = Csr(np.zeros(state.size + 1, np.int64), NO_IDS), False

    def close(self) -> None:
        self._shards.client.run(replicas.forget, self._name, on_error="ignore")

    def _question(self, running: Ids, needs: Needs, *, from_start: bool) -> replicas.Question:
        state, start = self._state, None
        decided = self._asked[state[self._asked] < 0]
        if self._needs.a_later_one:
            decided = np.append(decided, ~state[decided])
        if from_start:
            start = replicas.Start(state.size, [shard.key for shard in self._shards.futures])
            decided = np.flatnonzero(state < 0).astype(np.int32)
        codes = np.maximum(state[decided], LOWEST_CODE).astype(np.int8)
        self._asked, self._questions = running, self._questions + 1
        return replicas.Question(self._name, self._questions, start, decided, codes, running, needs)

    def _replies(self, running: Ids, needs: Needs) -> list[Reply]:
        shard_set = self._shards
        for tries in range(_MOST_TRIES):
            question = self._question(running, needs, from_start=tries > 0 or not self._questions)
            replies = shard_set.call_all(replicas.answer, question)
            if len(replies) == len(shard_set.futures):
                return [replies[k] for k in range(len(replies))]
            time.sleep(_PAUSE_SECONDS)
            shard_set.wait()
        raise ConnectionError("some of the workers that hold the graph do not answer")

    def ask(self, running: Ids, needs: Needs) -> Reply:
        """What the rule `needs` of the rows of the sorted `running`. Excludes whom they exclude."""
        if not running.size:
            return Reply(NO_IDS, NO_IDS)
        sizes, indices = self._shards.joined(self._replies(running, needs))
        self._state[running[sizes == EXCLUDED]] = needs.excluded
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
        indptr, offsets = self._graph.indptr, offsets_of(reply.sizes)
        indptr[running], indptr[running + 1] = offsets[:-1], offsets[1:]
        self._graph, self._is_whole = Csr(indptr, reply.indices), wants_whole
        return self._graph
