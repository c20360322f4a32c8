"""A `Graph` whose rows are on a cluster."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import distributed

from derand.errors import InputError, VerificationError
from derand.gate.numbers import checked_count
from derand.graphs.csr import Csr
from derand.graphs.graph import Graph
from derand.integrations.cluster import shards
from derand.integrations.cluster.shuffle import shuffle
from derand.integrations.cluster.store import ShardedStore, sending_vertex_arrays


class ShardedGraph(Graph):
    """See `Graph.from_dask`. With `renumber`, ids are labels, as they are in a file."""

    def __init__(self, edges: Any, n: int | None = None, *, renumber: bool = False) -> None:
        try:
            client = distributed.get_client()
        except ValueError:
            raise InputError("there is no Dask client; start one with distributed.Client") from None
        n = None if n is None else checked_count(n, "n")
        with sending_vertex_arrays() if renumber else nullcontext():
            futures, self._labels = shuffle(client, edges, n, renumber)
        self._store = ShardedStore(client, futures)

    @property
    def _csr(self) -> Csr:  # type: ignore[override]
        raise InputError(
            "this needs a graph in memory; on a cluster there are only maximal_independent_set, "
            "color and maximal_matching"
        )

    @property
    def n(self) -> int:
        return self._store.n

    @property
    def m(self) -> int:
        return self._store.indptr.item(-1) // 2

    def _check(self, verifier: Callable[..., None], *answer: Any) -> None:
        verdicts = self._store.on_shards(shards.check, self.n, verifier, answer, self._labels)
        for complaint, witness in filter(None, self._store.client.gather(verdicts)):
            raise VerificationError(complaint, witness)

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m}, shards={len(self._store.shards)})"
