"""What all results have in common."""

import os
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from derand.gate.labels import frozen
from derand.graphs.graph import Graph
from derand.parallel.meter import Stats
from derand.parallel.typing import Array


class Picture(NamedTuple):
    """What to draw: a group for each of some `items`, and the graph that they are from."""

    groups: Array
    #: What a group is called; or a name for each, if they are 0, 1, and so on.
    kind: str | tuple[str, ...]
    items: str = "vertices"
    graph: Graph | None = None
    #: Pairs of vertices whose edges stand out.
    edges: Array | None = None

    @staticmethod
    def of_choice(chosen: Array, count: int, **rest: Any) -> "Picture":
        groups = np.zeros(count, np.int8)
        groups[chosen] = 1
        return Picture(groups, ("not chosen", "chosen"), **rest)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(ABC):
    """A frozen answer. Its arrays are read-only and number everything from 0."""

    stats: Stats

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                object.__setattr__(self, name, frozen(value))

    @abstractmethod
    def labeled(self) -> Any:
        """The answer in the input's own labels, as plain Python objects."""

    @abstractmethod
    def verify(self) -> None:
        """Check the guarantee with code that shares nothing with the solver.

        Raises
        ------
        VerificationError
            With the edge, vertex, set or element at fault as its `witness`.
        """

    @abstractmethod
    def summary(self) -> str:
        """The size of the answer, in a few words."""

    @abstractmethod
    def _picture(self) -> Picture: ...

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """A Matplotlib figure, saved to `path` if there is one. It needs the extra ``plot``.

        A small graph is drawn. For anything else it shows the class sizes and the work by phase.
        """
        from derand.integrations.plots import plot

        return plot(self._picture(), self.summary(), self.stats, path)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"
