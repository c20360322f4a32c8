"""Reading an input, solving it, and delivering the answer."""

import time
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple

from derand.cli.answers import answer_of, encoded
from derand.cli.options import Reading, Solving
from derand.cli.side_files import with_files_read
from derand.cli.streams import emit, remark
from derand.errors import InputError, extra_needed
from derand.framework.declaration import Problem
from derand.framework.plots import check_plot_path
from derand.gate.files import reading
from derand.instances.graph import Graph, adjacency_of, graph_of
from derand.io.graph_files import load_graph
from derand.io.options import ReadOptions
from derand.io.output import check_writable, write_whole
from derand.io.set_files import load_set_system
from derand.io.source import Source, plain_suffix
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


def _check_outputs(inputs: list[Path], solving: Solving) -> None:
    for output in filter(None, (solving.output, solving.plot)):
        check_writable(output)
        for file in filter(Path.exists, inputs):
            if output.exists() and output.samefile(file):
                raise InputError(f"the output would overwrite the input, {file}")
            if output.suffix == ".parquet" and file.resolve() in output.resolve().parents:
                raise InputError(f"the output would become a part of the input, {file}")
    if solving.plot:
        check_plot_path(solving.plot)


class Input(NamedTuple):
    data: Any
    description: str
    #: See `Source`.
    id_type: Any


def read_input(problem: Problem, file: Path, how: Reading, status: Status) -> Input:
    data: Any
    with reading(file):
        source = Source(file, how.encoding, status.reading, how.part)
        if how.scheduler or how.workers:
            from derand.cluster.adjacency import ShardedAdjacency
            from derand.cluster.partitions import parquet_partitions

            read_options(how).refuse_all_but(("source", "target"), "parquet on a cluster")
            parts, source.id_type = parquet_partitions(file, read_options(how).columns)
            data, format = graph_of(ShardedAdjacency.of_edges(parts, None, True)), "parquet"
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
    return Input(
        data, "; ".join([f"{source.name}: {format}, {sizes}", *source.notes]), source.id_type
    )


def deliver(data: bytes, output: Path | None) -> None:
    if output is None or str(output) == "-":
        emit(data)
    else:
        write_whole(output, data)


def solve(name: str, file: Path, how: Reading, solving: Solving, given: dict[str, Any]) -> None:
    (problem, command), output = COMMANDS[name], solving.output
    side_files = [given[option.name] for option in command.options if option.file]
    _check_outputs([file, *map(Path, filter(None, side_files))], solving)
    call = problem.load(command.call or problem.call)
    with cluster_for(name, how), status_line() as status:
        data, description, id_type = read_input(problem, file, how, status)
        options = with_files_read(command, data, given)
        started = time.perf_counter()
        settings: dict[str, Any] = {"method": solving.method.value, "seed": solving.seed}
        result = call(data, **options, **settings, threads=solving.threads, progress=status.solving)
        seconds = time.perf_counter() - started

    suffix = ".json" if solving.json else plain_suffix(output) if output else ""
    answer = answer_of(command, result, settings | options)
    deliver(encoded(command, answer, suffix, data, id_type), output)
    if solving.plot:
        result.plot(solving.plot)
    stats = result.stats
    remark(description)
    remark(
        f"{name}: {result.summary()} in {seconds:.2f} s; work {stats.work:,}, steps {stats.steps:,}"
        + (f", handed over {stats.handed_over:,}" if stats.handed_over else "")
        + (f"; --effort {stats.effort!r} repeats it" if stats.effort else "")
    )
