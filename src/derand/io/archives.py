"""ZIP archives, which is what workbooks and `.npz` files are."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from derand.errors import InputError
from derand.io.limits import check_expansion

ZIP = b"PK\x03\x04"


@contextmanager
def parsed_by_library(kind: str) -> Iterator[None]:
    """On a damaged file, other people's parsers raise nearly anything."""
    try:
        yield
    except (InputError, MemoryError, FileNotFoundError, PermissionError):
        raise
    except Exception as error:
        raise InputError(f"this is not {kind}: {' '.join(str(error).split())[:200]}") from None


def open_archive(data: bytes) -> zipfile.ZipFile:
    """No member unpacks to more than its stated size, so those sizes can be held to the limit."""
    with parsed_by_library("a whole ZIP archive, as workbooks and scipy.sparse.save_npz's are"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    check_expansion(len(data), sum(entry.file_size for entry in archive.infolist()))
    return archive


def is_workbook(data: bytes) -> bool:
    return data.startswith(ZIP) and "xl/workbook.xml" in open_archive(data).namelist()
