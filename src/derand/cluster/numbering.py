"""Numbers for ids that are labels: a shuffle finds the distinct ones, and the client sorts them."""

from typing import Any

import dask
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from derand.cluster.directory import Directory, directory_of, keys_of
from derand.cluster.exchange import exchange, release_buffers
from derand.cluster.shards import sorted_distinct
from derand.cluster.survey import Survey, ends_in
from derand.errors import InputError
from derand.parallel.kernels import blocks_in
from derand.parallel.typing import MAX_ID, Array

#: Ends, repeats included, that meet in one place to be made distinct.
_PLACE_ENDS = 1 << 21


def _distinct(ids: Any) -> Any:
    return sorted_distinct(ids) if isinstance(ids, np.ndarray) else pc.unique(ids)


def _with_places(part: Any, dtype: Any, places: int) -> Any:
    release_buffers()
    ids = _distinct(ends_in(part, dtype))
    place = (pd.util.hash_array(keys_of(ids, 0)) % np.uint64(places)).astype(np.int32)
    return pd.DataFrame(
        {"place": place, "id": ids if dtype else pd.arrays.ArrowExtensionArray(ids)}
    )


def _met_here(frame: Any, dtype: Any) -> Any:
    release_buffers()
    return _distinct(
        frame["id"].to_numpy(dtype) if dtype else pa.array(frame["id"]).cast(pa.large_string())
    )


def number_ids(client: Any, parts: list[Any], found: Survey) -> tuple[Array, Directory]:
    """The sorted labels, and the way from one to its number."""
    dtype, places = found.dtype, max(blocks_in(2 * found.edges, _PLACE_ENDS), 1)
    frames = [dask.delayed(_with_places)(part, dtype, places) for part in parts]
    met = exchange(frames, _with_places(pd.DataFrame(), dtype, places), places)
    pieces = client.gather(client.compute([dask.delayed(_met_here)(frame, dtype) for frame in met]))
    if (n := sum(map(len, pieces))) > MAX_ID:
        raise InputError(f"the edges have {n:,} different ids, above the limit of {MAX_ID:,}")
    if dtype:
        labels = np.sort(np.concatenate(pieces))
        return labels, directory_of(labels)
    texts = pa.concat_arrays(pieces).sort()
    return texts.to_numpy(zero_copy_only=False), directory_of(texts)
