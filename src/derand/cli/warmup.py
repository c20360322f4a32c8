"""Compiling ahead: run everything on a small graph, in tasks small enough to reach every kernel.

A test holds this against `ALL_KERNELS`, so a new kernel needs an input here that reaches it.
"""

import inspect
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import scipy.sparse as sp

from derand import api
from derand.cli.streams import remark
from derand.gate.dict_rows import paired_ends
from derand.instances.graph import adjacency_of
from derand.io.formats.or_library import warm_up_reader
from derand.parallel.meter import task_size
from derand.registry import PROBLEMS
from derand.search.strategies import switched_off
from derand.status import status_line

#: Enough for hubs, several steps and half-sampling at the task size below.
_VERTICES = 1500
_TASK_SIZE = 64

#: So many sets of this density shrink through many classes.
_SETS, _DENSITY = 500, 0.1

#: The searches with tables, and the dives, join in late.
_LATE_EFFORT = 300


def _calls(graph: api.Graph, system: api.SetSystem) -> Iterator[Callable[..., Any]]:
    for problem in PROBLEMS:
        call, data = problem.load(problem.call), system if problem.reads_sets else graph
        first = problem.input_name or next(iter(inspect.signature(call).parameters))
        for keywords in problem.warm_ups:
            values = {
                name: value(data) if callable(value) else value for name, value in keywords.items()
            }
            yield partial(call, **{first: data} | values)


def _take_matrices(plain: Any) -> None:
    """Each type of index is a kernel of its own, and a diagonal takes other ways."""
    half_diagonal = sp.diags_array(np.arange(_VERTICES) % 2.0)
    for diagonal, index in product([0 * half_diagonal, half_diagonal], [np.int32, np.int64]):
        matrix = sp.csr_array(2 * plain + diagonal)
        matrix.indices, matrix.indptr = matrix.indices.astype(index), matrix.indptr.astype(index)
        api.Graph(matrix)
        api.color(matrix)
        api.SetSystem(matrix + sp.eye_array(_VERTICES))
    api.Graph(sp.triu(plain))
    api.color(api.generators.random(8 * _VERTICES).to_scipy())  # only many values get planes
    paired_ends([{}])


def _solve_special_shapes() -> None:
    """A regular graph gets no sort, and sets that overlap much are kept count of. Only high degrees
    make Luby's rounds sample, only proposals that meet leave edges to the paper's matching, and
    only few hits make a hitting set undo a halving."""
    ring = np.arange(_VERTICES)
    api.color(api.Graph.from_edges(np.column_stack([ring, np.roll(ring, 1)])))
    dense = np.random.default_rng(0).random((_SETS, _VERTICES)) < _DENSITY
    api.set_cover(np.vstack([dense, ~dense.any(axis=0)]))
    sinking = np.random.default_rng(0).random((_SETS, 20 * _VERTICES)) < _DENSITY / 4
    api.set_cover(sinking[:, sinking.any(axis=0)])
    api.maximal_independent_set(
        api.generators.random(_VERTICES, 100 * _VERTICES), method="rounding"
    )
    api.color(api.generators.clique(_SETS // 5))
    api.maximal_matching(api.generators.clique(_SETS // 5), method="rounding")
    api.hitting_set(dense, 1 / _DENSITY / _VERTICES)


def _search_special_shapes() -> None:
    """The stages of a search that the general input is too small, or too soon solved, to reach."""
    large = api.generators.random(20 * _VERTICES, 40 * _VERTICES)
    api.maximal_matching(large, effort=1)
    with switched_off("reductions"):
        api.dominating_set(large, effort=1)
    api.color(api.generators.random(4 * _VERTICES), effort=5)
    api.color(api.generators.mesh(8), effort=1)
    api.maximal_independent_set(api.generators.mesh(8), distance=2, effort=1)
    api.color_edges(api.generators.clique(5), effort=1)
    rng = np.random.default_rng(0)
    sets = rng.random((_VERTICES, _VERTICES // 10)) < _DENSITY
    api.set_cover(api.SetSystem(sets, costs=1 + rng.random(_VERTICES)), effort=1)


def _search_in_whole_tasks() -> None:
    """Sequential strategies stay out of a large input, which all are at the small task size."""
    rng, sparse = np.random.default_rng(0), api.generators.random(_VERTICES // 8, _VERTICES // 2)
    dense = np.triu(rng.random((_VERTICES // 10,) * 2) < 1 - _DENSITY * 2, 1)
    for weights in (None, 1 + rng.random(sparse.n)):
        api.maximal_independent_set(sparse, weights=weights, effort=10)
        api.vertex_cover(sparse, weights, effort=1)
        api.dominating_set(sparse, costs=weights, effort=10)
        api.max_clique(dense, None if weights is None else weights[: len(dense)], effort=5)
    api.color(sparse, effort=5)
    api.maximal_matching(sparse)
    api.color(np.triu(rng.random((_SETS // 2,) * 2) < 1 / 2, 1), effort=_LATE_EFFORT)
    api.maximal_independent_set(api.generators.random(_SETS, 20 * _SETS), effort=_LATE_EFFORT)
    routes = rng.random((8 * _SETS, _SETS // 2)) < _DENSITY / 4
    api.set_cover(routes, effort=_LATE_EFFORT)
    api.max_coverage(np.triu(rng.random((_SETS,) * 2) < _DENSITY), k=_SETS // 50, effort=5)


def warm_up() -> None:
    started = time.perf_counter()
    with status_line():
        _search_in_whole_tasks()
    with status_line() as status, task_size(_TASK_SIZE):
        _take_matrices(matrix := api.generators.rmat(_VERTICES).to_scipy())
        _solve_special_shapes()
        _search_special_shapes()
        graph = api.Graph(matrix * 1e100)
        system = api.SetSystem(matrix + sp.eye_array(_VERTICES), costs=1 + np.arange(_VERTICES) % 3)
        warm_up_reader()
        with suppress(ImportError):  # without Dask there are no workers
            from derand.cluster.warming import warm_up_workers

            warm_up_workers(adjacency_of(graph).pattern)
        for call, method, seed in product(_calls(graph, system), ("auto", "rounding"), (0, 1)):
            call(method=method, seed=seed, progress=status.solving).summary()
        for call in _calls(graph, system):
            with suppress(api.InputError):  # some calls and options are beyond the paper
                call(method="paper", progress=status.solving)
    remark(f"warmup: ready in {time.perf_counter() - started:.0f} s")
