"""What the commands do, once their arguments are parsed."""

import time
import warnings
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from derand.cli.options import Reading, Solving
from derand.cli.problems import PROBLEMS, Problem
from derand.cli.streams import emit, remark
from derand.errors import InputError, InputWarning, extra_needed
from derand.gate.numbers import checked_reals
from derand.graphs import generators
from derand.graphs.graph import Graph
from derand.integrations.plots import check_plot_path
from derand.io.answers import FORMAT_VERSION, Answer, as_csv, as_json, as_text, read_answer
from derand.io.cells import labels_as_in_version
from derand.io.detection.signatures import SUFFIXES
from derand.io.graph_files import load_graph
from derand.io.limits import check_promise
from derand.io.options import ReadOptions, known_format
from derand.io.output import check_writable, write_whole
from derand.io.set_files import load_set_system
from derand.io.source import Source, plain_suffix, reading
from derand.io.writers import EDGES_ONLY, WRITERS
from derand.problems.options import checked_epsilon
from derand.status import Status, status_line

#: In JSON, the first are always lists, and the second may be one number for all.
_ALWAYS_LISTS = ("dual", "fixed", "include", "roots")
_MAYBE_LISTS = ("costs", "priority", "probabilities", "weights")


def read_options(how: Reading) -> ReadOptions:
    return ReadOptions(how.source, how.target, how.weight, how.header, how.bipartite)


def cluster_for(name: str, how: Reading) -> AbstractContextManager[None]:
    if not (how.scheduler or how.workers):
        return nullcontext()
    if how.scheduler and how.workers:
        raise InputError("give --scheduler for a cluster that runs, or --workers for a new one")
    offered = [name for name, problem in PROBLEMS.items() if problem.on_cluster]
    if name not in offered:
        raise InputError(f"{name} is not available on a cluster, only {', '.join(offered)}")
    with extra_needed("dask"):
        from derand.integrations.cluster.session import connected

    return connected(how.scheduler, how.workers)


def _check_outputs(file: Path, solving: Solving) -> None:
    for output in filter(None, (solving.output, solving.plot)):
        check_writable(output)
        if output.exists() and file.exists() and output.samefile(file):
            raise InputError(f"the output would overwrite the input, {file}")
    if solving.plot:
        check_plot_path(solving.plot)


def _read(problem: Problem, file: Path, how: Reading, status: Status) -> tuple[Any, str]:
    """The input, and a line about it."""
    data: Any
    with reading(file):
        source = Source(file, how.encoding, status.reading, how.part)
        if how.scheduler or how.workers:
            from derand.integrations.cluster.session import read_folder

            read_options(how).refuse_all_but(("source", "target"), "parquet on a cluster")
            data, format = read_folder(file, how.source, how.target), "parquet"
            sizes = f"{data.n:,} vertices, {data.m:,} edges"
        elif problem.reads_sets:
            data, format, _ = load_set_system(source, how.format, read_options(how))
            sizes = f"{data.num_sets:,} sets, {data.num_elements:,} elements"
        else:
            data, format, _, _, fault = load_graph(source, how.format, read_options(how))
            if how.unweighted:
                data = Graph(data, weighted=False)
            elif fault:
                source.notes.append(f"weights not used ({fault})")
            sizes = f"{data.n:,} vertices, {data.m:,} edges"
    return data, "; ".join([f"{source.name}: {format}, {sizes}", *source.notes])


def _loaded(problem: Problem, data: Any, options: dict[str, Any]) -> dict[str, Any]:
    """The options that were given, with their files read."""
    return {
        key: problem.loaders[key](data, value) if key in problem.loaders else value
        for key, value in options.items()
        if value is not None
    }


def _deliver(data: bytes, output: Path | None) -> None:
    if output is None or str(output) == "-":
        emit(data)
    else:
        write_whole(output, data)


def solve(name: str, file: Path, how: Reading, solving: Solving, options: dict[str, Any]) -> None:
    problem, output = PROBLEMS[name], solving.output
    _check_outputs(file, solving)
    with cluster_for(name, how), status_line() as status:
        data, description = _read(problem, file, how, status)
        options = _loaded(problem, data, options)
        started = time.perf_counter()
        settings: dict[str, Any] = {"method": solving.method.value, "seed": solving.seed}
        result = problem.solve(
            data, **options, **settings, threads=solving.threads, progress=status.solving
        )
        seconds = time.perf_counter() - started

    details = settings | options | {key: getattr(result, key) for key in problem.fields}
    columns = dict(zip(problem.keys, problem.columns(result), strict=True))
    answer = Answer(name, columns, details | {"stats": asdict(result.stats)})
    suffix = ".json" if solving.json else plain_suffix(output) if output else ""
    _deliver({".json": as_json, ".csv": as_csv}.get(suffix, as_text)(answer), output)
    if solving.plot:
        result.plot(solving.plot)
    stats = result.stats
    remark(description)
    remark(
        f"{name}: {result.summary()} in {seconds:.2f} s; work {stats.work:,}, steps {stats.steps:,}"
        + (f", handed over {stats.handed_over:,}" if stats.handed_over else "")
    )


def _checked_detail(key: str, value: Any) -> Any:
    """JSON may hold anything, but the checks expect numbers, and lists only where they belong."""
    if isinstance(value, list) and key in _ALWAYS_LISTS + _MAYBE_LISTS:
        return checked_reals(value, key, len(value))
    if key in _ALWAYS_LISTS or not isinstance(value, int | float):
        wanted = "list" if key in _ALWAYS_LISTS else "number"
        raise InputError(f"its {key} must be a {wanted}, not a {type(value).__name__}")
    if abs(value) != np.inf:  # a sum of weights may overflow
        checked_reals(value, key, 1)
    return value


def verify(name: str, file: Path, answer_file: Path, how: Reading, given: dict[str, Any]) -> None:
    if name not in PROBLEMS:
        raise InputError(f"the problem must be one of {', '.join(PROBLEMS)}, not {name!r}")
    problem = PROBLEMS[name]
    known = {*problem.defaults, *problem.loaders, *problem.fields}
    for key in {key for key, value in given.items() if value is not None} - known:
        raise InputError(f"the option {key} does not apply to {name}")
    with reading(answer_file):
        _, columns, stored = read_answer(Source(answer_file), name, problem.keys)
        details = {key: _checked_detail(key, stored[key]) for key in sorted(known & stored.keys())}
    with cluster_for(name, how), status_line() as status:
        with labels_as_in_version(stored.get("version", FORMAT_VERSION)):
            data, _ = _read(problem, file, how, status)
        details = problem.defaults | details | _loaded(problem, data, given)
        if "epsilon" in details:
            checked_epsilon(details["epsilon"])
        problem.check(data, list(columns.values()), details)
    emit(f"valid: {name}\n".encode())


def generate(
    family: str, size: int, edges: int | None, seed: int, format: str | None, output: Path | None
) -> None:
    suffix = plain_suffix(output) if output else ""
    usual = {".csv": "csv", ".txt": "edgelist"}.get(suffix) or SUFFIXES.get(suffix, "mtx")
    format = known_format(format or usual, WRITERS, {})
    if output is not None:
        check_writable(output)
    is_drawn = family in ("random", "rmat")
    if edges is not None and not is_drawn:
        raise InputError(f"--edges is for random and rmat, not for a {family}")
    n = size**3 if family == "mesh" else size
    check_promise(n, edges or n * (n // 2 if family == "clique" else generators.EDGES_PER_VERTEX))
    make = getattr(generators, family)
    graph = make(size, edges, seed=seed) if is_drawn else make(size)
    isolated = np.count_nonzero(np.diff(graph._csr.indptr) == 0)
    if isolated and format in EDGES_ONLY:
        message = f"a list of edges leaves out the {isolated:,} isolated vertices; mtx keeps them"
        warnings.warn(message, InputWarning, stacklevel=1)
    _deliver(WRITERS[format](graph), output)
    remark(f"{family}: {graph.n:,} vertices, {graph.m:,} edges")
