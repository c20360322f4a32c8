"""The search beside specialised solvers, at equal wall time."""

from collections.abc import Callable
from functools import partial
from typing import Any

import dimod
import gcol
import networkx as nx
import numpy as np
import scipy.sparse as sp
from dwave.samplers import SimulatedAnnealingSampler
from instances import manifest, real_graph, real_system
from matplotlib.figure import Figure
from measuring import DOCS, table, timed
from ortools.set_cover.python import set_cover as ortools
from scipy.stats import gmean
from searching import best_known, covers

import derand

SECONDS = (0.03, 0.1, 0.3, 1.0)

#: From an instance, a function of a count of iterations that gives the seconds and the figure.
Runner = Callable[[int], tuple[float, float]]


def _annealer(graph: derand.Graph) -> Runner:
    edges = sp.triu(graph.to_scipy(), format="coo")
    couplings = edges.row, edges.col, edges.data
    model = dimod.BQM.from_numpy_vectors(np.zeros(graph.n), couplings, 0, "SPIN")

    def run(sweeps: int) -> tuple[float, float]:
        sample = partial(SimulatedAnnealingSampler().sample, num_reads=1, seed=1)
        seconds, samples = timed(partial(sample, model, num_sweeps=sweeps))
        return seconds, (edges.data.sum() - samples.first.energy) / 2

    return run


def _guided_search(system: derand.SetSystem) -> Runner:
    model, matrix = ortools.SetCoverModel(), system.to_scipy()
    for cost, row in zip(system.costs, np.split(matrix.indices, matrix.indptr[1:-1]), strict=True):
        model.add_empty_subset(cost)
        for element in row.tolist():
            model.add_element_to_last_subset(element)
    model.create_sparse_row_view()

    def solve(iterations: int) -> float:
        invariant = ortools.SetCoverInvariant(model)
        ortools.GreedySolutionGenerator(invariant).next_solution()
        ortools.SteepestSearch(invariant).next_solution()
        search = ortools.GuidedLocalSearch(invariant)
        search.set_max_iterations(iterations)
        search.next_solution()
        return invariant.cost()

    return lambda iterations: timed(partial(solve, iterations))


def _tabucol(graph: derand.Graph) -> Runner:
    theirs = nx.from_scipy_sparse_array(graph.to_scipy())

    def solve(iterations: int) -> int:
        return 1 + max(gcol.node_coloring(theirs, opt_alg=2, it_limit=iterations).values())

    return lambda iterations: timed(partial(solve, iterations))


def _given_time(run: Runner, limit: float) -> float:
    """The peers count iterations, so these grow until a run has taken the time, or more."""
    iterations = 16
    while iterations < 2**28:
        seconds, figure = run(iterations)
        if seconds >= limit:
            break
        iterations = int(iterations * min(max(1.1 * limit / seconds, 1.3), 8))
    return figure


def _draw(axes: Any, title: str, solver: str, ratios: np.ndarray) -> None:
    paint = "#2b7bba" if solver == "derand" else "#8a9099"
    axes.plot(SECONDS, 100 * abs(ratios - 1), "o-", color=paint, label=solver)
    axes.set(title=title, xscale="log", xlabel="seconds")
    axes.set_xticks(SECONDS, map(str, SECONDS))
    axes.update_datalim([(SECONDS[0], 0)])
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)


def races() -> str | None:
    if not manifest():
        return None
    contests: list[tuple[Any, ...]] = [
        (
            "Gset cut",
            "dwave-samplers' annealer",
            derand.max_cut,
            "weight",
            _annealer,
            best_known("maxcut/"),
        ),
        (
            "Cover cost",
            "OR-Tools' guided local search",
            derand.set_cover,
            "cost",
            _guided_search,
            covers(),
        ),
        (
            "DIMACS colours",
            "gcol's TabuCol",
            derand.color,
            "num_colors",
            _tabucol,
            best_known("coloring/"),
        ),
    ]
    rows, figure = [], Figure(figsize=(11, 3.4), layout="constrained")
    for axes, (title, peer, solve, field, runner, references) in zip(
        figure.subplots(1, len(contests)), contests, strict=True
    ):
        ours, theirs = [], []
        for file, best in references.items():
            data = (real_system if "setcover" in file else real_graph)(file)
            solve(data, effort=4)
            ours.append([getattr(solve(data, time_limit=limit), field) / best for limit in SECONDS])
            theirs.append([_given_time(runner(data), limit) / best for limit in SECONDS])
            print(file, ours[-1], theirs[-1], flush=True)
        for name, found in (("derand", ours), (peer, theirs)):
            rows.append([title, name, *(f"{mean:.4f}" for mean in gmean(found))])
            _draw(axes, title, name, gmean(found))
    figure.supylabel("% from the best known", fontsize="medium")
    figure.savefig(DOCS / "images" / "races.png", dpi=90)
    return table(["Over the best known", "Solver", *(f"{limit:g} s" for limit in SECONDS)], rows)
