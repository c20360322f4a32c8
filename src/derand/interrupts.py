"""How the command's Ctrl-C ends a search with its best answer, instead of ending the process."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event

_running: list[Event] = []


@contextmanager
def stoppable() -> Iterator[Event]:
    """The event is set once `stop_searches` has been called."""
    stop = Event()
    _running.append(stop)
    try:
        yield stop
    finally:
        _running.remove(stop)


def stop_searches() -> bool:
    """Whether there was one that had not been asked to stop already."""
    fresh = [stop for stop in _running if not stop.is_set()]
    for stop in fresh:
        stop.set()
    return bool(fresh)
