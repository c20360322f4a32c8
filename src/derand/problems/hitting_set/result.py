"""What the call returns."""

from dataclasses import dataclass
from typing import Any

from derand.framework.picture import Picture
from derand.framework.result import Result
from derand.instances.set_system import SetSystem
from derand.parallel.typing import Floats, Ids, Mask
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
