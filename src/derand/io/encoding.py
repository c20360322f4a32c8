"""From the bytes of a text file to UTF-8."""

import codecs
import re
from typing import Any

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]

_XML_DECLARATION = re.compile(rb"""<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]+)["']""")

#: Text in a legacy code page has a few byte pairs that are UTF-8 by accident, but far fewer than
#: one for this many bytes that are not.
_STRAY_BYTES_PER_CHARACTER = 3


def _as_windows_1252(error: Any) -> tuple[str, int]:
    """Windows-1252 leaves five bytes undefined. Keeping them apart keeps labels apart."""
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("derand.windows_1252", _as_windows_1252)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that the file itself gives away, if any."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero bytes of its digits and separators.
    even, odd = data[:1024:2].count(0), data[1:1024:2].count(0)
    if max(even, odd) > max(8 * min(even, odd), min(len(data), 1024) // 8):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_DECLARATION.match(data)
    return declared[1].decode() if declared else None


def guess_text(data: bytes) -> tuple[str, str]:
    """The text of bytes that are not all UTF-8, and a sentence on how it was read."""
    valid = data.decode("utf-8", "ignore")
    stray = len(data) - len(valid.encode())
    beyond_ascii = len(valid) - len(valid.encode("ascii", "ignore"))
    if stray <= _STRAY_BYTES_PER_CHARACTER * beyond_ascii:
        how = f"{stray:,} stray bytes in UTF-8 text, the first here, were read as Windows-1252"
        return data.decode("utf-8", "derand.windows_1252"), how
    return data.decode("cp1252", "derand.windows_1252"), "not UTF-8, so read as Windows-1252"
