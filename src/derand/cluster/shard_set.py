"""The shards of one graph, as the client sees them."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import distributed
import numpy as np

from derand.cluster.sending import identity, send, submit
from derand.cluster.shards import Reply, Shard
from derand.parallel.kernels import blocks_in


def _bytes_in(values: Any) -> int:
    return sum(value.nbytes for value in values if isinstance(value, np.ndarray))


def _call_each(function: Callable[..., Any], arguments: tuple[Any, ...], shard: Shard) -> Any:
    return function(shard, *arguments)


class ShardSet:
    def __init__(self, client: Any, futures: list[Any]) -> None:
        self.client, self.futures = client, futures
        #: Bytes of arrays that have gone between client and workers since the shuffle.
        self.bytes_moved = 0

    def holders(self) -> list[str | None]:
        """Where each shard is; `None` while Dask is making it."""
        places = self.client.who_has(self.futures)
        return [min(places.get(shard.key, ()), default=None) for shard in self.futures]

    def wait(self) -> None:
        """Until all shards are made, or one has failed."""
        for shard in distributed.wait(self.futures).done:
            if shard.status == "error":
                shard.result()

    def even_out(self) -> None:
        """A shuffle passes over a worker that was short of memory, and the others would then spill.

        Shards move one at a time, since Dask would give a waiting task back to the idle holder.
        """
        self.wait()
        threads, holders = self.client.nthreads(), self.holders()
        held, all_threads = Counter(holders), sum(threads.values())
        surplus = {
            at: held[at] - blocks_in(len(holders) * count, all_threads)
            for at, count in threads.items()
        }
        for k, holder in enumerate(holders):
            if holder in surplus and surplus[holder] > 0:
                taker = min(surplus, key=surplus.__getitem__)
                surplus[holder], surplus[taker] = surplus[holder] - 1, surplus[taker] + 1
                self.futures[k] = submit(self.client, identity, self.futures[k], near=taker)
                distributed.wait(self.futures[k])

    def call_all(self, function: Callable[..., Any], message: tuple[Any, ...]) -> dict[int, Reply]:
        """Call every worker at once, and merge what comes back from those that still live."""
        replies: dict[int, Reply] = {}
        for outcome in self.client.run(function, message, on_error="return").values():
            self.bytes_moved += _bytes_in(message)
            if isinstance(outcome, dict):
                replies |= outcome
            elif not isinstance(outcome, OSError):
                raise outcome
        return replies

    def on_each(self, function: Callable[..., Any], *arguments: Any) -> list[Any]:
        """Futures of `function(shard, *arguments)`. The arguments are sent once."""
        shared = send(self.client, arguments)
        self.bytes_moved += _bytes_in(arguments)
        return [
            submit(self.client, _call_each, function, shared, shard, near=holder)
            for shard, holder in zip(self.futures, self.holders(), strict=True)
        ]

    def gather(self, futures: list[Any]) -> Reply:
        return self.joined(self.client.gather(futures))

    def joined(self, replies: list[Reply]) -> Reply:
        reply = Reply(*map(np.concatenate, zip(*replies, strict=True)))
        self.bytes_moved += _bytes_in(reply)
        return reply
