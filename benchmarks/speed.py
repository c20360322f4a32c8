"""Time, quality and memory of both methods beside the peers. Every answer is verified."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from operator import attrgetter
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
import peers
import scipy.sparse as sp
from instances import manifest, real_graph
from matplotlib.figure import Figure
from measuring import (
    DOCS,
    MAKERS,
    best_times_of_bursts,
    big_graph,
    pass_time,
    peak_extra_bytes,
    table,
)
from release import TITLE, released
from scipy.stats import gmean

import derand
from derand.verify import graphs as verifiers

#: Each problem's title, function, and the field that holds its answer.
PROBLEMS = {
    "mis": ("Independent set", derand.maximal_independent_set, "vertices"),
    "match": ("Matching", derand.maximal_matching, "mate"),
    "color": ("Colouring", derand.color, "colors"),
    "cover": ("Set cover", derand.set_cover, "sets"),
}

#: Real graphs with this many edges take long enough to time.
LEAST_REAL_EDGES = 500_000


class Entry(NamedTuple):
    """Times are in passes, and memory in multiples of the index arrays."""

    quality: int
    memory: float | None
    two_threads: float
    one_thread: float | None = None
    from_scipy: float | None = None


def _checked_size(problem: str, matrix: Any, answer: np.ndarray) -> int:
    if problem == "mis":
        verifiers.verify_independent_set(matrix, answer)
    elif problem == "match":
        verifiers.verify_matching(matrix, answer)
        return int((answer >= 0).sum() // 2)
    elif problem == "color":
        verifiers.verify_coloring(matrix, answer, True)
        return np.unique(answer).size
    else:  # the peers may leave redundant sets
        chosen = np.isin(np.arange(matrix.shape[0]), answer)
        assert (chosen | (matrix @ chosen > 0)).all()
    return answer.size


class _Runner(NamedTuple):
    """A solver with its input. `calls` has those of an `Entry`'s times that apply to it."""

    problem: str
    name: str
    calls: dict[str, Callable[[], Any]]
    answer: Callable[[Any], np.ndarray]


def _our_runners(package: ModuleType, matrix: Any, closed: Any) -> Iterator[_Runner]:
    graph, system = package.Graph(matrix), package.SetSystem(closed)
    names = {"auto": "derand auto", "rounding": "derand rounding"}
    for problem, (_, solve, field) in PROBLEMS.items():
        built, raw = (system, closed) if problem == "cover" else (graph, matrix)
        for method, name in (names if package is derand else {"auto": TITLE}).items():
            run = partial(getattr(package, solve.__name__), method=method, threads=2)
            run(built).verify()
            calls = {
                "two_threads": partial(run, built),
                "one_thread": partial(run, built, threads=1),
                "from_scipy": partial(run, raw),
            }
            yield _Runner(problem, name, calls, attrgetter(field))


def _on_one_thread(peer: peers.Peer) -> None:
    peer.set_threads(1)
    peer.run()
    peer.set_threads(2)


def _peer_runners(matrix: Any, closed: Any) -> Iterator[_Runner]:
    for peer in peers.in_process(matrix, closed):
        alone = {"one_thread": partial(_on_one_thread, peer)} if peer.set_threads else {}
        yield _Runner(peer.problem, peer.name, {"two_threads": peer.run, **alone}, peer.answer)


def _entries(runners: list[_Runner], matrix: Any) -> Iterator[tuple[str, str, Entry]]:
    calls = {(runner.name, way): call for runner in runners for way, call in runner.calls.items()}
    times = best_times_of_bursts({"pass": partial(matrix.dot, np.ones(matrix.shape[0])), **calls})
    index_bytes = matrix.indices.nbytes + matrix.indptr.nbytes
    for problem, name, ways, answer in runners:
        peak, result = peak_extra_bytes(ways["two_threads"])
        passes = {way: times[name, way] / times["pass"] for way in ways}
        size = _checked_size(problem, matrix, answer(result))
        yield problem, name, Entry(size, peak / index_bytes, **passes)


def _measure(graph: derand.Graph) -> Iterator[tuple[str, str, Entry]]:
    matrix = graph.to_scipy()
    closed = matrix + sp.eye_array(graph.n, format="csr")
    runners = [
        *_our_runners(derand, matrix, closed),
        *_our_runners(released(), matrix, closed),
        *_peer_runners(matrix, closed),
    ]
    for problem in PROBLEMS:
        yield from _entries([runner for runner in runners if runner.problem == problem], matrix)

    if found := peers.colpack(graph):
        unit = pass_time(matrix)
        for name, key, alone in [
            ("ColPack largest-first", "largest-first", None),
            ("ColPack threaded", "threads-2", found["threads-1"][0] / unit),
        ]:
            size = _checked_size("color", matrix, found[key][1])
            yield "color", name, Entry(size, None, found[key][0] / unit, alone)


Results = dict[str, dict[str, list[Entry]]]


def _measure_all(graphs: list[derand.Graph]) -> Results:
    results: Results = {problem: defaultdict(list) for problem in PROBLEMS}
    for graph in graphs:
        for problem, name, entry in _measure(graph):
            print(graph, problem, name, entry, flush=True)
            results[problem][name].append(entry)
    return results


def _mean(entries: list[Entry], field: str) -> float | None:
    values = [getattr(entry, field) for entry in entries]
    return None if None in values else gmean(values)


def _plot(results: Results) -> None:
    figure = Figure(figsize=(11, 6), layout="constrained")
    heights = {"height_ratios": [2, 3]}
    for axes, problem in zip(figure.subplots(2, 2, **heights).flat, results, strict=True):
        times = {name: _mean(entries, "two_threads") for name, entries in results[problem].items()}
        del times[TITLE]
        names = sorted(times, key=times.get, reverse=True)
        paints = ["#2b7bba" if name.startswith("derand") else "#b4bac1" for name in names]
        axes.scatter([times[name] for name in names], names, c=paints, s=60, zorder=2)
        for name in names:
            beside = {"xytext": (8, 0), "textcoords": "offset points", "va": "center"}
            axes.annotate(f"{times[name]:.3g}", (times[name], name), **beside)
        axes.set(title=PROBLEMS[problem][0], xscale="log", xlim=(0.1, 1000), ymargin=0.1)
        axes.grid(axis="x", color="#eee")
        axes.spines[["top", "right"]].set_visible(False)
    figure.supxlabel("time in passes at 2 threads (further left is faster)", fontsize="medium")
    figure.savefig(DOCS / "images" / "peers.png", dpi=90)


def synthetic() -> str:
    results = _measure_all([big_graph(name) for name in MAKERS])
    _plot(results)
    headings = ["Passes", "By graph", "1 thread", "From SciPy", "Memory", "Size of the answer"]

    def row(name: str, entries: list[Entry]) -> list[Any]:
        memory = [entry.memory for entry in entries]
        return [
            name,
            _mean(entries, "two_threads"),
            " / ".join(f"{entry.two_threads:.3g}" for entry in entries),
            _mean(entries, "one_thread"),
            _mean(entries, "from_scipy"),
            None if None in memory else max(memory),
            " / ".join(f"{entry.quality:,}" for entry in entries),
        ]

    return "\n\n".join(
        table([PROBLEMS[problem][0], *headings], (row(*item) for item in by_name.items()))
        for problem, by_name in results.items()
    )


def real() -> str | None:
    rows = [row for row in manifest("graphs/") if int(row["m"]) >= LEAST_REAL_EDGES]
    if not rows:
        return None
    results = _measure_all([real_graph(row["file"]) for row in rows])
    return table(
        ["Problem", "Solver", "Passes", "1 thread", "Size over `auto`'s"],
        (
            [
                PROBLEMS[problem][0],
                name,
                _mean(entries, "two_threads"),
                _mean(entries, "one_thread"),
                f"{_mean(entries, 'quality') / _mean(by_name['derand auto'], 'quality'):.3f}",
            ]
            for problem, by_name in results.items()
            for name, entries in by_name.items()
        ),
    )
