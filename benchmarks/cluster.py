"""Graphs whose edges exceed a worker's memory limit, on a local cluster."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

import dask
import dask.dataframe as dd
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from distributed import Client
from measuring import best_time, status_bytes, table, timed
from release import TITLE, released

import derand
from derand.cluster.session import local_cluster

VERTICES, EDGES, EDGES_PER_FILE, WORKERS = 12_500_000, 100_000_000, 1_000_000, 2

#: A worker's limit, where ids are vertex numbers, and where they are labels.
NUMBERED_BYTES, LABELLED_BYTES = 1.5e9, 2e9

#: The release counts its shards twice, and with Dask's defaults would spill them at every step.
RELEASE_THRESHOLDS = {"target": 0.8, "spill": 0.85, "pause": 0.9}

SOLVERS = {
    "independent set": ("maximal_independent_set", "vertices"),
    "colouring": ("color", "colors"),
    "matching": ("maximal_matching", "mate"),
}

#: Runs the command, and prints the peak memory of its process.
_CLIENT = """
import sys
from measuring import status_bytes
from derand.cli import run
assert run(sys.argv[1:]) == 0
print(status_bytes("VmHWM"))
"""


def _part(k: int, n: int) -> np.ndarray:
    return np.random.default_rng(k).integers(n, size=(EDGES_PER_FILE, 2))


def _write_edges(folder: Path, n: int, edges: int, ids_of: Callable[[np.ndarray], Any]) -> None:
    folder.mkdir(exist_ok=True)
    for k in range(edges // EDGES_PER_FILE):
        ends = pa.table(list(map(ids_of, _part(k, n).T.copy())), names=["source", "target"])
        pq.write_table(ends, folder / f"{k}.parquet")


@contextmanager
def _client(limit: float, thresholds: dict[str, float]) -> Iterator[Client]:
    with (
        dask.config.set({f"distributed.worker.memory.{key}": at for key, at in thresholds.items()}),
        local_cluster(WORKERS, memory_limit=limit) as workers,
        Client(workers) as client,
    ):
        yield client


def _peaks(client: Client) -> str:
    return " / ".join(f"{peak / 1e9:.2f}" for peak in client.run(status_bytes, "VmHWM").values())


def _solve_all(package: ModuleType, folder: str, client: Client, expected: dict) -> list[Any]:
    seconds, graph = timed(lambda: package.Graph.from_dask(dd.read_parquet(folder), VERTICES))
    row = [seconds]
    package.maximal_independent_set(graph)  # the workers load their kernels
    for name, (call, field) in SOLVERS.items():
        getattr(package, call)(package.generators.random(10**5))  # and the client
        seconds, result = timed(partial(getattr(package, call), graph))
        if package is derand:
            assert np.array_equal(getattr(result, field), expected[name])
        row.append(seconds)
    result.verify()
    return [*row, _peaks(client)]


def cluster() -> str:
    parts = (_part(k, VERTICES) for k in range(EDGES // EDGES_PER_FILE))
    seconds, graph = timed(
        partial(derand.Graph.from_edges, np.concatenate(list(parts)), n=VERTICES)
    )
    calls = {name: partial(getattr(derand, call), graph) for name, (call, _) in SOLVERS.items()}
    expected = {name: getattr(calls[name](), field) for name, (_, field) in SOLVERS.items()}
    rows = [["in memory", seconds, *map(best_time, calls.values()), None]]
    del graph, calls

    contenders = [("on the cluster", derand, {}), (TITLE, released(), RELEASE_THRESHOLDS)]
    with tempfile.TemporaryDirectory() as folder:
        _write_edges(Path(folder), VERTICES, EDGES, np.asarray)
        for title, package, thresholds in contenders:
            with _client(NUMBERED_BYTES, thresholds) as client:
                rows.append([title, *_solve_all(package, folder, client, expected)])
            print(rows[-1], flush=True)
    return table(["Seconds", "building", *SOLVERS, "Workers' peak, GB"], rows)


def _hashes(numbers: np.ndarray) -> np.ndarray:
    return numbers.astype(np.uint64) * np.uint64(0x9E37_79B9_7F4A_7C15)


def _texts(numbers: np.ndarray) -> Any:
    return pa.array(_hashes(numbers)).cast(pa.string())


def deduplication() -> str:
    rows = []
    for kind, ids_of, shrinking in [("uint64", _hashes, 1), ("text of 20 digits", _texts, 5)]:
        n, edges = VERTICES // shrinking, EDGES // shrinking
        with tempfile.TemporaryDirectory() as folder, _client(LABELLED_BYTES, {}) as client:
            pairs, scores, kept = (
                Path(folder, name) for name in ("pairs", "scores", "kept.parquet")
            )
            _write_edges(pairs, n, edges, ids_of)
            marks = np.random.default_rng(0).integers(1000, size=n)
            pq.write_table(pa.table({"id": ids_of(np.arange(n)), "score": marks}), scores)
            options = "--priority", scores, "-o", kept, "--scheduler", client.scheduler.address
            command = [sys.executable, "-c", _CLIENT, "mis", pairs, *options]
            here = Path(__file__).parent
            seconds, peak = timed(partial(subprocess.check_output, command, cwd=here))
            size = pq.read_metadata(kept).num_rows
            rows.append([kind, n, edges, size, seconds, _peaks(client), int(peak) / 1e9])
    headings = ["Ids", "Documents", "Pairs", "Kept", "Seconds", "Workers' peak, GB", "Client's, GB"]
    return table(headings, rows)
