"""Compiling ahead: run everything on a small graph, in tasks small enough to reach every kernel."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import scipy.sparse as sp

from derand import api
from derand.cli.streams import remark
from derand.io.formats.or_library import warm_up_reader
from derand.parallel.meter import task_size
from derand.status import status_line

#: Enough for hubs, several steps and half-sampling at the task size below.
_VERTICES = 1500
_TASK_SIZE = 64

#: Runs out in the middle, so that the hand-over is compiled too.
_SHORT_BUDGET = 0.1


def _calls(graph: api.Graph, system: api.SetSystem) -> Iterator[Callable[..., Any]]:
    for solve, budget in product(
        (api.maximal_independent_set, api.color, api.maximal_matching, api.dominating_set),
        (1.0, _SHORT_BUDGET, 0.0),
    ):
        yield partial(solve, graph, budget=budget)
    yield partial(api.list_color, graph, list(map(range, np.diff(graph._csr.indptr) + 1)))
    for distance in (1, 2, 3):
        yield partial(api.maximal_independent_set, graph, distance=distance, include=[0])
        yield partial(api.maximal_independent_set, graph, distance=distance, priority=1)
    for distance in (1, 2):
        yield partial(api.color, graph, distance=distance, fixed={0: 0}, balance=True)
    yield partial(api.aggregate, graph)
    yield partial(api.maximal_matching, graph, heavy_first=True)
    yield partial(api.defective_coloring, graph, 0.01)
    yield partial(api.max_cut, graph)
    yield partial(api.round_quadratic, 1.0, graph, 0.5)
    yield partial(api.hitting_set, system, 0.01)
    yield partial(api.set_cover, system)
    yield partial(api.fractional_set_cover, system)


def warm_up() -> None:
    started = time.perf_counter()
    with status_line() as status, task_size(_TASK_SIZE):
        matrix = api.generators.rmat(_VERTICES).to_scipy() + sp.eye_array(_VERTICES)
        api.Graph(matrix - sp.eye_array(_VERTICES))
        graph = api.Graph(matrix * 1e100)
        system = api.SetSystem(matrix, costs=1 + np.arange(_VERTICES) % 3)
        warm_up_reader()
        for call, method, seed in product(_calls(graph, system), ("auto", "rounding"), (0, 1)):
            call(method=method, seed=seed, progress=status.solving)
    remark(f"warmup: ready in {time.perf_counter() - started:.0f} s")
