"""The paper's hitting set: sampling by given probabilities, without randomness."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from derand.gate.keyed import reals_by_label
from derand.graphs.set_system import SetSystem
from derand.graphs.subgraphs import nonempty_rows
from derand.parallel.arrays import put, take
from derand.parallel.scan import pack
from derand.parallel.typing import Floats, Ids, Mask
from derand.problems.options import Method, Options, ProgressOption, checked_epsilon
from derand.problems.result import Picture, Result
from derand.problems.scaling import scale_for, scaled
from derand.rounding.hitting import hit
from derand.verify.sets import verify_hitting_set


@dataclass(frozen=True, eq=False, repr=False)
class HittingSet(Result):
    """The chosen `elements`, sorted, and the mask of `happy` sets, which hold 1 − ε of the weight.

    A happy set that expects c hits has more than (c − 1)/2, and at most `constant`·(c + 1).
    """

    system: SetSystem
    probabilities: Floats
    weights: Floats
    epsilon: float
    elements: Ids
    happy: Mask
    constant: float

    def labeled(self) -> list[Any]:
        return self.system.element_labels[self.elements].tolist()

    def verify(self) -> None:
        verify_hitting_set(
            self.system.to_scipy(),
            self.probabilities,
            self.weights,
            self.epsilon,
            self.elements,
            self.constant,
            self.happy,
            self.system.set_labels,
        )

    def summary(self) -> str:
        return (
            f"{self.elements.size:,} elements, {self.happy.sum():,} of {self.happy.size:,} sets "
            f"happy, constant {self.constant:g}"
        )

    def _picture(self) -> Picture:
        count = self.system.num_elements
        return Picture.of_choice(self.elements, count, items="elements")


def hitting_set(
    s: Any,
    probabilities: Any,
    weights: Any = None,
    epsilon: float = 0.01,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
) -> HittingSet:
    """Choose elements so that nearly every set is hit about as often as by random sampling.

    A set is *happy* if its hits lie above (c − 1)/2 and at most at `constant`·(c + 1), where c is
    the sum of its elements' probabilities. So one with c ≥ 1 is hit. This is not the smallest set
    that hits all sets; for that, see `min_hitting_set`. For fixed ε, it takes O(n + m) work and
    polylogarithmic depth.

    Parameters
    ----------
    s
        A `SetSystem`, or anything that `SetSystem` takes.
    probabilities
        From 0 to 1 for each element: an array, a dict by label, or one number for all. An element
        with probability 0, or in no set, is never chosen.
    weights
        0 or more for each set, given likewise. The default is 1.
    epsilon
        The share of the weight that may be unhappy, in (0, 1].
    method, threads, seed, progress
        As in `maximal_independent_set`.

    Raises
    ------
    InputError
        If a length does not match the set system, or a number is out of range.

    Examples
    --------
    >>> windows = [range(start, start + 100) for start in range(900)]
    >>> result = hitting_set(windows, 1 / 100)
    >>> bool(result.happy.all()), result.elements.size < 100
    (True, True)
    """
    options, epsilon = Options(method, threads, seed, progress), checked_epsilon(epsilon)
    system = options.prepare(SetSystem, s)
    probabilities = reals_by_label(probabilities, system.element_labels, "probabilities", 0, 1)
    weights = reals_by_label(1 if weights is None else weights, system.set_labels, "weights", low=0)
    with options.solving() as meter:
        sets_of = system._sets_of
        useful, chances = nonempty_rows(sets_of), np.zeros(system.num_elements)
        put(chances, useful, take(probabilities, useful))
        chosen, happy, constant = hit(
            system._members,
            sets_of,
            chances,
            scaled(weights, scale_for(weights)),
            epsilon,
            scheduler=options.scheduler(),
        )
        elements = pack(chosen)
    return HittingSet(
        system, probabilities, weights, epsilon, elements, happy, constant, stats=meter.stats()
    )
