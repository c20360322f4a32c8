"""From a Dask data frame of edges to shards of consecutive rows, in one shuffle."""

from typing import Any, NamedTuple

import dask
import numpy as np
import pandas as pd

from derand.cluster import shards
from derand.errors import InputError
from derand.parallel.kernels import blocks_in
from derand.parallel.typing import MAX_ID, Array, Offsets

ENDS = ["source", "target"]

#: A shard takes some 40 bytes an entry to build, which at this size suits a worker with 1 GB.
SHARD_ENTRIES = 1 << 22

#: Ends sampled from each partition, to find bounds that give the shards equal shares.
_SAMPLES = 1024


class _Survey(NamedTuple):
    edges: int
    missing: int
    least: int
    most: int
    sample: Array


def _survey(part: Any) -> _Survey:
    missing = int(part.isna().to_numpy().sum())
    if missing or not len(part):
        return _Survey(len(part), missing, 0, -1, np.empty(0, np.int64))
    ends = [part[name].to_numpy() for name in ENDS]
    stride = blocks_in(len(part), _SAMPLES)
    least, most = min(int(e.min()) for e in ends), max(int(e.max()) for e in ends)
    return _Survey(len(part), 0, least, most, np.concatenate([e[::stride] for e in ends]))


def _distinct(part: Any) -> Array:
    return np.unique(part.to_numpy(np.int64))


def _merged(*parts: Array) -> Array:
    return np.unique(np.concatenate(parts))


def _distinct_ids(client: Any, edges: Any) -> Array:
    level = [dask.delayed(_distinct)(part) for part in edges.to_delayed()]
    while len(level) > 1:
        level = [dask.delayed(_merged)(*level[k : k + 2]) for k in range(0, len(level), 2)]
    return client.compute(level[0]).result()


def _bounds(surveys: list[_Survey], labels: Array | None, n: int, workers: int) -> Offsets:
    sample = np.concatenate([survey.sample.astype(np.int64) for survey in surveys])
    if not sample.size:
        return np.array([0, n])
    sizes = [survey.sample.size for survey in surveys]
    weights = np.repeat([survey.edges for survey in surveys] / np.maximum(sizes, 1), sizes)
    count = max(workers, blocks_in(2 * sum(survey.edges for survey in surveys), SHARD_ENTRIES))
    cuts = np.quantile(sample, np.arange(1, count) / count, weights=weights, method="inverted_cdf")
    return np.unique([0, *(cuts if labels is None else np.searchsorted(labels, cuts)), n])


def _both_directions(part: Any, labels: Array | None, bounds: Offsets) -> Any:
    ends = part.to_numpy(np.int64)
    ends = ends if labels is None else np.searchsorted(labels, ends)
    ends = ends[ends[:, 0] != ends[:, 1]]
    tails, heads = ends.ravel(), ends[:, ::-1].ravel()
    shard = np.searchsorted(bounds[1:-1], tails, side="right").astype(np.int32)
    return pd.DataFrame({"shard": shard, "arc": tails << shards.HEAD_BITS | heads})


def _checked_ends(edges: Any) -> Any:
    if not hasattr(edges, "map_partitions") or not set(ENDS) <= set(getattr(edges, "columns", ())):
        raise InputError("edges must be a Dask data frame with the columns source and target")
    for name in ENDS:
        if not pd.api.types.is_integer_dtype(edges[name].dtype):
            raise InputError(f"on a cluster, {name} must hold integers, not {edges[name].dtype}")
    return edges[ENDS]


def shuffle(
    client: Any, edges: Any, n: int | None, renumber: bool
) -> tuple[list[Any], Array | None]:
    """Futures of the shards. With `renumber`, the ids that occur are labels, and come second."""
    edges = _checked_ends(edges)
    surveys = client.gather(client.compute([dask.delayed(_survey)(p) for p in edges.to_delayed()]))
    if missing := sum(survey.missing for survey in surveys):
        raise InputError(f"the edges have {missing:,} missing ends")
    least, most = min(s.least for s in surveys), max(s.most for s in surveys)
    labels, limit = None, MAX_ID if n is None else n
    if renumber and most <= np.iinfo(np.int64).max:
        labels = _distinct_ids(client, edges)
        least, most = 0, labels.size - 1
    if least < 0 or most >= limit:
        raise InputError(f"ids must be from 0 to {limit - 1:,}, not {least if least < 0 else most}")

    bounds = _bounds(surveys, labels, most + 1 if n is None else n, len(client.nthreads()))
    count = bounds.size - 1
    meta = _both_directions(edges._meta, None, bounds)  # noqa: SLF001
    arcs = edges.map_partitions(_both_directions, dask.delayed(labels), bounds, meta=meta)
    if count > 1:
        arcs = arcs.set_index("shard", divisions=list(range(count + 1)), shuffle_method="p2p")
    parts = arcs.to_delayed() if count > 1 else arcs.repartition(npartitions=1).to_delayed()
    pieces = zip(parts, bounds[:-1].tolist(), bounds[1:].tolist(), strict=True)
    return client.compute([dask.delayed(shards.build)(*piece) for piece in pieces]), labels
