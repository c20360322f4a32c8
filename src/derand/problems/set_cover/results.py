"""What the covering problems return."""

from dataclasses import dataclass
from typing import Any

from derand.graphs.graph import Graph, pattern_of
from derand.graphs.set_system import SetSystem
from derand.parallel.typing import Floats, Ids
from derand.problems.result import Picture, Result
from derand.verify.distances import with_diagonal
from derand.verify.sets import Roles, verify_cover, verify_fractional_cover, verify_lower_bound


@dataclass(frozen=True, eq=False, repr=False)
class BoundedCover(Result):
    """A cover's `cost`, and a `lower_bound` on the cheapest: the sum of the feasible `dual`."""

    cost: float
    lower_bound: float
    dual: Floats

    def _costs_in_words(self) -> str:
        return f"cost {self.cost:,.10g}, lower bound {self.lower_bound:,.6g}"

    def _verify_whole(self, system: Any, costs: Floats, chosen: Ids, roles: Roles) -> None:
        verify_cover(system, costs, chosen, roles, self.cost)
        verify_lower_bound(system, costs, self.dual, self.lower_bound, roles)


def set_roles(system: SetSystem) -> Roles:
    return Roles("set", system.set_labels, "element", system.element_labels)


def hitting_roles(system: SetSystem) -> Roles:
    return Roles("element", system.element_labels, "set", system.set_labels)


def vertex_roles(graph: Graph) -> Roles:
    return Roles("vertex", graph.labels, "vertex", graph.labels)


@dataclass(frozen=True, eq=False, repr=False)
class SetCover(BoundedCover):
    """The chosen `sets`, sorted. None is redundant. `dual` has a price for each element."""

    system: SetSystem
    sets: Ids

    def labeled(self) -> list[Any]:
        return self.system.set_labels[self.sets].tolist()

    def verify(self) -> None:
        system = self.system
        self._verify_whole(system.to_scipy(), system.costs, self.sets, set_roles(system))

    def summary(self) -> str:
        return f"{self.sets.size:,} of {self.system.num_sets:,} sets, {self._costs_in_words()}"

    def _picture(self) -> Picture:
        return Picture.of_choice(self.sets, self.system.num_sets, items="sets")


@dataclass(frozen=True, eq=False, repr=False)
class FractionalCover(BoundedCover):
    """`values` from 0 to 1 for the sets, which add up to at least 1 at every element."""

    system: SetSystem
    values: Floats

    def labeled(self) -> dict[Any, float]:
        return dict(zip(self.system.set_labels.tolist(), self.values.tolist(), strict=True))

    def verify(self) -> None:
        matrix, costs, roles = self.system.to_scipy(), self.system.costs, set_roles(self.system)
        verify_fractional_cover(matrix, costs, self.values, roles, self.cost)
        verify_lower_bound(matrix, costs, self.dual, self.lower_bound, roles)

    def summary(self) -> str:
        return f"{self.values.size:,} sets, {self._costs_in_words()}"

    def _picture(self) -> Picture:
        tenths = (self.values * 10).round().astype(int)
        return Picture(tenths, "value in tenths", items="sets")


@dataclass(frozen=True, eq=False, repr=False)
class MinHittingSet(BoundedCover):
    """The chosen `elements`, sorted. None is redundant. `dual` has a price for each set."""

    system: SetSystem
    costs: Floats
    elements: Ids

    def labeled(self) -> list[Any]:
        return self.system.element_labels[self.elements].tolist()

    def verify(self) -> None:
        matrix = self.system.to_scipy().T.tocsr()
        self._verify_whole(matrix, self.costs, self.elements, hitting_roles(self.system))

    def summary(self) -> str:
        counts = f"{self.elements.size:,} of {self.system.num_elements:,} elements"
        return f"{counts}, {self._costs_in_words()}"

    def _picture(self) -> Picture:
        count = self.system.num_elements
        return Picture.of_choice(self.elements, count, items="elements")


@dataclass(frozen=True, eq=False, repr=False)
class DominatingSet(BoundedCover):
    """`vertices`, sorted: every other vertex has a neighbour among them, and none is redundant."""

    graph: Graph
    costs: Floats
    vertices: Ids

    def labeled(self) -> list[Any]:
        return self.graph.labels[self.vertices].tolist()

    def verify(self) -> None:
        matrix = with_diagonal(pattern_of(self.graph))
        self._verify_whole(matrix, self.costs, self.vertices, vertex_roles(self.graph))

    def summary(self) -> str:
        return f"{self.vertices.size:,} of {self.graph.n:,} vertices, {self._costs_in_words()}"

    def _picture(self) -> Picture:
        return Picture.of_choice(self.vertices, self.graph.n, graph=self.graph)
