"""The best answer and the best bound that a search has found."""

import math
from typing import Generic, TypeVar

from derand.parallel.typing import Array

Answer = TypeVar("Answer")

#: Sums of floats that agree to this share are taken for equal.
_TOLERANCE = 1e-9


def meets(value: float, bound: float | None, *, is_whole: bool, maximizes: bool) -> bool:
    """Whether nothing is better than `value`. With `is_whole`, all values are whole numbers."""
    if bound is None or not math.isfinite(bound):
        return False
    gap, slack = bound - value if maximizes else value - bound, _TOLERANCE * abs(bound)
    return gap <= slack or (is_whole and gap < 1 - slack)


def gap_in_words(value: float, bound: float) -> str:
    percent = 100 * (abs(value - bound) / max(abs(value), abs(bound)))
    if math.isnan(percent):  # a sum has overflowed
        return "gap unknown"
    return f"gap {float(f'{percent:.2g}'):g} %"


def bound_in_words(relation: str, value: float, bound: float | None, is_optimal: bool) -> str:
    """The end of a summary."""
    if bound is None:
        return ""
    return (
        ", optimal" if is_optimal else f", {relation} {bound:,.10g} ({gap_in_words(value, bound)})"
    )


class Record(Generic[Answer]):
    """It only ever improves, so a longer search is never worse."""

    def __init__(self, answer: Answer, value: float, *, maximizes: bool, is_whole: bool) -> None:
        self.answer, self.value = answer, value
        self.bound: float | None = None
        self.certificate: Array | None = None
        self._maximizes, self._is_whole = maximizes, is_whole

    def would_take(self, value: float) -> bool:
        return value > self.value if self._maximizes else value < self.value

    def offer(self, answer: Answer, value: float) -> None:
        if self.would_take(value):
            self.answer, self.value = answer, value

    def prove(self, bound: float, certificate: Array | None) -> None:
        if self.bound is None or (bound < self.bound if self._maximizes else bound > self.bound):
            self.bound, self.certificate = bound, certificate

    @property
    def is_optimal(self) -> bool:
        return meets(self.value, self.bound, is_whole=self._is_whole, maximizes=self._maximizes)
