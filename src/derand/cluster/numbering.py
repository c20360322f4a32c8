"""Numbers for ids that are labels, in sorted order as in memory.

A shuffle finds the distinct ids, and the client sorts them. The workers then look ends up by 64-bit
keys: an integer itself, or a hash of a text. That the hashes are distinct is checked, so they never
show in the numbers, and a worker needs 12 bytes a vertex however long the texts are.
"""

from itertools import count
from typing import Any, NamedTuple

import dask
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from derand.cluster.exchange import exchange
from derand.cluster.survey import Survey, ends_in
from derand.errors import InputError
from derand.graphs.snapshot import borrowed
from derand.parallel.kernels import Block, block_kernel, blocks_in
from derand.parallel.meter import metered
from derand.parallel.typing import MAX_ID, NO_IDS, Array, Ids, Offsets

#: Ends, repeats included, that meet in one place to be made distinct.
_PLACE_ENDS = 1 << 21

#: 2⁶⁴ over the golden ratio, and a shift that brings a product's best bits down.
_SPREAD, _SHIFT = np.uint64(0x9E37_79B9_7F4A_7C15), np.uint64(29)


@block_kernel
def _hash_texts(block: Block, starts: Offsets, letters: Array, salt: int, out: Array) -> int:
    for text in range(block.lo, block.hi):
        word = np.uint64(salt + 1) * _SPREAD
        for letter in letters[starts[text] : starts[text + 1]]:
            word = (word ^ np.uint64(letter)) * _SPREAD
            word ^= word >> _SHIFT
        out[text] = word
    return starts[block.hi] - starts[block.lo]


def _keys_of(ids: Any, salt: int) -> Array:
    if isinstance(ids, np.ndarray):
        return ids
    keys = np.empty(len(ids), np.uint64)
    if len(ids):
        _, starts, letters = ids.buffers()
        starts = borrowed(np.frombuffer(starts, np.int64)[ids.offset :])
        letters = borrowed(np.frombuffer(letters or b"\0", np.uint8))
        with metered(1):
            _hash_texts(keys.size, keys.size, starts, letters, salt, keys)
    return keys


class Directory(NamedTuple):
    #: Sorted.
    keys: Array
    #: Of each key; empty where that is its position.
    numbers: Ids = NO_IDS
    salt: int = 0

    def look_up(self, ids: Any) -> Array:
        wanted = _keys_of(ids, self.salt)
        order = np.argsort(wanted)  # which spares the search its cache misses
        wanted, numbers = wanted[order], np.empty(wanted.size, np.int64)
        places = np.minimum(np.searchsorted(self.keys, wanted), self.keys.size - 1)
        if not np.array_equal(self.keys[places], wanted):
            raise InputError("the edges changed while they were read; Dask reads them three times")
        numbers[order] = self.numbers[places] if self.numbers.size else places
        return numbers


def _distinct(ids: Any) -> Any:
    return pd.unique(ids) if isinstance(ids, np.ndarray) else pc.unique(ids)


def _with_places(part: Any, dtype: Any, places: int) -> Any:
    ids = _distinct(ends_in(part, dtype))
    place = (pd.util.hash_array(_keys_of(ids, 0)) % np.uint64(places)).astype(np.int32)
    return pd.DataFrame(
        {"place": place, "id": ids if dtype else pd.arrays.ArrowExtensionArray(ids)}
    )


def _met_here(frame: Any, dtype: Any) -> Any:
    return _distinct(
        frame["id"].to_numpy(dtype) if dtype else pa.array(frame["id"]).cast(pa.large_string())
    )


def _text_directory(texts: Any) -> Directory:
    for salt in count():
        keys = _keys_of(texts, salt)
        order = np.argsort(keys).astype(np.int32)
        keys = keys[order]
        if (keys[1:] != keys[:-1]).all():
            break
    return Directory(keys, order, salt)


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
        return labels, Directory(labels)
    texts = pa.concat_arrays(pieces).sort()
    return texts.to_numpy(zero_copy_only=False), _text_directory(texts)
