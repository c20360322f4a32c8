"""Rounding probabilities against a quadratic objective."""

from dataclasses import dataclass
from typing import Any

from derand.gate.keyed import reals_by_label
from derand.graphs.csr import multiply
from derand.graphs.graph import Graph
from derand.parallel.arrays import take
from derand.parallel.scan import pack, total
from derand.parallel.typing import Floats, Mask
from derand.problems.options import Method, Options, ProgressOption, checked_epsilon
from derand.problems.result import Picture, Result
from derand.problems.scaling import scale_for, scaled
from derand.rounding.coupling import Coupling
from derand.rounding.quadratic import optimize_quadratic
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


def round_quadratic(
    linear: Any,
    pairs: Any,
    probabilities: Any,
    epsilon: float = 0.05,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
) -> QuadraticRounding:
    """Choose x ∈ {0, 1}ⁿ so that Σ cᵥxᵥ − Σ w·xᵤxᵥ is at least its expectation, less ε·Σ|w|.

    The expectation is over independent coins with the given `probabilities`. They set the bar
    and do not constrain the answer: a variable with probability 0 is chosen if that pays. The work
    is O(n + m), and the depth polynomial in log n and 1/ε.

    Parameters
    ----------
    linear
        The coefficients c: an array, a dict by label, or one number for all.
    pairs
        A `Graph`, or anything that `Graph` takes. Each edge counts once, with a weight w of
        either sign. Loops are ignored, so put a diagonal into `linear`.
    probabilities
        From 0 to 1, given like `linear`.
    epsilon
        In (0, 1].
    method, threads, seed, progress
        As in `maximal_independent_set`.

    Raises
    ------
    InputError
        If a length does not match the graph, or a number is out of range.

    Examples
    --------
    >>> conflict = Graph.from_edges([(0, 1)], weights=[10])
    >>> round_quadratic([6, 2], conflict, 0.5).chosen.tolist()
    [True, False]
    """
    options, epsilon = Options(method, threads, seed, progress), checked_epsilon(epsilon)
    graph = options.prepare(Graph, pairs)
    linear = reals_by_label(linear, graph.labels, "linear")
    probabilities = reals_by_label(probabilities, graph.labels, "probabilities", 0, 1)
    with options.solving() as meter:
        scale = scale_for(graph._csr.weights)
        coupling = Coupling(graph._csr.weighted(scaled(graph._csr.weights, scale)))
        chosen = optimize_quadratic(
            coupling, scaled(linear, scale), probabilities, epsilon, options.scheduler()
        )
        ones = pack(chosen)
        value = total(take(linear, ones)) - total(take(multiply(graph._csr, chosen), ones)) / 2
    return QuadraticRounding(
        graph, linear, probabilities, epsilon, chosen, value, stats=meter.stats()
    )
