"""From partitions of edges to shards of consecutive rows, in one shuffle."""

from typing import Any

import dask
import numpy as np
import pandas as pd

from derand.cluster import shards
from derand.cluster.directory import Directory, numbers_of
from derand.cluster.exchange import exchange, release_buffers
from derand.cluster.numbering import number_ids
from derand.cluster.sending import send
from derand.cluster.survey import Survey, ends_in, survey
from derand.errors import InputError
from derand.parallel.kernels import blocks_in
from derand.parallel.typing import MAX_ID, Array, Offsets

#: A shard takes some 40 bytes an entry to build, which at this size suits a worker with 1 GB.
SHARD_ENTRIES = 1 << 22


def _numbers(part: Any, dtype: Any, directory: Directory | None) -> Array:
    ends = ends_in(part, dtype)
    return ends if directory is None or not len(part) else numbers_of(ends, directory)


def _bounds(found: Survey, directory: Directory | None, n: int, workers: int) -> Offsets:
    if not found.edges:
        return np.array([0, n])
    samples = [_numbers(sample, found.dtype, directory) for sample in found.samples]
    weights = np.repeat(found.weights, list(map(len, samples)))
    count = max(workers, blocks_in(2 * found.edges, SHARD_ENTRIES))
    shares = np.arange(1, count) / count
    cuts = np.quantile(np.concatenate(samples), shares, weights=weights, method="inverted_cdf")
    return np.unique([0, *cuts, n])


def _both_directions(part: Any, dtype: Any, directory: Directory | None, bounds: Offsets) -> Any:
    release_buffers()
    tails = np.asarray(_numbers(part, dtype, directory), np.int64)
    heads = np.roll(tails, len(part))
    tails, heads = tails[is_proper := tails != heads], heads[is_proper]
    place = np.searchsorted(bounds[1:-1], tails, side="right").astype(np.int32)
    return pd.DataFrame({"place": place, "arc": tails << shards.HEAD_BITS | heads})


def _vertex_count(found: Survey, n: int | None) -> int:
    limit = MAX_ID if n is None else n
    if found.least < 0 or found.most >= limit:
        stray = found.least if found.least < 0 else found.most
        raise InputError(
            f"ids must be from 0 to {limit - 1:,}, not {stray}; "
            "pass relabel=True to take them as labels"
        )
    return found.most + 1 if n is None else n


def shuffle(
    client: Any, parts: list[Any], n: int | None, relabel: bool
) -> tuple[list[Any], Array | None]:
    """Futures of the shards, and the labels, unless the ids are vertex numbers."""
    found, labels, directory = survey(client, parts, relabel), None, None
    if relabel or not found.dtype:
        labels, directory = number_ids(client, parts, found)
        if n not in (None, labels.size):
            raise InputError(
                f"n is {n}, but the edges have {labels.size} labels; n is for vertex numbers"
            )
    n = _vertex_count(found, n) if labels is None else labels.size
    bounds = _bounds(found, directory, n, len(client.nthreads()))
    sent = directory and send(client, directory)
    frames = [dask.delayed(_both_directions)(part, found.dtype, sent, bounds) for part in parts]
    arcs = exchange(
        frames, _both_directions(pd.DataFrame(), np.int64, None, bounds), bounds.size - 1
    )
    pieces = zip(arcs, bounds[:-1].tolist(), bounds[1:].tolist(), strict=True)
    return client.compute([dask.delayed(shards.build)(*piece) for piece in pieces]), labels
