"""Complaints about a file begin with its name."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from derand.errors import InputError

PathLike = str | os.PathLike[str]


def in_file(name: str, complaint: str) -> str:
    return name + (", " if complaint.startswith("line ") else ": ") + complaint


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Make every complaint inside the block an `InputError` that names the file."""
    name = name_of(path)
    try:
        yield
    except InputError as error:
        raise InputError(in_file(name, str(error))) from None
    except MemoryError:
        raise InputError(f"{name}: it is too large for the available memory") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


def name_of(path: PathLike) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)
