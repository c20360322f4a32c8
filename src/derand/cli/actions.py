"""Reading an input, solving it, and delivering the answer."""

import time
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import Any

from derand.cli.options import Reading, Solving
from derand.cli.side_files import with_files_read
from derand.cli.streams import emit, remark
from derand.errors import InputError, extra_needed
from derand.framework.declaration import Problem
from derand.framework.plots import check_plot_path
from derand.framework.result import Result
from derand.instances.graph import Graph, adjacency_of, graph_of
from derand.io.answers import Answer, as_csv, as_json, as_text
from derand.io.graph_files import load_graph
from derand.io.options import ReadOptions
from derand.io.output import check_writable, write_whole
from derand.io.set_files import load_set_system
from derand.io.source import Source, plain_suffix, reading
from derand.registry import COMMANDS
from derand.status import Status, status_line


def read_options(how: Reading) -> ReadOptions:
    return ReadOptions(how.source, how.target, how.weight, how.header, how.bipartite)


def cluster_for(name: str, how: Reading) -> AbstractContextManager[None]:
    if not (how.scheduler or how.workers):
        return nullcontext()
    if how.scheduler and how.workers:
        raise InputError("give --scheduler for a cluster that runs, or --workers for a new one")
    offered = [name for name, (_, command) in COMMANDS.items() if command.on_cluster]
    if name not in offered:
        raise InputError(f"{name} is not available on a cluster, only {', '.join(offered)}")
    with extra_needed("dask"):
        from derand.cluster.session import connected

    return connected(how.scheduler, how.workers)


def _check_outputs(file: Path, solving: Solving) -> None:
    for output in filter(None, (solving.output, solving.plot)):
        check_writable(output)
        if output.exists() and file.exists() and output.samefile(file):
            raise InputError(f"the output would overwrite the input, {file}")
    if solving.plot:
        check_plot_path(solving.plot)


def read_input(problem: Problem, file: Path, how: Reading, status: Status) -> tuple[Any, str]:
    """The input, and a line about it."""
    data: Any
    with reading(file):
        source = Source(file, how.encoding, status.reading, how.part)
        if how.scheduler or how.workers:
            from derand.cluster.session import read_folder

            read_options(how).refuse_all_but(("source", "target"), "parquet on a cluster")
            data, format = graph_of(read_folder(file, how.source, how.target)), "parquet"
            sizes = f"{data.n:,} vertices, {data.m:,} edges"
        elif problem.reads_sets:
            data, format, _ = load_set_system(source, how.format, read_options(how))
            sizes = f"{data.num_sets:,} sets, {data.num_elements:,} elements"
        else:
            data, format, *_ = load_graph(
                source, how.format, read_options(how), symmetric=problem.needs_symmetry
            )
            if how.unweighted:
                data = Graph(data, weighted=False)
            elif fault := adjacency_of(data).weight_fault:
                source.notes.append(f"weights not used ({fault})")
            sizes = f"{data.n:,} vertices, {data.m:,} edges"
    return data, "; ".join([f"{source.name}: {format}, {sizes}", *source.notes])


def deliver(data: bytes, output: Path | None) -> None:
    if output is None or str(output) == "-":
        emit(data)
    else:
        write_whole(output, data)


def _columns_of(result: Result, count: int) -> list[list[Any]]:
    """`labeled` gives a list of labels, a list of pairs, or a dict by label or by pair."""
    labeled = result.labeled()
    values = [list(labeled.values())] if isinstance(labeled, dict) else []
    width = count - len(values)
    keys = [list(labeled)] if width == 1 else [[row[k] for row in labeled] for k in range(width)]
    return keys + values


def solve(name: str, file: Path, how: Reading, solving: Solving, given: dict[str, Any]) -> None:
    (problem, command), output = COMMANDS[name], solving.output
    _check_outputs(file, solving)
    call = problem.load(command.call or problem.call)
    with cluster_for(name, how), status_line() as status:
        data, description = read_input(problem, file, how, status)
        options = with_files_read(command, data, given)
        started = time.perf_counter()
        settings: dict[str, Any] = {"method": solving.method.value, "seed": solving.seed}
        result = call(data, **options, **settings, threads=solving.threads, progress=status.solving)
        seconds = time.perf_counter() - started

    stored = {field.name: getattr(result, field.name) for field in command.fields}
    stored = {name: value for name, value in stored.items() if value is not None}
    if options.pop("time_limit", None) is not None or "effort" in options:
        options["effort"] = result.stats.effort  # which gives this answer again
    details = settings | options | stored | {"stats": asdict(result.stats)}
    answer = Answer(name, dict(command.columns), _columns_of(result, len(command.columns)), details)
    suffix = ".json" if solving.json else plain_suffix(output) if output else ""
    deliver({".json": as_json, ".csv": as_csv}.get(suffix, as_text)(answer), output)
    if solving.plot:
        result.plot(solving.plot)
    stats = result.stats
    remark(description)
    remark(
        f"{name}: {result.summary()} in {seconds:.2f} s; work {stats.work:,}, steps {stats.steps:,}"
        + (f", handed over {stats.handed_over:,}" if stats.handed_over else "")
        + (f"; --effort {stats.effort!r} repeats it" if stats.effort else "")
    )
