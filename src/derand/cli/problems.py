"""For each problem: how the command reads its options, solves it, writes and checks its answer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from derand import api
from derand.cli import checks
from derand.cli.checks import Columns, Details
from derand.cli.options import CUT_EPSILON, DEFECTIVE_EPSILON, HITTING_EPSILON
from derand.io.source import Source, reading
from derand.io.values import read_values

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


def _number_or_file(labels: str) -> Loader:
    def load(data: Any, text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            with reading(text):
                return read_values(Source(text), getattr(data, labels))

    return load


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
    "mis": Problem(api.maximal_independent_set, ("vertices",), _listed, checks.independent_set),
    "color": Problem(
        api.color, ("vertices", "colors"), _keys_and_values, checks.coloring, ("num_colors",)
    ),
    "match": Problem(api.maximal_matching, ("vertices", "mates"), _ends, checks.matching),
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
