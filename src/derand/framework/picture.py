"""What a result has to show."""

from typing import Any, NamedTuple

import numpy as np

from derand.instances.graph import Graph
from derand.parallel.typing import Array


class Picture(NamedTuple):
    """What to draw: a group for each of some `items`, and the graph that they are from."""

    groups: Array
    #: What a group is called; or a name for each, if they are 0, 1, and so on.
    kind: str | tuple[str, ...]
    items: str = "vertices"
    graph: Graph | None = None
    #: Pairs of vertices whose edges stand out.
    edges: Array | None = None

    @staticmethod
    def of_choice(chosen: Array, count: int, **rest: Any) -> "Picture":
        groups = np.zeros(count, np.int8)
        groups[chosen] = 1
        return Picture(groups, ("not chosen", "chosen"), **rest)
