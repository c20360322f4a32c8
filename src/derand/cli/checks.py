"""From the columns of an answer file, which hold labels, to the verifiers, which take numbers."""

from typing import Any

import numpy as np

from derand.api import Coloring, Graph, IndependentSet, Matching, SetSystem, Stats
from derand.errors import InputError, VerificationError
from derand.gate.keyed import checked_costs
from derand.gate.numbers import checked_ids, checked_reals
from derand.graphs.graph import pattern_of
from derand.parallel.typing import Array
from derand.problems.independent_set import checked_wishes
from derand.problems.matching.heavy import HEAVINESS
from derand.problems.options import checked_distance
from derand.problems.set_cover import results
from derand.verify import distances, sets, weighted
from derand.verify.common import as_mask, name, refuse_any

Columns = list[list[Any]]
Details = dict[str, Any]

_NO_STATS = Stats(0, 0, 0, 0, {})


def _ids(cells: list[Any], labels: Array, what: str = "vertex") -> Array:
    """Look labels up by their text, which is all that a plain file keeps of them."""
    id_of = dict(zip(map(str, labels.tolist()), range(labels.size), strict=True))
    try:
        return np.fromiter(map(id_of.__getitem__, map(str, cells)), np.int64, len(cells))
    except KeyError as error:
        raise VerificationError(f"the input has no {what} {error}") from None


def _value_of_each(labels: Array, columns: Columns, what: str = "vertex") -> Array:
    ids = _ids(columns[0], labels, what)
    listed = as_mask(ids, labels.size, what, labels)
    refuse_any(~listed, lambda v: f"{what} {name(labels, v)} is not in the answer")
    values = np.empty(labels.size, np.int64)
    try:
        values[ids] = list(map(int, map(str, columns[1])))
    except (ValueError, OverflowError) as error:
        raise InputError(f"the answer's second column must hold whole numbers: {error}") from None
    return values


def independent_set(graph: Graph, columns: Columns, details: Details) -> None:
    wishes = checked_wishes(details.get("include"), details.get("priority"), graph)
    vertices, distance = _ids(columns[0], graph.labels), checked_distance(details["distance"])
    IndependentSet(graph, vertices, distance, *wishes, stats=_NO_STATS).verify()


def coloring(graph: Graph, columns: Columns, details: Details) -> None:
    colors, distance = (
        _value_of_each(graph.labels, columns),
        checked_distance(details["distance"], 2),
    )
    given = checked_reals(details.get("fixed", -1), "fixed", graph.n)
    fixed = np.flatnonzero(given >= 0).astype(np.int32), given[given >= 0].astype(np.int32)
    Coloring(
        graph, distance, bool(details["balance"]), fixed, colors=colors, stats=_NO_STATS
    ).verify()


def column_coloring(pattern: SetSystem, columns: Columns, _: Details) -> None:
    colors = _value_of_each(pattern.element_labels, columns, "column")
    distances.verify_net_coloring(pattern.to_scipy(), colors, False, pattern.element_labels)


def aggregation(graph: Graph, columns: Columns, details: Details) -> None:
    roots = checked_ids(details["roots"], "roots", graph.n) if "roots" in details else None
    aggregates = _value_of_each(graph.labels, columns)
    distances.verify_aggregation(pattern_of(graph), aggregates, roots, graph.labels)


def matching(graph: Graph, columns: Columns, details: Details) -> None:
    ends = _ids(columns[0] + columns[1], graph.labels)
    as_mask(ends, graph.n, "vertex", graph.labels)
    mate = np.full(graph.n, -1)
    mate[ends] = np.roll(ends, ends.size // 2)
    heaviness = max(details.get("heaviness", 0), details["heavy_first"] * min(HEAVINESS.values()))
    Matching(graph, mate, heaviness, stats=_NO_STATS).verify()


def defective_coloring(graph: Graph, columns: Columns, details: Details) -> None:
    colors = _value_of_each(graph.labels, columns)
    weighted.verify_defective_coloring(
        graph.to_scipy(), colors, details["epsilon"], details.get("defect"), graph.labels
    )


def cut(graph: Graph, columns: Columns, details: Details) -> None:
    sides = _value_of_each(graph.labels, columns)
    weighted.verify_cut(graph.to_scipy(), sides, details["epsilon"], details.get("weight"))


def hitting_set(system: SetSystem, columns: Columns, details: Details) -> None:
    if "probabilities" not in details:
        raise InputError("only a JSON answer holds its probabilities; give --probabilities")
    sets.verify_hitting_set(
        system.to_scipy(),
        checked_reals(details["probabilities"], "probabilities", system.num_elements, 0, 1),
        checked_reals(details.get("weights", 1), "weights", system.num_sets, low=0),
        details["epsilon"],
        _ids(columns[0], system.element_labels, "element"),
        details.get("constant", np.inf),
        labels=system.set_labels,
    )


def _cover(matrix: Any, costs: Any, roles: sets.Roles, columns: Columns, details: Details) -> None:
    assert roles.row_labels is not None
    costs = checked_costs(details.get("costs", costs), roles.row_labels)
    chosen = _ids(columns[0], roles.row_labels, roles.row)
    sets.verify_cover(matrix, costs, chosen, roles, details.get("cost"))
    if "dual" in details or "lower_bound" in details:
        dual = np.atleast_1d(details.get("dual", []))
        sets.verify_lower_bound(matrix, costs, dual, details.get("lower_bound"), roles)


def set_cover(system: SetSystem, columns: Columns, details: Details) -> None:
    _cover(system.to_scipy(), system.costs, results.set_roles(system), columns, details)


def min_hitting_set(system: SetSystem, columns: Columns, details: Details) -> None:
    _cover(system.to_scipy().T.tocsr(), None, results.hitting_roles(system), columns, details)


def dominating_set(graph: Graph, columns: Columns, details: Details) -> None:
    matrix = distances.with_diagonal(pattern_of(graph))
    _cover(matrix, None, results.vertex_roles(graph), columns, details)
