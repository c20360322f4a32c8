"""A graph whose edges exceed a worker's memory limit, on a local cluster and in memory."""

import tempfile
from functools import partial
from pathlib import Path

import dask
import dask.dataframe as dd
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from distributed import Client, wait
from measuring import best_time, status_bytes, table, timed

import derand
from derand.cluster.session import local_cluster
from derand.instances.graph import adjacency_of

VERTICES, EDGES, FILES = 12_500_000, 100_000_000, 100
WORKERS, WORKER_BYTES = 2, 1.5e9

#: Every step reads every shard, so spilling early, as Dask does by default, would thrash.
THRESHOLDS = {"target": 0.8, "spill": 0.85, "pause": 0.9}

SOLVERS = {
    "independent set": (derand.maximal_independent_set, "vertices"),
    "colouring": (derand.color, "colors"),
    "matching": (derand.maximal_matching, "mate"),
}


def _part(k: int) -> np.ndarray:
    return np.random.default_rng(k).integers(VERTICES, size=(EDGES // FILES, 2))


def _peaks(client: Client) -> str:
    return " / ".join(f"{peak / 1e9:.2f}" for peak in client.run(status_bytes, "VmHWM").values())


def cluster() -> str:
    graph = derand.Graph.from_edges(np.concatenate([_part(k) for k in range(FILES)]), n=VERTICES)
    in_memory = {}
    for name, (solve, field) in SOLVERS.items():
        in_memory[name] = getattr(solve(graph), field), best_time(partial(solve, graph))
    del graph

    with (
        dask.config.set({f"distributed.worker.memory.{key}": at for key, at in THRESHOLDS.items()}),
        tempfile.TemporaryDirectory() as folder,
        local_cluster(WORKERS, memory_limit=WORKER_BYTES) as workers,
        Client(workers) as client,
    ):
        for k in range(FILES):
            ends = pa.table(list(_part(k).T.copy()), names=["source", "target"])
            pq.write_table(ends, Path(folder, f"{k}.parquet"))
        seconds, graph = timed(lambda: derand.Graph.from_dask(dd.read_parquet(folder), VERTICES))
        wait(adjacency_of(graph).shards)
        rows = [["shuffle", seconds, None, None, None, None, _peaks(client)]]
        small = derand.Graph.from_dask(dd.read_parquet(folder).head(99, compute=False) % 99)
        for name, (solve, field) in SOLVERS.items():
            solve(small)  # the workers load their kernels
            print(rows[-1], flush=True)
            before = adjacency_of(graph).bytes_moved
            seconds, result = timed(partial(solve, graph))
            moved, (expected, local) = adjacency_of(graph).bytes_moved - before, in_memory[name]
            assert np.array_equal(getattr(result, field), expected)
            result.verify()
            steps = result.stats.steps
            rows.append(
                [name, seconds, local, steps, 5 * local + 0.05 * steps, moved / 1e6, _peaks(client)]
            )
    headings = ["Cluster, s", "In memory, s", "Steps", "5 × that + 50 ms a step", "MB moved"]
    return table(["Job", *headings, "Workers' peak GB so far"], rows)
