"""A cluster for one command, and a Parquet folder on it."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import dask.dataframe
import distributed
import pyarrow as pa

from derand.cluster.adjacency import ShardedAdjacency
from derand.cluster.shuffle import ENDS
from derand.errors import InputError
from derand.gate.columns import Wanted, choose_columns

_LOOPBACK = "127.0.0.1"


def local_cluster(workers: int, **options: Any) -> Any:
    """A process for each worker. Nothing listens beyond loopback."""
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=_LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": f"{_LOOPBACK}:0"},
        silence_logs=logging.CRITICAL,
        **options,
    )


@contextmanager
def connected(scheduler: str | None, workers: int | None) -> Iterator[None]:
    with ExitStack() as stack:
        cluster = stack.enter_context(local_cluster(workers)) if workers else scheduler
        try:
            stack.enter_context(distributed.Client(cluster))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler {scheduler}: {error}") from None
        yield


def read_folder(path: Path, source: str | None, target: str | None) -> ShardedAdjacency:
    """The graph that `read_graph` would give, less its weights. The workers must see `path`."""
    try:
        edges = dask.dataframe.read_parquet(path.resolve(strict=True))
        names = list(map(str, edges.columns))
        if not names:
            raise InputError("it holds no Parquet files, and a cluster reads nothing else")
        ends = [names[at] for at in choose_columns(names, Wanted(source, target))[:2]]
        return ShardedAdjacency(
            edges[ends].rename(columns=dict(zip(ends, ENDS, strict=True))), renumber=True
        )
    except pa.ArrowException as error:
        cause = " ".join(str(error).split())
        raise InputError(f"a cluster reads only Parquet, and cannot read this: {cause}") from None
