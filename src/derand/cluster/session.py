"""A cluster for one command."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import distributed

from derand.errors import InputError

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
