"""The shards of one graph, as the client sees them."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import distributed
import numpy as np

from derand.cluster.sending import identity, in_pieces, send, submit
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

    def even_out(self) -> None:
        """A shuffle passes over a worker that was short of memory, and the others would then spill.

        Shards move one at a time, since Dask would give a waiting task back to the idle holder.
        """
        distributed.wait(self.futures)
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

    def post(self, function: Callable[..., Any], first: Any, arrays: Any, near: str | None) -> Any:
        """A future of `function(first, *pieces)`, where the pieces hold the tuple `arrays`."""
        self.bytes_moved += _bytes_in(arrays)
        return submit(
            self.client, function, first, *in_pieces(self.client, arrays, near), near=near
        )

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
