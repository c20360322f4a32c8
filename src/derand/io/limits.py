"""What derand refuses to read, so that a small file cannot take the machine down."""

import os
from contextlib import suppress
from pathlib import Path

from derand.errors import InputError
from derand.parallel.typing import MAX_ID

#: A line of a table. Formats that put a whole row on a line have no limit but the file's.
MAX_LINE_BYTES = 1 << 20

#: Real graphs shrink 3 to 20 times. A file may grow by this factor, or to the size below.
MAX_EXPANSION = 200
ALWAYS_ALLOWED_BYTES = 64 << 20

#: Roughly what building and solving need, beside the file's own bytes.
BYTES_PER_VERTEX = 64
BYTES_PER_EDGE = 40

#: Text is held up to three times while it is decoded and split.
TEXT_COPIES = 3

_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_limit() -> float:
    """The least of the machine's memory, the container's, and the process's address space."""
    limits = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for file in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text()))
    return min(limit for limit in limits if limit > 0)


def check_promise(vertices: int, edges: int = 0, what: str = "vertices") -> None:
    """Refuse sizes from a header before anything is allocated for them."""
    if vertices > MAX_ID:
        raise InputError(f"{vertices:,} {what} are more than the limit of {MAX_ID:,}")
    needed = vertices * BYTES_PER_VERTEX + edges * BYTES_PER_EDGE
    if needed > memory_limit():
        sizes = [
            f"{count:,} {name}" for count, name in ((vertices, what), (edges, "entries")) if count
        ]
        raise InputError(
            f"{' and '.join(sizes)} need about {needed / 1e9:,.1f} GB, "
            f"but only {memory_limit() / 1e9:,.1f} GB of memory are available"
        )


def check_expansion(packed: int, unpacked: int) -> None:
    if unpacked <= ALWAYS_ALLOWED_BYTES:
        return
    if unpacked > MAX_EXPANSION * packed:
        raise InputError(
            f"it unpacks to over {MAX_EXPANSION} times its size, like a decompression bomb; "
            "if it is genuine, decompress it first"
        )
    if unpacked * TEXT_COPIES > memory_limit():
        raise InputError(
            f"it holds over {unpacked / 1e9:,.1f} GB, too much for the available memory"
        )
