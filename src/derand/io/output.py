"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from derand.errors import InputError
from derand.io.source import COMPRESSIONS


def check_writable(path: Path) -> None:
    """Fail now, rather than after a long solve."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not path.resolve().parent.is_dir():
        raise InputError(f"cannot write {path}: its folder does not exist")


def write_whole(path: Path, data: bytes) -> None:
    """Write beside `path` and rename, compressed if the name says so. A device is just written."""
    for suffix, _, module in COMPRESSIONS:
        if path.suffix.lower() == suffix:
            # gzip would record the time, and two runs must give the same bytes.
            data = module.compress(data, **({"mtime": 0} if suffix == ".gz" else {}))
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".derand-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
