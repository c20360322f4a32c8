"""Binary search, for use inside kernels."""

from derand.parallel.compiler import inline
from derand.parallel.typing import Array


@inline
def first_at_least(values: Array, lo: int, hi: int, bound: float) -> int:
    """The first position in the sorted `values[lo:hi]` that holds `bound` or more, else `hi`."""
    while lo < hi:
        middle = (lo + hi) >> 1
        if values[middle] < bound:
            lo = middle + 1
        else:
            hi = middle
    return lo
