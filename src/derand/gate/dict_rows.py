"""Reading a graph that is a dict for each vertex, in which an edge's two entries share one value.

Turning the keys into numbers would fetch and hash each of them, which is most of what NetworkX's
own algorithms do. Here no key is touched: the two entries that point to one value are an edge.
Addresses only say which entries belong together, so the rows do not depend on them.
"""

import ctypes
from typing import Any

import numpy as np

from derand.parallel.bitmaps import SPREAD, WORD
from derand.parallel.compiler import holding_the_gil, inline
from derand.parallel.intrinsics import integers_at, lowest_bit, prefetch
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.numba_internals import call_address
from derand.parallel.rows import LOOKAHEAD
from derand.parallel.typing import MAX_ID, Array, Ids, Offsets

_LIST_ITEM, _DICT_SIZE, _NEXT_ITEM = (
    ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value or 0
    for name in ("PyList_GetItem", "PyDict_Size", "PyDict_Next")
)

#: The word of any object that points to its type. Were it another, no row would pass for a dict.
_TYPE = 1

#: The word of a dict that points to its table. It is only prefetched, so a wrong one is harmless.
_TABLE, _HEAD = 4, 5

#: Words in a cache line, in a table's index, and in an entry; and the most that are prefetched.
_LINE, _INDEX, _ENTRY, _MOST_FETCHED = 8, 16, 3, 128


@holding_the_gil
def _measure(
    calls: tuple[int, int], rows: int, plain: int, dicts: Offsets, indptr: Offsets
) -> bool:
    """Of the list at the address `rows`. False unless each item has the type at `plain`."""
    list_item, dict_size = calls
    for row in range(dicts.size):
        dicts[row] = call_address(list_item, (rows, row))
    for row in range(dicts.size):
        prefetch(integers_at(dicts[min(row + 2 * LOOKAHEAD, dicts.size - 1)], _HEAD), _TYPE)
        if integers_at(dicts[row], _HEAD)[_TYPE] != plain:
            return False
        indptr[row + 1] = indptr[row] + call_address(dict_size, (dicts[row],))
    return True


@inline
def _fetch_ahead(dicts: Offsets, indptr: Offsets, row: int) -> None:
    soon, later = min(row + LOOKAHEAD, dicts.size - 1), min(row + 2 * LOOKAHEAD, dicts.size - 1)
    prefetch(integers_at(dicts[later], _HEAD), _TABLE)
    table = integers_at(integers_at(dicts[soon], _HEAD)[_TABLE], _MOST_FETCHED)
    words = _INDEX + _ENTRY * (indptr[soon + 1] - indptr[soon])
    for word in range(0, min(words, _MOST_FETCHED), _LINE):
        prefetch(table, word)


@holding_the_gil
def _list_values(next_item: int, dicts: Offsets, indptr: Offsets, values: Array) -> bool:
    """False if a dict has fewer items than were counted. The last cell of `values` is scratch."""
    start, scratch = np.intp(values.ctypes.data), values.size - 1
    for row in range(dicts.size):
        _fetch_ahead(dicts, indptr, row)
        values[scratch], position = 0, start + scratch * values.itemsize
        for entry in range(indptr[row], indptr[row + 1]):
            arguments = dicts[row], position, 0, start + entry * values.itemsize
            if not np.int32(call_address(next_item, arguments)):
                return False
    return True


@inline
def _home(address: int, table: Ids) -> int:
    """Multiplicative hashing, for a table whose size is a power of 2."""
    return np.int64(np.uint64(address) * SPREAD >> np.uint64(WORD - lowest_bit(table.size)))  # type: ignore[return-value]


@block_kernel
def _pair(
    block: Block, indptr: Offsets, values: Array, table: Ids, ends: Ids, is_sound: Array
) -> int:
    """`table` has the first entry with each value. Until it is paired, its end is `~row`.

    A vacant slot has the spare last entry, which poses as the twin of each in turn. So no branch
    depends on whether an entry is the first of its edge, which cannot be foreseen.
    """
    spare, sound = ends.size - 1, True
    for row in range(indptr.size - 1):
        for entry in range(indptr[row], indptr[row + 1]):
            prefetch(table, _home(values[min(entry + 4 * LOOKAHEAD, spare)], table))
            soon = table[_home(values[min(entry + 2 * LOOKAHEAD, spare)], table)]
            prefetch(values, soon)
            prefetch(ends, soon)
            values[spare], ends[spare] = values[entry], row
            slot = _home(values[entry], table)
            while values[table[slot]] != values[entry]:
                slot = slot + 1 & table.size - 1
            twin = table[slot]
            sound &= (twin == spare) | (ends[twin] < 0)
            table[slot], ends[entry], ends[twin] = min(twin, entry), ~ends[twin], row
    is_sound[0] = sound
    return spare


def paired_ends(rows: list[Any]) -> tuple[Offsets, Ids] | None:
    """Where the rows start; and for each entry its twin's row, or without one `~row` of its own.

    `None` unless all `rows` are plain dicts, and no value is in more than two entries.
    """
    dicts, indptr = np.empty(len(rows), np.int64), np.zeros(len(rows) + 1, np.int64)
    if not _measure((_LIST_ITEM, _DICT_SIZE), id(rows), id(dict), dicts, indptr):
        return None
    count = int(indptr[-1])
    values = np.empty(count + 1, np.int64)
    if count >= MAX_ID or not _list_values(_NEXT_ITEM, dicts, indptr, values):
        return None
    ends, is_sound = np.empty(count + 1, np.int32), np.empty(1, np.bool_)
    # With at most one loop in a row, this is twice as many slots as edges.
    table = np.full(1 << (count + len(rows)).bit_length(), count, np.int32)
    _pair(1, 1, indptr, values, table, ends, is_sound)
    return (indptr, ends[:count]) if is_sound[0] else None
