"""Its answers as files."""

from typing import Any

import numpy as np

from derand.framework.options import checked_distance
from derand.framework.stored import NO_STATS, Columns, Details, value_of_each
from derand.gate.numbers import checked_reals
from derand.instances.graph import Graph
from derand.parallel.typing import Array
from derand.problems.coloring.coloring import color
from derand.problems.coloring.result import Coloring
from derand.problems.coloring.solver import LARGEST_DISTANCE


def solve(graph: Graph, fixed: Array | None = None, **options: Any) -> Coloring:
    """A file's `fixed` has each vertex's colour, or -1."""
    if fixed is not None:
        pairs = zip(graph.labels[fixed >= 0].tolist(), fixed[fixed >= 0].tolist(), strict=True)
        options["fixed"] = dict(pairs)
    return color(graph, **options)


def check(graph: Graph, columns: Columns, details: Details) -> None:
    colors = value_of_each(graph.labels, columns)
    distance = checked_distance(details["distance"], LARGEST_DISTANCE)
    given = checked_reals(details.get("fixed", -1), "fixed", graph.n)
    fixed = np.flatnonzero(given >= 0).astype(np.int32), given[given >= 0].astype(np.int32)
    proof = {name: details.get(name) for name in ("lower_bound", "clique")}
    balance = bool(details["balance"])
    Coloring(graph, distance, balance, fixed, colors=colors, stats=NO_STATS, **proof).verify()
