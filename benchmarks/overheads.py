"""Building graphs, reading files, starting up, and the smallest and largest inputs."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import scipy.sparse as sp
from measuring import MAKERS, best_time, big_graph, pass_time, peak_extra_bytes, table, timed
from scipy.stats import gmean

import derand

EXAMPLE = Path(__file__).parents[1] / "examples" / "exams.csv"

SOLVERS = {
    "mis": derand.maximal_independent_set,
    "match": derand.maximal_matching,
    "color": derand.color,
    "dominate": derand.dominating_set,
    "max-cut": derand.max_cut,
}


def building() -> str:
    rows = []
    for assume in (False, True):
        passes = []
        for matrix in (big_graph(name).to_scipy() for name in MAKERS):
            build = partial(derand.Graph, matrix, assume_symmetric=assume)
            build()
            passes.append(best_time(build) / pass_time(matrix))
        call = "`Graph(A, assume_symmetric=True)`" if assume else "`Graph(A)`"
        rows.append([call, gmean(passes), " / ".join(f"{value:.2f}" for value in passes)])
    return table(["Call", "Passes", "By graph"], rows)


def _bare_read(file: Path) -> object:
    columns = pyarrow.csv.read_csv(
        file,
        pyarrow.csv.ReadOptions(autogenerate_column_names=True),
        pyarrow.csv.ParseOptions(delimiter=" "),
    ).columns
    return sp.coo_array((np.ones(len(columns[0])), tuple(map(np.asarray, columns)))).tocsr()


def reading() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "edges.txt")
        for lines in (10**7, 10**8):
            ends = np.random.default_rng(0).integers(lines // 8, size=(2, lines), dtype=np.int32)
            options = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ")
            pyarrow.csv.write_csv(pa.table(list(ends), names=["u", "v"]), file, options)
            del ends
            pa.default_memory_pool().release_unused()
            peak, (first, _) = peak_extra_bytes(partial(timed, lambda: derand.read_graph(file).m))
            ours = min(first, best_time(partial(derand.read_graph, file)))
            bare = best_time(partial(_bare_read, file))
            rows.append([lines, ours, bare, ours / bare, peak / lines])
    return table(
        ["Lines", "`read_graph`, s", "PyArrow and SciPy, s", "Ratio", "Peak bytes a line"], rows
    )


def starting() -> str:
    def command(cache: str, *arguments: object) -> None:
        subprocess.run(
            [sys.executable, "-m", "derand", *map(str, arguments)],
            env=os.environ | {"NUMBA_CACHE_DIR": cache},
            check=True,
            capture_output=True,
        )

    rows, small = [], derand.generators.random(100)
    for name, solve in SOLVERS.items():
        solve(small)
        row = [f"`{name}`", 1e3 * best_time(partial(solve, small), repeats=200)]
        for method in ("auto", "rounding"):
            with tempfile.TemporaryDirectory() as cache:
                run = partial(command, cache, name, EXAMPLE, "--method", method)
                row += [timed(run)[0], best_time(run, repeats=3)]
        rows.append(row)
    with tempfile.TemporaryDirectory() as cache:
        rows.append(
            ["`--help`", None, None, best_time(partial(command, cache, "--help")), None, None]
        )
        rows.append(
            ["`warmup`", None, timed(partial(command, cache, "warmup"))[0], None, None, None]
        )
    runs = [
        f"`{method}`, {run} run, s" for method in ("auto", "rounding") for run in ("first", "later")
    ]
    return table(["Command", "Call on 100 vertices, ms", *runs], rows)


def largest() -> str:
    seconds, graph = timed(lambda: derand.generators.random(25_000_000, 200_000_000))
    rows = [[f"generating {graph.m:,} edges", seconds, None]]
    for name in list(SOLVERS)[:4]:
        peak, (seconds, result) = peak_extra_bytes(partial(timed, partial(SOLVERS[name], graph)))
        result.verify()
        rows.append([f"`{name}`", seconds, peak / 1e9])
        del result
    return table(["Step", "Seconds", "Peak extra GB"], rows)
