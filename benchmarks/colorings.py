"""Star colouring beside ColPack, and edge colouring beside rustworkx."""

from functools import partial

import numpy as np
import peers
import rustworkx
import scipy.sparse as sp
from instances import manifest, real_graph
from measuring import MAKERS, best_time, big_graph, table, timed

import derand
from derand import generators

#: The matrices and meshes among the public instances, by the start of the file's name.
_HESSIANS = (
    "graphs/4elt",
    "graphs/bayer10",
    "graphs/bcspwr10",
    "graphs/bcsstk13",
    "graphs/delaunay",
    "graphs/wave",
    "formats/Erdos971.mtx",
    "formats/test.mgraph",
    "formats/west0479",
    "formats/young1c",
)

#: rustworkx builds the line graph, and one with more edges than this would not fit into 16 GB.
_MOST_PAIRS = 2e8


def hessians() -> str | None:
    rows = []
    for file in (row["file"] for start in _HESSIANS for row in manifest(start)):
        graph = real_graph(file)
        if not (theirs := peers.colpack(graph, star=True)):
            return None
        results = [derand.color_hessian(graph, effort=effort) for effort in (0, 30)]
        for result in results:
            result.verify()
        seconds, colors = theirs["star"]
        counts = [result.num_colors for result in results]
        times = 1e3 * best_time(partial(derand.color_hessian, graph)), 1e3 * seconds
        rows.append([file.split("/")[1].split(".")[0], graph.n, *counts, colors.max() + 1, *times])
    headings = ["Pattern", "Columns", "Colours", "`effort=30`", "ColPack's", "ms", "ColPack's ms"]
    return table(headings, rows) if rows else None


def _by_rustworkx(graph: derand.Graph) -> tuple[int | None, float | None]:
    matrix = graph.to_scipy()
    if (np.diff(matrix.indptr).astype(float) ** 2).sum() / 2 > _MOST_PAIRS:
        return None, None
    theirs = rustworkx.PyGraph()
    theirs.add_nodes_from(range(graph.n))
    theirs.add_edges_from_no_data(
        list(zip(*np.array(sp.triu(matrix).nonzero()).tolist(), strict=True))
    )
    seconds, colors = timed(partial(rustworkx.graph_greedy_edge_color, theirs))
    return max(colors.values()) + 1, seconds


def edge_colors() -> str:
    graphs = {name: partial(big_graph, name) for name in MAKERS}
    graphs["R-MAT of 2¹⁵ vertices"] = partial(generators.rmat, 2**15)
    rows = []
    for name, make in graphs.items():
        graph = make()
        (result := derand.color_edges(graph)).verify()
        most, (colors, seconds) = np.diff(graph.to_scipy().indptr).max(), _by_rustworkx(graph)
        ours = best_time(partial(derand.color_edges, graph))
        rows.append([name, most, result.num_colors, colors, ours, seconds])
    return table(["Graph", "Δ", "Colours", "rustworkx's", "Seconds", "rustworkx's"], rows)
