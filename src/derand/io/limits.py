"""What derand refuses to read, so that a small file cannot take the machine down."""

from derand.errors import InputError
from derand.memory import memory_limit, require_memory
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

ENTITIES_REFUSED = "XML entities are refused, because they can expand without bound"


def check_promise(vertices: int, edges: int = 0, what: str = "vertices") -> None:
    """Refuse sizes from a header before anything is allocated for them."""
    if vertices > MAX_ID:
        raise InputError(f"{vertices:,} {what} are more than the limit of {MAX_ID:,}")
    sizes = [f"{count:,} {name}" for count, name in ((vertices, what), (edges, "entries")) if count]
    require_memory(vertices * BYTES_PER_VERTEX + edges * BYTES_PER_EDGE, " and ".join(sizes))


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
