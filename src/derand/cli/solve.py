"""The commands that solve a problem."""

import os
import sys
from pathlib import Path
from typing import Any

import typer

from derand.cli.options import (
    CUT_EPSILON,
    DEFECTIVE_EPSILON,
    Budget,
    Epsilon,
    File,
    Reading,
    Solving,
    with_option_groups,
)

app = typer.Typer()


def _command(function: Any) -> Any:
    return app.command(rich_help_panel="Problems")(with_option_groups(function))


def _solve(problem: str, file: Path, reading: Reading, solving: Solving, **options: Any) -> None:
    if solving.threads and "numba" not in sys.modules:
        os.environ["NUMBA_NUM_THREADS"] = str(solving.threads)  # Numba sizes its pool on import
    from derand.cli.actions import solve

    solve(problem, file, reading, solving, options)


@_command
def mis(file: File, reading: Reading, solving: Solving, budget: Budget = 1.0) -> None:
    """A maximal independent set: a vertex on each line."""
    _solve("mis", file, reading, solving, budget=budget)


@_command
def color(file: File, reading: Reading, solving: Solving, budget: Budget = 1.0) -> None:
    """A proper colouring: a vertex and its colour on each line."""
    _solve("color", file, reading, solving, budget=budget)


@_command
def defective_color(
    file: File, reading: Reading, solving: Solving, epsilon: Epsilon = DEFECTIVE_EPSILON
) -> None:
    """2/epsilon colours, with at most epsilon of the weight inside them."""
    _solve("defective-color", file, reading, solving, epsilon=epsilon)


@_command
def max_cut(file: File, reading: Reading, solving: Solving, epsilon: Epsilon = CUT_EPSILON) -> None:
    """A heavy cut: a vertex and its side on each line."""
    _solve("max-cut", file, reading, solving, epsilon=epsilon)
