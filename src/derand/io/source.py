"""An input file: opened, decompressed and decoded in one place, and the target of complaints."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from derand.errors import InputError, InputWarning
from derand.io.limits import check_expansion

PathLike = str | os.PathLike[str]

#: Called with a file's name and the bytes read so far.
ReadProgress = Callable[[str, int], object]

#: Each compression's suffix, first bytes, and module.
COMPRESSIONS: list[tuple[str, bytes, Any]] = [
    (".gz", b"\x1f\x8b", gzip),
    (".bz2", b"BZh", bz2),
    (".xz", b"\xfd7zXZ\x00", lzma),
]

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]

#: Short enough that Ctrl-C and the progress line get a turn several times a second.
_CHUNK_BYTES = 4 << 20

#: Formats are told apart, and dialects worked out, from this much of the start.
SAMPLE_BYTES = 1 << 18


class LineError(InputError):
    """A fault on one line. `reading` puts the file's name in front."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Make every complaint inside the block an `InputError` that names the file."""
    name = _name_of(path)
    try:
        yield
    except InputError as error:
        separator = ", " if isinstance(error, LineError) else ": "
        raise InputError(f"{name}{separator}{error}") from None
    except MemoryError:
        raise InputError(f"{name}: it is too large for the available memory") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


def _name_of(path: PathLike) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


class Source:
    """The contents of `path`, or of standard input for ``"-"``."""

    def __init__(
        self, path: PathLike, encoding: str | None = None, progress: ReadProgress | None = None
    ) -> None:
        self.path, self.name = Path(path), _name_of(path)
        #: How the file was interpreted, where a user might have expected otherwise.
        self.notes: list[str] = []
        self._encoding, self._progress = encoding, progress

    @property
    def suffix(self) -> str:
        """The extension under any compression's, in lower case."""
        return plain_suffix(self.path)

    def warn(self, message: str, line: int | None = None) -> None:
        place = self.name if line is None else f"{self.name}, line {line}"
        warnings.warn(f"{place}: {message}", InputWarning, stacklevel=2)

    @cached_property
    def raw(self) -> bytes:
        """The decompressed bytes. Compression is told from them, whatever the name says."""
        if os.fspath(self.path) == "-":
            data = self._drain(sys.stdin.buffer)
        else:
            with self.path.open("rb") as file:
                data = self._drain(file)
        for _, magic, module in COMPRESSIONS:
            if data.startswith(magic) and not data[:64].isascii():
                return self._decompress(module, data)
        return data

    def _drain(self, stream: IO[bytes], packed: IO[bytes] | None = None) -> bytes:
        out = io.BytesIO()
        while chunk := stream.read(_CHUNK_BYTES):
            out.write(chunk)
            check_expansion((packed or out).tell(), out.tell())
            if self._progress:
                self._progress(self.name, out.tell())
        return out.getvalue()

    def _decompress(self, module: Any, data: bytes) -> bytes:
        packed = io.BytesIO(data)
        try:
            with module.open(packed) as stream:
                return self._drain(stream, packed)
        except EOFError:
            raise InputError("the compressed data ends early: the file is truncated") from None
        except (OSError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"the compressed data is damaged: {error}") from None

    @cached_property
    def text(self) -> bytes:
        """UTF-8 without a byte-order mark, in which every line ends in a line feed."""
        data = self._as_utf8(self.raw).removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
        if b"\r" in data:
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"\0" in data:
            raise LineError(
                line_at(data, data.index(b"\0")), "a zero byte: this is not a text file"
            )
        return data if data.endswith(b"\n") or not data else data + b"\n"

    def _as_utf8(self, data: bytes) -> bytes:
        encoding = self._encoding or _marked_encoding(data)
        if encoding is None and data.isascii():
            return data
        try:
            return data.decode(encoding or "utf-8").encode()
        except LookupError:
            raise InputError(f"there is no text encoding called {encoding!r}") from None
        except UnicodeDecodeError as error:
            line = line_at(data, error.start)
        if encoding is not None or b"\0" in data:
            raise LineError(line, f"this is not text in {encoding or 'any known format'}")
        self.warn("not UTF-8, so read as Windows-1252; name the encoding if it is another", line)
        return data.decode("cp1252", "keep_latin1").encode()

    @cached_property
    def sample(self) -> bytes:
        """Whole lines from the start of `text`."""
        return self.text[: self.text.find(b"\n", SAMPLE_BYTES) + 1 or None]

    def release(self) -> None:
        """Let go of the contents, which are often larger than what was read from them."""
        for name in ("raw", "text", "sample"):
            vars(self).pop(name, None)


def _keep_byte(error: Any) -> tuple[str, int]:
    """Windows-1252 leaves five bytes undefined. Keeping them apart keeps labels apart."""
    return chr(error.object[error.start]), error.start + 1


codecs.register_error("keep_latin1", _keep_byte)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 gives itself away by the zero bytes of its digits and separators.
    even, odd = data[:1024:2].count(0), data[1:1024:2].count(0)
    if max(even, odd) > max(8 * min(even, odd), min(len(data), 1024) // 8):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def plain_suffix(path: Path) -> str:
    is_compressed = any(path.suffix.lower() == suffix for suffix, _, _ in COMPRESSIONS)
    return (path.with_suffix("") if is_compressed else path).suffix.lower()
