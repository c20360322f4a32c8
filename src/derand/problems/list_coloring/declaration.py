"""The problem, as the command line, `verify` and `warmup` know it."""

from typing import Any

from derand.framework.declaration import Problem


def _shortest_lists(graph: Any) -> list[range]:
    return [range(degree + 1) for degree in graph.to_scipy().count_nonzero(axis=1)]


PROBLEM = Problem(__package__, "list_coloring:list_color", warm_ups=({"lists": _shortest_lists},))
