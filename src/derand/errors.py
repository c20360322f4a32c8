"""The exceptions and the warning that derand raises on purpose."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A graph, set system, option or file is not acceptable. The message names the cause."""


class InputWarning(UserWarning):
    """The input was read, but part of it was set aside or had to be interpreted."""


def warn(message: str) -> None:
    """Give an `InputWarning` at the caller's own line, however deep in derand this is."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("derand."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


class VerificationError(Exception):
    """An answer breaks its guarantee.

    Attributes
    ----------
    witness
        The edge, vertex, set or element at fault, numbered from 0, or the two sides of the
        inequality that fails.
    """

    def __init__(self, message: str, witness: object = None) -> None:
        super().__init__(message)
        self.witness = witness


@contextmanager
def extra_needed(extra: str) -> Iterator[None]:
    """Around the import of an optional dependency."""
    try:
        yield
    except ImportError as error:
        missing = error.name or error
        raise InputError(f"{missing} is missing; install derand with its extra [{extra}]") from None
