"""The commands that solve a problem."""

import os
import sys
from pathlib import Path
from typing import Any

import typer

from derand.cli.options import (
    CUT_EPSILON,
    DEFECTIVE_EPSILON,
    HITTING_EPSILON,
    Balance,
    Budget,
    Costs,
    Distance,
    Epsilon,
    File,
    Fixed,
    HeavyFirst,
    Include,
    Priority,
    Probabilities,
    Reading,
    SetWeights,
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
def mis(
    file: File,
    reading: Reading,
    solving: Solving,
    distance: Distance = None,
    include: Include = None,
    priority: Priority = None,
    budget: Budget = 1.0,
) -> None:
    """A maximal independent set: a vertex on each line."""
    options = {"distance": distance, "include": include, "priority": priority, "budget": budget}
    _solve("mis", file, reading, solving, **options)


@_command
def color(
    file: File,
    reading: Reading,
    solving: Solving,
    distance: Distance = None,
    fixed: Fixed = None,
    balance: Balance = None,
    budget: Budget = 1.0,
) -> None:
    """A proper colouring: a vertex and its colour on each line."""
    options = {"distance": distance, "fixed": fixed, "balance": balance, "budget": budget}
    _solve("color", file, reading, solving, **options)


@_command
def color_columns(file: File, reading: Reading, solving: Solving) -> None:
    """Groups of a matrix's columns that share no row: a column and its colour on each line."""
    _solve("color-columns", file, reading, solving)


@_command
def aggregate(file: File, reading: Reading, solving: Solving) -> None:
    """Aggregates for multigrid: a vertex and its aggregate on each line."""
    _solve("aggregate", file, reading, solving)


@_command
def match(
    file: File,
    reading: Reading,
    solving: Solving,
    heavy_first: HeavyFirst = None,
    budget: Budget = 1.0,
) -> None:
    """A maximal matching: the two ends of an edge on each line."""
    _solve("match", file, reading, solving, heavy_first=heavy_first, budget=budget)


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


@_command
def dominate(
    file: File, reading: Reading, solving: Solving, costs: Costs = None, budget: Budget = 1.0
) -> None:
    """A small dominating set: a vertex on each line."""
    _solve("dominate", file, reading, solving, costs=costs, budget=budget)


@_command
def set_cover(
    file: File, reading: Reading, solving: Solving, costs: Costs = None, budget: Budget = 1.0
) -> None:
    """A cheap cover of all elements: a set on each line."""
    _solve("set-cover", file, reading, solving, costs=costs, budget=budget)


@_command
def min_hitting_set(
    file: File, reading: Reading, solving: Solving, costs: Costs = None, budget: Budget = 1.0
) -> None:
    """Few elements that hit every set: an element on each line."""
    _solve("min-hitting-set", file, reading, solving, costs=costs, budget=budget)


@_command
def hitting_set(
    file: File,
    probabilities: Probabilities,
    reading: Reading,
    solving: Solving,
    weights: SetWeights = None,
    epsilon: Epsilon = HITTING_EPSILON,
) -> None:
    """A sample that hits sets about as often as chance would: an element on each line."""
    options = {"probabilities": probabilities, "weights": weights, "epsilon": epsilon}
    _solve("hitting-set", file, reading, solving, **options)
