"""The commands that check, describe and make files, and the one that compiles."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from derand.cli.options import (
    Balance,
    Costs,
    Distance,
    File,
    Fixed,
    HeavyFirst,
    Include,
    Output,
    Priority,
    Probabilities,
    Reading,
    SetWeights,
    with_option_groups,
)

app = typer.Typer()


class Family(StrEnum):
    random = "random"
    rmat = "rmat"
    mesh = "mesh"
    path = "path"
    star = "star"
    clique = "clique"


@app.command()
@with_option_groups
def verify(
    problem: Annotated[str, Argument(metavar="PROBLEM", help="The command that gave the answer.")],
    file: File,
    answer: Annotated[Path, Argument(metavar="ANSWER", help="Text, CSV or JSON.")],
    reading: Reading,
    epsilon: Annotated[
        float | None, Option(help="By default a JSON answer's own, or else the command's default.")
    ] = None,
    distance: Distance = None,
    include: Include = None,
    priority: Priority = None,
    fixed: Fixed = None,
    balance: Balance = None,
    heavy_first: HeavyFirst = None,
    costs: Costs = None,
    probabilities: Probabilities = None,
    weights: SetWeights = None,
    constant: Annotated[float | None, Option(help="A hitting set's bound on the hits.")] = None,
) -> None:
    """Check an answer. The exit status is 1 if it is wrong.

    A JSON answer holds its own options. For text and CSV, give those that the command had.
    """
    from derand.cli import actions

    given: dict[str, object] = {"epsilon": epsilon, "distance": distance, "include": include}
    given |= {"priority": priority, "fixed": fixed, "balance": balance, "heavy_first": heavy_first}
    given |= {
        "costs": costs,
        "probabilities": probabilities,
        "weights": weights,
        "constant": constant,
    }
    actions.verify(problem, file, answer, reading, given)


@app.command()
@with_option_groups
def info(
    file: File,
    reading: Reading,
    sets: Annotated[
        bool | None, Option("--sets/--graph", help="What the file holds, if it could be either.")
    ] = None,
) -> None:
    """Show a file's format, sizes and degrees, and what was merged."""
    from derand.cli.info import describe

    describe(file, reading, sets)


@app.command()
def generate(
    family: Annotated[Family, Argument(metavar="FAMILY", help=", ".join(Family))],
    size: Annotated[int, Argument(metavar="SIZE", min=0, help="Vertices; for a mesh, its side.")],
    edges: Annotated[int | None, Option(help="For random and rmat; 8 a vertex by default.")] = None,
    seed: Annotated[int, Option(help="For random and rmat.")] = 0,
    format: Annotated[str | None, Option(help="By default from the output's name, or mtx.")] = None,
    output: Output = None,
) -> None:
    """Make a graph. The same arguments give the same graph."""
    from derand.cli import actions

    actions.generate(family.value, size, edges, seed, format, output)


@app.command()
def warmup() -> None:
    """Compile everything now, so that no later run has to."""
    from derand.cli.warmup import warm_up

    warm_up()
