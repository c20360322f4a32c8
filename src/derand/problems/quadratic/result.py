"""What the call returns."""

from dataclasses import dataclass
from typing import Any

from derand.framework.picture import Picture
from derand.framework.result import Result
from derand.instances.graph import Graph
from derand.parallel.typing import Floats, Mask
from derand.verify.weighted import verify_quadratic


@dataclass(frozen=True, eq=False, repr=False)
class QuadraticRounding(Result):
    """The mask `chosen`, whose `value` is at least the expectation minus ε·Σ|w|."""

    pairs: Graph
    linear: Floats
    probabilities: Floats
    epsilon: float
    chosen: Mask
    value: float

    def labeled(self) -> list[Any]:
        return self.pairs.labels[self.chosen].tolist()

    def verify(self) -> None:
        verify_quadratic(
            self.linear,
            self.pairs.to_scipy(),
            self.probabilities,
            self.epsilon,
            self.chosen,
            self.value,
        )

    def summary(self) -> str:
        return f"{self.chosen.sum():,} of {self.chosen.size:,} chosen, value {self.value:.10g}"

    def _picture(self) -> Picture:
        return Picture.of_choice(self.chosen, self.chosen.size, graph=self.pairs)
