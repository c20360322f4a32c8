"""`auto`'s schedules: try a hash, measure its defect, and call the paper if that misses."""

import math

from derand.greedy.hashing import hashes
from derand.parallel.meter import current_meter, phase
from derand.parallel.typing import Ids
from derand.rounding.coupling import Coupling, defect_is_within
from derand.rounding.defective import defective_schedule

#: A class is a step. For a smaller defect than this many give, the paper's schedule is shorter.
MOST_CLASSES = 1024

_SEED_BITS = 2**63 - 1


class HashedSchedules:
    """A `Scheduler`. Each call takes a new hash, since an earlier one may have shaped its input."""

    def __init__(self, seed: int) -> None:
        self._seed = seed

    def __call__(self, coupling: Coupling, defect: float) -> Ids:
        self._seed = (3 * self._seed + 1) & _SEED_BITS
        with phase("hashed schedule"):
            # Twice the classes that the defect asks for on average, so that a miss is rare.
            classes = math.ceil(2 / max(defect, 2 / MOST_CLASSES))
            colors = hashes(coupling.n, self._seed, classes)
            if defect_is_within(coupling, colors, defect):
                return colors
        current_meter().handed_over += coupling.n
        return defective_schedule(coupling, defect)
