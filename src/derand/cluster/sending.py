"""Arguments for the workers. They go as tasks, since scattered data is lost with its worker."""

import pickle
from typing import Any

import dask
from dask.utils import parse_bytes

#: Below this, a piece would cost more as a task than as bytes.
_LEAST_PIECE = 1 << 16


def identity(value: Any) -> Any:
    return value


def _unpickled(*pieces: bytes) -> Any:
    return pickle.loads(b"".join(pieces))  # as Dask does with every task


def submit(client: Any, function: Any, *arguments: Any, near: str | None = None) -> Any:
    where = {"workers": near, "allow_other_workers": True} if near else {}
    return client.submit(function, *arguments, pure=False, **where)


def send(client: Any, value: Any) -> Any:
    """A future of `value`, which each worker fetches once.

    Dask warns of a large task. Its threshold belongs to the host, so our pieces stay below it.
    """
    threshold = parse_bytes(dask.config.get("distributed.admin.large-graph-warning-threshold"))
    size, data = max(threshold // 2, _LEAST_PIECE), pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    pieces = [submit(client, identity, data[at : at + size]) for at in range(0, len(data), size)]
    return submit(client, _unpickled, *pieces)
