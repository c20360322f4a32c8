"""Which files a Parquet table consists of. Memory and cluster both ask here, and so agree.

The folder itself is listed. A `_metadata` summary may be stale, and extensions are optional.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from derand.errors import InputError, warn

MAGIC = b"PAR1"

#: What a part may be called. A file with another extension counts only if it is Parquet.
_SUFFIXES = ("", ".parquet", ".parq", ".pq")

#: The logs of table formats that keep the files of deleted rows.
_LOGS = {"_delta_log": "Delta Lake", ".hoodie": "Hudi"}


def _is_hidden(name: str) -> bool:
    """As in Spark and Hive: markers, checksums and unfinished output, but not `_column=value`."""
    is_marker = name.endswith(("_$folder$", "._COPYING_"))
    return is_marker or name.startswith(".") or (name.startswith("_") and "=" not in name)


def _visible_files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name in _LOGS:
            warn(
                f"{folder} is a {_LOGS[path.name]} table. Its log is not read, so rows that were "
                "deleted or rewritten may count again; export the table as plain Parquet"
            )
        if not _is_hidden(path.name):
            yield from _visible_files(path) if path.is_dir() else [path]


def is_parquet(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.read(len(MAGIC)) == MAGIC


def parts_of(folder: Path) -> list[Path]:
    parts, others = [], []
    for file in _visible_files(folder):
        if is_parquet(file):
            parts.append(file)
        elif file.suffix.lower() in _SUFFIXES and file.stat().st_size:
            raise InputError(f"{file} is not a Parquet file, or is damaged")
        else:
            others.append(file)
    if not parts:
        raise InputError("it is a folder, and holds no Parquet files")
    if others:
        warn(
            f"{len(others):,} files are empty or not Parquet, and are left out, such as {others[0]}"
        )
    return parts


@contextmanager
def reading_parquet() -> Iterator[None]:
    import pyarrow as pa

    try:
        yield
    except (pa.ArrowException, OSError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"this is not a whole Parquet table: {cause}") from None


def open_table(path: Path) -> Any:
    """A file or a folder as an Arrow dataset. Folders called `column=value` add that column."""
    import pyarrow as pa
    import pyarrow.dataset as ds

    path = path.resolve(strict=True)
    files = list(map(str, parts_of(path) if path.is_dir() else [path]))
    layout = (
        {"partitioning": "hive", "partition_base_dir": os.fspath(path)} if path.is_dir() else {}
    )
    with reading_parquet():
        dataset = ds.dataset(files, format="parquet", **layout)
        schemas = [part.physical_schema for part in dataset.get_fragments()]
        for file, schema in zip(files, schemas, strict=True):  # Arrow looks at the first alone
            for name in sorted(set(schema.names) - set(dataset.schema.names)):
                raise InputError(f"{file} has a column {name!r}, which the first file lacks")
        with suppress(pa.ArrowException):  # an empty part may have no types, or narrower ones
            widest = pa.unify_schemas([dataset.schema, *schemas], promote_options="permissive")
            dataset = ds.dataset(files, widest, format="parquet", **layout)
        return dataset


def stored_index(schema: Any) -> list[Any]:
    """What pandas has noted of its index: for each level a column's name, or a range."""
    try:
        return list((schema.pandas_metadata or {}).get("index_columns", []))
    except (ValueError, AttributeError, TypeError) as error:
        raise InputError(f"the notes that pandas left in it are damaged: {error}") from None


def index_first(schema: Any) -> list[str]:
    """The columns. pandas stores the labels of the rows last, and a frame has them first."""
    index = [name for name in stored_index(schema) if name in schema.names]
    if len(index) != 1:
        return list(schema.names)
    return [*index, *(name for name in schema.names if name not in index)]


def common_integer_type(schema: Any, names: list[str]) -> Any:
    """The NumPy type of these columns, if they are all of one integer type; otherwise `None`."""
    import pyarrow as pa

    kinds = {field.type for field in schema if field.name in names}
    return (
        kinds.pop().to_pandas_dtype()
        if len(kinds) == 1 and all(map(pa.types.is_integer, kinds))
        else None
    )
