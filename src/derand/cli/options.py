"""Arguments and options that several commands share, declared once."""

import dataclasses
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

_READING, _SOLVING, _CLUSTER = "Reading", "Solving", "Cluster"

# The default epsilons, which `verify` must assume too.
DEFECTIVE_EPSILON = 0.1
CUT_EPSILON = 0.05
HITTING_EPSILON = 0.01


def _solving(help: str, *names: str, **settings: Any) -> Any:
    return Option(*names, help=help, rich_help_panel=_SOLVING, **settings)


def per_item(what: str, *names: str) -> Any:
    help = f"{what}: one number for all, or a file with a label and a number on each line."
    return _solving(help, *names, metavar="NUMBER|FILE")


File = Annotated[Path, Argument(metavar="FILE", help="Plain or compressed; - for standard input.")]
Budget = Annotated[
    float,
    Option(help="Scales greedy's allowance; 0 hands everything over.", rich_help_panel=_SOLVING),
]
Epsilon = Annotated[float, Option(help="Above 0, at most 1.", rich_help_panel=_SOLVING)]
Costs = Annotated[str | None, per_item("Each candidate's cost", "--costs")]
Probabilities = Annotated[str | None, per_item("Each element's chance", "--probabilities", "-p")]
SetWeights = Annotated[str | None, per_item("Each set's weight", "--set-weights")]
Priority = Annotated[str | None, per_item("Of two neighbours, the higher wins", "--priority")]
Distance = Annotated[int | None, _solving("Vertices this many edges apart conflict too.", min=1)]
Include = Annotated[str | None, _solving("Required vertices, one on each line.", metavar="FILE")]
Fixed = Annotated[str | None, _solving("A vertex and its colour on each line.", metavar="FILE")]
Balance = Annotated[bool | None, _solving("Even out the classes.", "--balance")]
HeavyFirst = Annotated[bool | None, _solving("Prefer heavy edges.", "--heavy-first")]
Output = Annotated[
    Path | None, Option("--output", "-o", help="Write to this file, whole or not at all.")
]


class Method(StrEnum):
    auto = "auto"
    rounding = "rounding"


def _reading(help: str, *names: str) -> Any:
    return Option(*names, help=help, rich_help_panel=_READING, show_default=False)


@dataclass
class Reading:
    format: Annotated[str | None, _reading("The file's format, if it cannot be detected.")] = None
    source: Annotated[str | None, _reading("A table's first column, by name or number.")] = None
    target: Annotated[str | None, _reading("A table's second column.")] = None
    weight: Annotated[str | None, _reading("A table's column of weights or costs.")] = None
    header: Annotated[
        bool | None, _reading("Whether a table has headings.", "--header/--no-header")
    ] = None
    bipartite: Annotated[
        bool, _reading("Rows and columns are different vertices.", "--bipartite")
    ] = False
    encoding: Annotated[str | None, _reading("The text's encoding, if unusual.")] = None
    part: Annotated[str | None, _reading("A workbook's sheet, or a .mat's variable.")] = None
    unweighted: Annotated[bool, _reading("Let every edge weigh 1.", "--unweighted")] = False
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Solve a Parquet folder on Dask.", rich_help_panel=_CLUSTER),
    ] = None
    workers: Annotated[
        int | None,
        Option(min=1, help="The same, on a new local cluster.", rich_help_panel=_CLUSTER),
    ] = None


@dataclass
class Solving:
    method: Annotated[
        Method, Option(help="rounding is the paper's algorithm alone.", rich_help_panel=_SOLVING)
    ] = Method.auto
    threads: Annotated[
        int | None,
        Option(
            min=1,
            max=4096,
            help="By default all cores. Never changes the answer.",
            rich_help_panel=_SOLVING,
        ),
    ] = None
    seed: Annotated[int, Option(help="Picks among auto's orders.", rich_help_panel=_SOLVING)] = 0
    output: Output = None
    json: Annotated[bool, Option("--json", help="Write JSON, with totals and stats.")] = False
    plot: Annotated[Path | None, Option(help="Also draw the answer, as .png, .svg or .pdf.")] = None


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass parameter in that parameter's place."""
    own = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {
        p.name: p.annotation for p in own if dataclasses.is_dataclass(p.annotation)
    }
    flat = [p for p in own if p.name not in groups]
    flat += [p for group in groups.values() for p in inspect.signature(group).parameters.values()]

    @wraps(command)
    def regrouped(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{f.name: values.pop(f.name) for f in dataclasses.fields(group)})
        command(**values)

    parameters = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in flat]
    vars(regrouped)["__signature__"] = inspect.Signature(parameters)
    regrouped.__annotations__ = {p.name: p.annotation for p in flat}
    return regrouped
