"""What all results have in common."""

import os
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np

from derand.errors import VerificationError
from derand.framework.picture import Picture
from derand.framework.plots.figure import plot
from derand.framework.reasons import by_label
from derand.framework.wording import bound_in_words
from derand.gate.labels import frozen
from derand.parallel.meter import Stats
from derand.parallel.typing import Array, Offsets
from derand.verify.certificates import Certificate, verify_bound
from derand.verify.common import verify_sum
from derand.verify.precision import COUNTS, Precision


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(ABC):
    """A frozen answer. Its arrays are read-only and number everything from 0."""

    stats: Stats

    def __post_init__(self) -> None:
        held = vars(self)
        for name, value in held.items():
            if isinstance(value, np.ndarray):
                held[name] = frozen(value)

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

    def _terms_of(self, figure: str) -> Array:
        """The numbers whose sum is the attribute `figure`."""
        return np.array([getattr(self, figure)], float)

    def plot(self, path: str | os.PathLike[str] | None = None, *, positions: Any = None) -> Any:
        """A Matplotlib figure, saved to `path` if there is one. It needs the extra ``plot``.

        A small graph is drawn. For anything else it shows the class sizes and the work by phase.
        After a search it also shows how answer and bound moved, and with ``method="paper"`` what
        each round had left.

        `positions` has two coordinates for each vertex, or for each candidate of a cover: as an
        array, a dict by label, or a data frame with the labels in its index or its first column.
        Then an input of any size is drawn.
        """
        return plot(self._picture(), self.summary(), self.stats, path, positions)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BoundedResult(Result):
    """A result that can carry a bound on the best answer, and certificates for it.

    Where the simple certificate does not prove the bound, `proof` does. It is an array of integers,
    which `verify` replays.
    """

    proof: Offsets | None = None

    _MAXIMIZES: ClassVar[bool] = False
    #: The kinds whose fields it has. That of its `proof` comes last.
    _CERTIFICATES: ClassVar[tuple[type[Certificate[Any]], ...]]

    @property
    def _bound(self) -> float | None:
        return getattr(self, "upper_bound" if self._MAXIMIZES else "lower_bound")

    @property
    @abstractmethod
    def _value(self) -> float:
        """The quantity that is bounded."""

    def _precision(self) -> Precision:
        return COUNTS

    @abstractmethod
    def _problem(self) -> Any:
        """The input, in the form that its certificates are checked against."""

    @abstractmethod
    def _verify_answer(self) -> None: ...

    @property
    def optimal(self) -> bool:
        """Whether the bound proves that no answer is better.

        That is exact for whole numbers, and otherwise holds to within the rounding of their sums.
        For a matching, better means more edges.
        """
        return self._precision().meets(self._value, self._bound, maximizes=self._MAXIMIZES)

    def verify(self) -> None:
        self._verify_answer()
        found = [held for kind in self._CERTIFICATES if (held := kind.held_by(self))]
        if self._bound is not None or any(map(vars, found)):
            problem = self._problem()
            if self.proof is not None:  # then it is the proof that must show the bound
                *simple, proof = found
                verify_bound(None, simple, problem, maximizes=self._MAXIMIZES)
                found = [proof]
            verify_bound(self._bound, found, problem, maximizes=self._MAXIMIZES)

    def _labels_by_field(self) -> dict[str, Array]:
        """For each field of a simple certificate, the labels of the items that it is about."""
        return {}

    def reasons(self) -> dict[str, Any]:
        """The simple certificates that it has, by their names, in the input's own labels.

        `clique` and `barrier` are lists of labels, `cliques` is a list of those, and the others are
        dicts by label. A `proof` has no such form.
        """
        fields = self._labels_by_field().items()
        held = ((name, getattr(self, name), labels) for name, labels in fields)
        return {found[0]: by_label(*found) for found in held if found[1] is not None}

    def _bound_in_words(self, claim: str = "optimal", unit: str = "") -> str:
        if self._bound is None:
            return ""
        figures = self._value, self._bound, self._precision()
        return bound_in_words(*figures, maximizes=self._MAXIMIZES, claim=claim, unit=unit)


def verify_figures(result: Result, figures: dict[str, float | None], optimal: object) -> None:
    """Check what a file states of a verified result, where the result works it out for itself.

    The other figures went into the result, and so have been verified with it.
    """
    for name in sorted(figures.keys() - {field.name for field in fields(result)}):
        if figures[name] is not None:
            verify_sum(figures[name], result._terms_of(name), f"its {name}")
    if optimal and not getattr(result, "optimal", False):
        raise VerificationError("it is called optimal, but no bound proves that", None)
