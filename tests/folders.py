"""Ways in which pipelines leave one table of edges in a folder."""

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

PATH = [(1, 2), (2, 3), (3, 4), (4, 2**40)]
_STALE = [(7, 8), (1, 4)]


def write_part(file, edges, **options):
    file.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(
        pa.table(list(map(list, zip(*edges, strict=True))), ["src", "dst"]), file, **options
    )


def spark(folder):
    write_part(folder / "part-00000-c000.snappy.parquet", PATH)
    write_part(folder / "_temporary" / "0" / "attempt_1" / "part-00000.snappy.parquet", _STALE)
    write_part(folder / ".spark-staging-1" / "part-00000.parquet", _STALE)
    (folder / "_SUCCESS").touch()
    (folder / ".part-00000-c000.snappy.parquet.crc").write_bytes(b"crc")


def stale_summary(folder):
    parts = []
    write_part(folder / "part.0.parquet", PATH[:2], metadata_collector=parts)
    parts[0].set_file_path("part.0.parquet")
    pq.write_metadata(pq.read_schema(folder / "part.0.parquet"), folder / "_metadata", parts)
    write_part(folder / "part.1.parquet", PATH[2:])


def mixed_extensions(folder):
    write_part(folder / "a.parquet", PATH[:2])
    write_part(folder / "b", PATH[2:3])
    write_part(folder / "c.c000", PATH[3:])


def hive(folder):
    write_part(folder / "day=1" / "000000_0", PATH[:2], row_group_size=1)
    write_part(folder / "day=2" / "000000_0", PATH[2:])
    (folder / "day=1_$folder$").touch()


def an_end_as_the_index(folder):
    edges = pd.DataFrame(PATH, columns=["source", "target"]).set_index("source")
    edges.to_parquet(folder / "a", index=True)


def an_end_that_pandas_notes_as_a_range(folder):
    for name, first, end in [("a", 1, 4), ("b", 4, 5)]:
        columns = {"target": [v for _, v in PATH[first - 1 : end - 1]], "similarity": 1}
        edges = pd.DataFrame(columns, pd.RangeIndex(first, end, name="source"))
        edges.to_parquet(folder / name, row_group_size=2)


def an_end_in_the_folders_names(folder):
    pd.DataFrame(PATH, columns=["u", "v"]).to_parquet(folder, partition_cols=["u"])


def an_empty_first_part(folder):
    pq.write_table(pa.table({"src": pa.nulls(0), "dst": pa.nulls(0)}), folder / "0.parquet")
    write_part(folder / "1.parquet", PATH)


def nameless_ends_and_a_stray_index(folder):
    pd.DataFrame(PATH, columns=["a", "b"], index=[9, 5, 7, 6]).to_parquet(folder / "0.parquet")


FOLDERS = [
    spark,
    stale_summary,
    mixed_extensions,
    hive,
    an_end_as_the_index,
    an_end_that_pandas_notes_as_a_range,
    an_end_in_the_folders_names,
    an_empty_first_part,
    nameless_ends_and_a_stray_index,
]
