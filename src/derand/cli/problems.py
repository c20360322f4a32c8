"""For each problem: how the command reads its options, solves it, writes and checks its answer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from derand import api
from derand.cli import checks
from derand.cli.checks import Columns, Details
from derand.cli.options import CUT_EPSILON, DEFECTIVE_EPSILON, HITTING_EPSILON
from derand.gate.numbers import checked_ids, checked_scores
from derand.io.source import Source, reading
from derand.io.values import read_labels, read_pairs, read_values
from derand.parallel.typing import Array

#: Turns the text of an option into its value, given the input that it is about.
Loader = Callable[[Any, str], Any]


@dataclass(frozen=True)
class Problem:
    solve: Callable[..., Any]
    #: The names of the answer's columns, and a function from the result to them.
    keys: tuple[str, ...]
    columns: Callable[[Any], Columns]
    #: Takes the input, the columns, and the details of the answer file over `defaults`.
    check: Callable[[Any, Columns, Details], None]
    #: The result's fields that go into JSON.
    fields: tuple[str, ...] = ()
    #: The options that define the problem: JSON records them, and `verify` takes them too.
    defaults: Details = field(default_factory=dict)
    loaders: dict[str, Loader] = field(default_factory=dict)
    reads_sets: bool = False
    on_cluster: bool = False


def _number_or_file(labels: str) -> Loader:
    def load(data: Any, text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            with reading(text):
                return read_values(Source(text), getattr(data, labels))

    return load


def _scores(graph: api.Graph, text: str) -> Any:
    values = _number_or_file("labels")(graph, text)
    return checked_scores(values, "priority", graph.n) if np.ndim(values) else values


def _required(graph: api.Graph, file: str) -> Array:
    with reading(file):
        return read_labels(Source(file), graph.labels)


def _fixed(graph: api.Graph, file: str) -> Array:
    """Each vertex's fixed colour, or -1."""
    with reading(file):
        ids, colors = read_pairs(Source(file), graph.labels)
        fixed = np.full(graph.n, -1)
        fixed[ids] = checked_ids(colors, "the colours")
    return fixed


def _color(graph: api.Graph, fixed: Array | None = None, **options: Any) -> api.Coloring:
    if fixed is not None:
        pairs = zip(graph.labels[fixed >= 0].tolist(), fixed[fixed >= 0].tolist(), strict=True)
        options["fixed"] = dict(pairs)
    return api.color(graph, **options)


def _listed(result: Any) -> Columns:
    return [result.labeled()]


def _keys_and_values(result: Any) -> Columns:
    labeled = result.labeled()
    return [list(labeled), list(labeled.values())]


def _ends(result: api.Matching) -> Columns:
    return result.graph.labels[result.edges.T].tolist()


def _set_cover(system: api.SetSystem, costs: Any = None, **options: Any) -> api.SetCover:
    return api.set_cover(api.SetSystem(system, costs=costs), **options)


_BOUNDS = ("cost", "lower_bound", "dual")

PROBLEMS = {
    "mis": Problem(
        api.maximal_independent_set,
        ("vertices",),
        _listed,
        checks.independent_set,
        defaults={"distance": 1},
        loaders={"include": _required, "priority": _scores},
        on_cluster=True,
    ),
    "color": Problem(
        _color,
        ("vertices", "colors"),
        _keys_and_values,
        checks.coloring,
        ("num_colors",),
        {"distance": 1, "balance": False},
        {"fixed": _fixed},
        on_cluster=True,
    ),
    "color-columns": Problem(
        api.color_columns,
        ("columns", "colors"),
        _keys_and_values,
        checks.column_coloring,
        ("num_colors",),
        reads_sets=True,
    ),
    "aggregate": Problem(
        api.aggregate, ("vertices", "aggregates"), _keys_and_values, checks.aggregation, ("roots",)
    ),
    "match": Problem(
        api.maximal_matching,
        ("vertices", "mates"),
        _ends,
        checks.matching,
        ("heaviness",),
        {"heavy_first": False},
        on_cluster=True,
    ),
    "defective-color": Problem(
        api.defective_coloring,
        ("vertices", "colors"),
        _keys_and_values,
        checks.defective_coloring,
        ("defect", "num_colors"),
        {"epsilon": DEFECTIVE_EPSILON},
    ),
    "max-cut": Problem(
        api.max_cut,
        ("vertices", "sides"),
        _keys_and_values,
        checks.cut,
        ("weight",),
        {"epsilon": CUT_EPSILON},
    ),
    "dominate": Problem(
        api.dominating_set,
        ("vertices",),
        _listed,
        checks.dominating_set,
        _BOUNDS,
        loaders={"costs": _number_or_file("labels")},
    ),
    "set-cover": Problem(
        _set_cover,
        ("sets",),
        _listed,
        checks.set_cover,
        _BOUNDS,
        loaders={"costs": _number_or_file("set_labels")},
        reads_sets=True,
    ),
    "min-hitting-set": Problem(
        api.min_hitting_set,
        ("elements",),
        _listed,
        checks.min_hitting_set,
        _BOUNDS,
        loaders={"costs": _number_or_file("element_labels")},
        reads_sets=True,
    ),
    "hitting-set": Problem(
        api.hitting_set,
        ("elements",),
        _listed,
        checks.hitting_set,
        ("constant",),
        {"epsilon": HITTING_EPSILON},
        {
            "probabilities": _number_or_file("element_labels"),
            "weights": _number_or_file("set_labels"),
        },
        reads_sets=True,
    ),
}
