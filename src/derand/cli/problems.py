"""For each problem: how the command solves it, writes its answer, and checks one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from derand import api
from derand.cli.options import CUT_EPSILON, DEFECTIVE_EPSILON
from derand.errors import InputError, VerificationError
from derand.parallel.typing import Array
from derand.verify.common import as_mask, name, refuse_any
from derand.verify.graphs import verify_coloring, verify_independent_set
from derand.verify.weighted import verify_cut, verify_defective_coloring

Columns = list[list[Any]]
Details = dict[str, Any]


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
    defaults: Details = field(default_factory=dict)
    reads_sets: bool = False


def _ids(cells: list[Any], labels: Array, what: str) -> Array:
    """Look labels up by their text, which is all that a plain file keeps of them."""
    id_of = dict(zip(map(str, labels.tolist()), range(labels.size), strict=True))
    try:
        return np.fromiter(map(id_of.__getitem__, map(str, cells)), np.int64, len(cells))
    except KeyError as error:
        raise VerificationError(f"the input has no {what} {error}") from None


def _value_of_each_vertex(graph: api.Graph, columns: Columns) -> Array:
    ids = _ids(columns[0], graph.labels, "vertex")
    listed = as_mask(ids, graph.n, "vertex", graph.labels)
    refuse_any(~listed, lambda v: f"vertex {name(graph.labels, v)} is not in the answer")
    values = np.empty(graph.n, np.int64)
    try:
        values[ids] = list(map(int, map(str, columns[1])))
    except (ValueError, OverflowError) as error:
        raise InputError(f"the answer's second column must hold whole numbers: {error}") from None
    return values


def _check_independent_set(graph: api.Graph, columns: Columns, _: Details) -> None:
    verify_independent_set(graph.to_scipy(), _ids(columns[0], graph.labels, "vertex"), graph.labels)


def _check_coloring(graph: api.Graph, columns: Columns, _: Details) -> None:
    verify_coloring(graph.to_scipy(), _value_of_each_vertex(graph, columns), graph.labels)


def _check_defective_coloring(graph: api.Graph, columns: Columns, details: Details) -> None:
    colors = _value_of_each_vertex(graph, columns)
    verify_defective_coloring(
        graph.to_scipy(), colors, details["epsilon"], details.get("defect"), graph.labels
    )


def _check_cut(graph: api.Graph, columns: Columns, details: Details) -> None:
    sides = _value_of_each_vertex(graph, columns)
    verify_cut(graph.to_scipy(), sides, details["epsilon"], details.get("weight"))


def _listed(result: Any) -> Columns:
    return [result.labeled()]


def _keys_and_values(result: Any) -> Columns:
    labeled = result.labeled()
    return [list(labeled), list(labeled.values())]


PROBLEMS = {
    "mis": Problem(api.maximal_independent_set, ("vertices",), _listed, _check_independent_set),
    "color": Problem(
        api.color, ("vertices", "colors"), _keys_and_values, _check_coloring, ("num_colors",)
    ),
    "defective-color": Problem(
        api.defective_coloring,
        ("vertices", "colors"),
        _keys_and_values,
        _check_defective_coloring,
        ("epsilon", "defect", "num_colors"),
        {"epsilon": DEFECTIVE_EPSILON},
    ),
    "max-cut": Problem(
        api.max_cut,
        ("vertices", "sides"),
        _keys_and_values,
        _check_cut,
        ("epsilon", "weight"),
        {"epsilon": CUT_EPSILON},
    ),
}
