"""The graph of all conflicts, for a search whose plain call does without it."""

from collections.abc import Callable

from derand.errors import InputError, warn
from derand.graphs.csr import Csr
from derand.graphs.powers import Building
from derand.search.driver import Search


def once_built(building: Building, search: Callable[[Csr], Search]) -> Search:
    """The answer so far is valid, so a lack of memory ends the search and not the call."""
    try:
        graph = yield from building
    except InputError:
        warn("the search ends early, since the graph of all conflicts does not fit into memory")
        return
    yield from search(graph)
