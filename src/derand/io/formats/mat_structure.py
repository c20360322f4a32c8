"""A look at a MAT-file of level 5 before SciPy gets it, which would crash on a damaged one.

After its header, the file is a row of elements: a type, a length, and so many bytes. A variable is
an element that holds others: flags, dimensions, a name, and then numbers or more variables.
"""

import math
import struct
import zlib
from collections.abc import Iterator

from derand.errors import InputError
from derand.io.limits import check_expansion

_HEADER_BYTES = 128

# Types of element, and classes of variable.
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_VARIABLE, _COMPRESSED = 14, 15
_TEXT, _SPARSE, _LAST_NUMERIC = 4, 5, 15
_IS_COMPLEX = 0x800

#: Compressed data is unpacked in pieces of this size, each of which gives a megabyte at most.
_PIECE_BYTES = 1 << 10

_DAMAGED = "this MAT-file is damaged or truncated"


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, length = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # up to four bytes of data stand in the place of the length
            kind, length, start = kind & 0xFFFF, kind >> 16, at + 4
        else:
            start = at + 8
        if start + length > len(data):
            raise InputError(_DAMAGED)
        yield kind, data[start : start + length]
        padding = 0 if kind == _COMPRESSED else -(start + length - at) % 8
        at = start + length + padding


def _check_variable(data: memoryview, order: str) -> None:
    parts = list(_elements(data, order))
    if not parts:
        return
    if len(parts[0][1]) != 8 or any(kind not in (*_PLAIN_TYPES, _VARIABLE) for kind, _ in parts):
        raise InputError(_DAMAGED)
    inner = [part for kind, part in parts if kind == _VARIABLE]
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    kind, is_whole = flags & 0xFF, True
    if kind <= _LAST_NUMERIC:  # objects of later classes have no dimensions
        shape = struct.unpack(f"{order}{len(parts[1][1]) // 4}i", parts[1][1])
        arrays = (3 if kind == _SPARSE else 1) + bool(flags & _IS_COMPLEX)
        has_its_arrays = not inner and len(parts) == 3 + arrays
        # SciPy allocates a container's cells before it reads them.
        has_room = abs(math.prod(shape)) <= len(data)
        is_whole = len(shape) >= 2 and (has_its_arrays if kind >= _TEXT else has_room)
    if not is_whole:
        raise InputError(_DAMAGED)
    for variable in inner:
        _check_variable(variable, order)


def check_mat_file(data: bytes) -> None:
    order, unpacked = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">", 0
    for kind, content in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if kind != _COMPRESSED:
            _check_variable(content, order)
            continue
        inflater, whole = zlib.decompressobj(), bytearray()
        for at in range(0, len(content), _PIECE_BYTES):
            whole += inflater.decompress(content[at : at + _PIECE_BYTES])
            check_expansion(len(data), unpacked + len(whole))
        unpacked += len(whole)
        for _, variable in _elements(memoryview(whole), order):
            _check_variable(variable, order)
