"""Dask's shuffle, to places that the rows name themselves."""

from typing import Any

import dask.dataframe
import pyarrow as pa


def release_buffers() -> None:
    """Arrow keeps what a shuffle has freed. Dask counts that, and would spill or pause for good."""
    pa.default_memory_pool().release_unused()


def exchange(frames: list[Any], meta: Any, places: int) -> list[Any]:
    """From delayed frames like `meta`, one for each number in their column ``place``."""
    rows = dask.dataframe.from_delayed(frames, meta, verify_meta=False)
    if places == 1:
        return rows.repartition(npartitions=1).to_delayed()
    return rows.set_index(
        "place", divisions=list(range(places + 1)), shuffle_method="p2p"
    ).to_delayed()
