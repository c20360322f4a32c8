"""Colouring the columns of a sparse matrix, to get a Jacobian from few directional derivatives."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from derand.errors import InputError
from derand.graphs.set_system import SetSystem
from derand.parallel.typing import Floats
from derand.problems.coloring.results import Colors
from derand.problems.coloring.solver import Fixed, color_by_nets
from derand.problems.options import Method, Options, ProgressOption
from derand.problems.result import Picture
from derand.verify.distances import verify_net_coloring


@dataclass(frozen=True, eq=False, repr=False)
class ColumnColoring(Colors):
    """`colors` from 0 to `num_colors` − 1: no two columns of a colour have an entry in one row."""

    #: A set for each row, which holds its columns.
    pattern: SetSystem

    def seed_matrix(self) -> Floats:
        """S, with a 1 at (column, its colour). The columns of S are the directions to probe."""
        seeds = np.zeros((self.colors.size, self.num_colors))
        seeds[np.arange(self.colors.size), self.colors] = 1
        return seeds

    def recover(self, compressed: Any) -> Any:
        """The Jacobian J, as a `csr_array` with the pattern's entries, from `compressed` = J·S."""
        compressed = compressed.toarray() if sp.issparse(compressed) else np.asarray(compressed)
        if compressed.shape != (shape := (self.pattern.num_sets, self.num_colors)):
            raise InputError(f"compressed must have the shape {shape}, not {compressed.shape}")
        matrix = self.pattern.to_scipy()
        rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
        matrix.data = compressed[rows, self.colors[matrix.indices]]
        return matrix

    def labeled(self) -> dict[Any, int]:
        return dict(zip(self.pattern.element_labels.tolist(), self.colors.tolist(), strict=True))

    def verify(self) -> None:
        pattern = self.pattern
        verify_net_coloring(pattern.to_scipy(), self.colors, False, pattern.element_labels)

    def summary(self) -> str:
        return f"{self.num_colors:,} colours on {self.colors.size:,} columns"

    def _picture(self) -> Picture:
        return Picture(self.colors, "colour", items="columns")


def color_columns(
    matrix: Any,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
) -> ColumnColoring:
    """Group the columns of a sparsity pattern, so that no two of a group share a row.

    One finite difference or forward pass then gives a whole group's part of a Jacobian. The cost
    is that of `color` at distance 2: linear in the entries while 64 colours are enough.

    Parameters
    ----------
    matrix
        Of any shape: the stored entries of a sparse matrix, zeros included, or the non-zeros of a
        dense one. Anything else that `SetSystem` takes is read with a set for each row.
    method, threads, seed, progress
        As in `maximal_independent_set`.

    Raises
    ------
    InputError
        If the matrix is not acceptable, or ``"rounding"`` has no room for all conflicts.

    Examples
    --------
    >>> jacobian = sp.diags_array([1.0, -2.0, 3.0], offsets=[-1, 0, 1], shape=(100, 100))
    >>> groups = color_columns(jacobian)
    >>> groups
    <ColumnColoring: 3 colours on 100 columns>
    >>> (groups.recover(jacobian @ groups.seed_matrix()) != jacobian).nnz
    0
    """
    options = Options(method, threads, seed, progress)
    pattern = options.prepare(SetSystem, matrix)
    with options.solving() as meter:
        colors = color_by_nets(pattern._sets_of, pattern._members, Fixed(), options)
    return ColumnColoring(pattern, colors=colors, stats=meter.stats())
