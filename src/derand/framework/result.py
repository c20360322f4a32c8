"""What all results have in common."""

import os
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from derand.framework.picture import Picture
from derand.framework.plots import plot
from derand.gate.labels import frozen
from derand.parallel.meter import Stats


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
        After a search it also shows how answer and bound moved.
        """
        return plot(self._picture(), self.summary(), self.stats, path)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"
