"""Its answers as files."""

import numpy as np

from derand.framework.stored import NO_STATS, Columns, Details, listed_ids
from derand.instances.graph import Graph
from derand.problems.matching.heavy import HEAVINESS
from derand.problems.matching.result import Matching
from derand.verify.common import as_mask


def check(graph: Graph, columns: Columns, details: Details) -> None:
    ends = listed_ids(columns[0] + columns[1], graph.labels)
    as_mask(ends, graph.n, "vertex", graph.labels)
    mate = np.full(graph.n, -1)
    mate[ends] = np.roll(ends, ends.size // 2)
    heaviness = max(details.get("heaviness", 0), details["heavy_first"] * min(HEAVINESS.values()))
    proof = {name: details.get(name) for name in ("upper_bound", "barrier")}
    Matching(graph, mate, heaviness, stats=NO_STATS, **proof).verify()
