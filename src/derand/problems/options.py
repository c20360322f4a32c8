"""The options that every problem takes, checked in one place."""

import numbers
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal, TypeVar, get_args

from derand.errors import InputError
from derand.gate.numbers import checked_count
from derand.graphs.graph import Graph, any_weights
from derand.greedy.stores import Store
from derand.parallel.meter import Meter, Progress, metered
from derand.parallel.typing import MAX_ID
from derand.problems.hashed_schedules import HashedSchedules
from derand.rounding.classes import Scheduler
from derand.rounding.defective import defective_schedule

Method = Literal["auto", "rounding"]

#: A function to call at the start of each phase, or `True` for a status line on a terminal.
ProgressOption = Progress | bool | None

Built = TypeVar("Built")

_MAX_SEED = 2**63 - 1


@dataclass
class Options:
    method: Method
    threads: int | None
    seed: int
    progress: ProgressOption
    budget: float = 1.0

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise InputError(f"method must be 'auto' or 'rounding', not {self.method!r}")
        if self.threads is not None:
            if not isinstance(self.threads, numbers.Integral) or self.threads < 1:
                raise InputError(f"threads must be a whole number from 1, not {self.threads!r}")
            self.threads = int(self.threads)
        self.seed = checked_count(self.seed, "seed", _MAX_SEED)
        if not (
            self.progress is None or isinstance(self.progress, bool) or callable(self.progress)
        ):
            raise InputError(f"progress must be True, False or a function, not {self.progress!r}")
        if not isinstance(self.budget, numbers.Real) or not self.budget >= 0:
            raise InputError(f"budget must be a number from 0, not {self.budget!r}")

    def prepare(self, build: Callable[[Any], Built], data: Any) -> Built:
        """Build the input on the allowed threads. It is no part of the solve's `stats`."""
        with metered(self.threads):
            return build(data)

    def graph_and_store(self, data: Any, **extras: object) -> tuple[Graph, Store]:
        """For the problems that also run on a cluster, though not with any of `extras` set."""
        if isinstance(data, Graph) and isinstance(store := getattr(data, "_store", None), Store):
            extras["method='rounding'"] = self.method == "rounding"
            for name in filter(extras.get, extras):
                raise InputError(
                    f"{name} is not available on a cluster; it needs a graph in memory"
                )
            return data, store
        graph = self.prepare(any_weights, data)
        return graph, Store(graph._csr)

    @contextmanager
    def solving(self) -> Iterator[Meter]:
        if self.progress is True:
            from derand.status import status_line  # Rich takes a while to import

            with status_line() as status, metered(self.threads, status.solving) as meter:
                yield meter
        else:
            with metered(self.threads, self.progress or None) as meter:
                yield meter

    def scheduler(self) -> Scheduler:
        return HashedSchedules(self.seed) if self.method == "auto" else defective_schedule


def checked_epsilon(epsilon: Any) -> float:
    if not isinstance(epsilon, numbers.Real) or not 0 < float(epsilon) <= 1:
        raise InputError(f"epsilon must be above 0 and at most 1, not {epsilon!r}")
    return float(epsilon)


def checked_distance(distance: Any, most: int = MAX_ID - 1) -> int:
    if not isinstance(distance, numbers.Integral) or not 1 <= int(distance) <= most:
        raise InputError(f"distance must be a whole number from 1 to {most:,}, not {distance!r}")
    return int(distance)
