"""Deterministic parallel graph algorithms, with linear work and polylogarithmic depth.

After Ghaffari and Jiang, *True Work-Efficiency in Parallel Derandomization*.
"""

import threading as _threading
from importlib import import_module
from typing import TYPE_CHECKING, Any

from derand import forks as _forks

if TYPE_CHECKING:
    from derand.api import *  # noqa: F403

__version__ = "0.3.0"

_importing = _threading.RLock()
_forks.hold_across_forks(_importing)


def __getattr__(name: str) -> Any:
    """Load NumPy, SciPy and Numba on first use, so that `derand --help` does not wait for them."""
    if name == "__all__" or not name.startswith("_"):
        globals().update(_public(), __all__=sorted(_public()))
    if name not in globals():
        raise AttributeError(f"module 'derand' has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *_public()})


def _public() -> dict[str, Any]:
    with _importing:
        names = vars(import_module("derand.api"))
    return {name: value for name, value in names.items() if not name.startswith("_")}
