"""Which algorithm serves which options and method: a table for each problem, read in one place."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from derand.errors import InputError
from derand.framework.options import Options
from derand.graphs.adjacency import Adjacency

Request = TypeVar("Request")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Route(Generic[Request, Answer]):
    """One row. The first row that `applies` to a request is taken."""

    #: The option that leads here, for messages.
    option: str
    applies: Callable[[Request], object]
    auto: Callable[[Adjacency, Request, Options], Answer]
    rounding: Callable[[Adjacency, Request, Options], Answer]
    #: Whether `auto` can do without the rows in memory. `rounding` never can.
    on_cluster: bool = False


def always(_: object) -> bool:
    return True


def follow(
    routes: Sequence[Route[Request, Answer]], graph: Adjacency, request: Request, options: Options
) -> Answer:
    route = next(route for route in routes if route.applies(request))
    if not graph.is_in_memory and not (route.on_cluster and options.method == "auto"):
        cause = "method='rounding'" if route.on_cluster else route.option
        raise InputError(f"{cause} is not available on a cluster; it needs a graph in memory")
    if not graph.is_in_memory and options.searches:
        raise InputError("a search is not available on a cluster; it needs a graph in memory")
    solve = route.auto if options.method == "auto" else route.rounding
    return solve(graph, request, options)
