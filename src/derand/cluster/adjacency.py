"""An `Adjacency` whose rows are on a cluster."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import chain
from typing import Any

import dask
import distributed
import numpy as np

from derand.cluster import shards
from derand.cluster.needs import NEEDS, Needs
from derand.cluster.shards import Reply
from derand.cluster.shuffle import shuffle
from derand.errors import InputError, VerificationError
from derand.gate.numbers import checked_count
from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import Csr
from derand.graphs.subgraphs import take_rows
from derand.greedy.runner import STEP, TEAM_SIZE, RowSource
from derand.greedy.schedule import Schedule
from derand.memory import require_memory
from derand.parallel.typing import NO_IDS, Ids, Offsets

#: What the paper's algorithm needs for an entry of the remainder that it is handed.
BYTES_PER_GATHERED_ENTRY = 40

#: A task costs Dask milliseconds, as much as a step's part of a shard; but it pins its shards.
_SHARDS_PER_TASK = 12

_ADVICE = "they are to be gathered from the cluster, so try another seed or a larger budget"


def _offsets(sizes: Ids) -> Offsets:
    return np.append(0, np.cumsum(sizes, dtype=np.int64))


def sending_vertex_arrays() -> AbstractContextManager[object]:
    """Dask warns of large arguments. Ours have a cell a vertex, and are meant."""
    return dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 PB"})


class ShardedAdjacency(Adjacency):
    """See `Graph.from_dask`. With `renumber`, ids are labels, as they are in a file."""

    is_in_memory = False

    def __init__(self, edges: Any, n: int | None = None, *, renumber: bool = False) -> None:
        try:
            self.client = distributed.get_client()
        except ValueError:
            raise InputError("there is no Dask client; start one with distributed.Client") from None
        n = None if n is None else checked_count(n, "n")
        with sending_vertex_arrays() if renumber else nullcontext():
            self.shards, self.labels = shuffle(self.client, edges, n, renumber)
        self.weight_fault = ""
        #: Bytes of arrays that have gone between client and workers since the shuffle.
        self.bytes_moved = 0
        self.indptr = _offsets(np.concatenate(self.client.gather(self.on_shards(shards.row_sizes))))

    @property
    def _rows(self) -> Csr:  # type: ignore[override]
        raise InputError(
            "this needs a graph in memory; on a cluster there are only maximal_independent_set, "
            "color and maximal_matching"
        )

    def sizes(self) -> str:
        return f"{super().sizes()}, shards={len(self.shards)}"

    def check(self, verifier: Callable[..., None], *answer: Any) -> None:
        verdicts = self.on_shards(shards.check, self.n, verifier, answer, self.labels)
        for complaint, witness in filter(None, self.client.gather(verdicts)):
            raise VerificationError(complaint, witness)

    def submit(self, function: Callable[..., Any], *arguments: Any, near: str | None = None) -> Any:
        """Arguments go with the task. Scattered data would be lost with its worker for good."""
        self.bytes_moved += sum(a.nbytes for a in arguments if isinstance(a, np.ndarray))
        where = {"workers": near, "allow_other_workers": True} if near else {}
        with sending_vertex_arrays():
            return self.client.submit(function, *arguments, pure=False, **where)

    def on_shards(self, function: Callable[..., Any], *arguments: Any) -> list[Any]:
        """The arguments are sent once, and each worker fetches them once."""
        shared = self.submit(_together, _Sealed(arguments))
        self.bytes_moved += sum(a.nbytes for a in arguments if isinstance(a, np.ndarray))
        return [
            self.submit(_call, function, shard, shared, near=holder)
            for shard, holder in zip(self.shards, self.holders(), strict=True)
        ]

    def holders(self) -> list[str | None]:
        """Where each shard is; `None` while Dask is making it."""
        places = self.client.who_has(self.shards)
        return [min(places.get(shard.key, ()), default=None) for shard in self.shards]

    def gather(self, futures: list[Any]) -> Reply:
        return self.joined(self.client.gather(futures))

    def joined(self, replies: list[Reply]) -> Reply:
        reply = Reply(*map(np.concatenate, zip(*replies, strict=True)))
        self.bytes_moved += reply.sizes.nbytes + reply.indices.nbytes
        return reply

    def _make_room(self, entries: int) -> None:
        what = f"the {entries:,} entries of the undecided vertices"
        require_memory(entries * BYTES_PER_GATHERED_ENTRY, what, _ADVICE)

    def only_rows(self, vertices: Ids) -> Csr:
        sizes = np.zeros(self.n, np.int32)
        sizes[vertices] = self.indptr[vertices + 1] - self.indptr[vertices]
        self._make_room(int(sizes.sum(dtype=np.int64)))
        reply = self.gather(self.on_shards(shards.whole_rows, np.sort(vertices)))
        return Csr(_offsets(sizes), reply.indices)

    def induced(self, vertices: Ids) -> Csr:
        parts = self.on_shards(shards.induced_rows, vertices, self.n)
        self._make_room(sum(self.client.gather(self.client.map(shards.entries_in, parts))))
        sizes, indices = self.gather(parts)
        ranks = np.argsort(np.argsort(vertices)).astype(np.int32)
        return take_rows(Csr(_offsets(sizes), indices), ranks)

    @contextmanager
    def rows_for(self, rule: str, state: Ids) -> Iterator[RowSource]:
        needs = NEEDS[rule]
        run = _Run(self, needs, state)
        yield run
        if needs.excluded_by:  # in memory, those who are left would have been told by now
            run.ask(np.flatnonzero(state >= 0).astype(np.int32), needs._replace(running=False))


class _Sealed:
    """Keeps Dask from looking into a tuple for tasks."""

    def __init__(self, arguments: tuple[Any, ...]) -> None:
        self.arguments = arguments


def _together(sealed: _Sealed) -> _Sealed:
    return sealed


def _call(function: Callable[..., Any], shard: shards.Shard, sealed: _Sealed) -> Any:
    return function(shard, *sealed.arguments)


def _groups(holders: list[str | None]) -> Iterator[list[int]]:
    for holder in dict.fromkeys(holders):
        own = [k for k, at in enumerate(holders) if at == holder]
        for first in range(0, len(own), _SHARDS_PER_TASK):
            yield own[first : first + _SHARDS_PER_TASK]


class _Run:
    """One run of a rule. Each worker has a replica of the states, which is sent only changes."""

    def __init__(self, sharded: ShardedAdjacency, needs: Needs, state: Ids) -> None:
        self._sharded, self._needs, self._state = sharded, needs, state
        self._replicas: dict[str | None, Any] = {}
        self._is_told = np.zeros(sharded.n, np.bool_)
        # Only the running vertices' cells mean anything.
        self._graph, self._is_whole = Csr(np.zeros(sharded.n + 1, np.int64), NO_IDS), False

    def ask(self, running: Ids, needs: Needs) -> Reply:
        """What the rule `needs` of the rows of the sorted `running`. Excludes whom they exclude."""
        sharded, state, holders = self._sharded, self._state, self._sharded.holders()
        if not running.size:
            return Reply(NO_IDS, NO_IDS)
        is_decided = state < 0
        news, self._is_told = np.flatnonzero(is_decided ^ self._is_told), is_decided
        replicas = {}
        for holder in dict.fromkeys(holders):
            told = (news if holder in self._replicas else np.flatnonzero(is_decided)).astype(
                np.int32
            )
            before = self._replicas.get(holder, sharded.n)
            replicas[holder] = sharded.submit(
                shards.updated, before, told, state[told], running, near=holder
            )
        self._replicas = replicas
        groups = list(_groups(holders))
        futures = [
            sharded.submit(
                shards.needed_rows,
                replicas[holders[group[0]]],
                list(needs),
                *(sharded.shards[k] for k in group),
                near=holders[group[0]],
            )
            for group in groups
        ]
        replies = list(chain.from_iterable(sharded.client.gather(futures)))
        sizes, indices = sharded.joined([replies[at] for at in np.argsort(np.concatenate(groups))])
        state[running[sizes == shards.EXCLUDED]] = needs.excluded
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
        if wants_whole and running.size:
            reply = self._sharded.gather(self._sharded.on_shards(shards.whole_rows, running))
        else:
            reply = self.ask(running, self._needs)
        indptr, offsets = self._graph.indptr, _offsets(reply.sizes)
        indptr[running], indptr[running + 1] = offsets[:-1], offsets[1:]
        self._graph, self._is_whole = Csr(indptr, reply.indices), wants_whole
        return self._graph
