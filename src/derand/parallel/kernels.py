"""The kernel decorators. Calling a kernel runs one parallel step.

The rule that makes every step deterministic: a task reads what no task of the step writes, and
writes only cells that it owns, or writes that commute (one value, an integer sum, a minimum).
Task bounds depend on the input and the task size, never on the threads.
"""

from collections.abc import Callable
from typing import Any, Concatenate, Generic, NamedTuple, ParamSpec

from derand.forks import cached_property
from derand.parallel.compiler import entry_point, inline, instantiate
from derand.parallel.meter import Meter, current_meter
from derand.parallel.numba_internals import as_callback, call_address
from derand.parallel.scheduler import run_step

Arguments = ParamSpec("Arguments")

#: A compiled loop of steps returns after so much work, so that Python sees Ctrl-C and progress.
WORK_BETWEEN_LOOKS = 1 << 24

# The templates below call these two, which `instantiate` binds anew for each kernel.
_body: Any = None
_task: Any = None


class Block(NamedTuple):
    """One task's share, `lo:hi`, of a range. `worker` indexes scratch space and nothing else."""

    task: int
    lo: int
    hi: int
    worker: int


def _step(scheduler: int, board: int, ledger: int, tasks: int, data: Any) -> int:
    """This is `issue` written out, which spares the first run of every kernel one compile."""
    callback, frame = as_callback(_task, data)
    return call_address(scheduler, (callback, frame, tasks, board, ledger))


def _block_task(task: int, worker: int, data: Any) -> int:
    count, size, arguments = data
    return _body(Block(task, task * size, min(count, (task + 1) * size), worker), *arguments)


def _item_task(task: int, worker: int, data: Any) -> int:
    count, size, arguments = data
    lo, hi = task * size, min(count, (task + 1) * size)
    for item in range(lo, hi):
        _body(item, *arguments)
    return hi - lo


def blocks_in(count: Any, size: Any) -> Any:
    """Division that rounds up, of integers or arrays of them."""
    return -(-count // size)


#: Those of the modules that have been imported.
ALL_KERNELS: list["Kernel"] = []


class Kernel:
    """A `body` inside a task `template`, compiled when it is first launched."""

    def __init__(self, body: Any, template: Any, **constants: int) -> None:
        self.__doc__ = body.__doc__
        self._parts = body, template, constants
        ALL_KERNELS.append(self)

    @property
    def name(self) -> str:
        return f"{self._parts[0].__module__}.{self._parts[0].__name__}"

    @property
    def has_run(self) -> bool:
        return "_compiled_step" in vars(self)

    @cached_property
    def _compiled_step(self) -> Any:
        body, template, constants = self._parts
        task = inline(instantiate(template, body, _body=inline(body), **constants))
        return entry_point(instantiate(_step, body, _task=task), body)

    def launch(self, meter: Meter, tasks: int, data: tuple[Any, ...]) -> None:
        if tasks and run_step(
            self._compiled_step, meter.threads, meter.ledger_address, tasks, data
        ):
            raise RuntimeError(f"kernel {self.name} raised an exception")


class Issuer(NamedTuple):
    """What compiled code needs to run a step: the addresses of these three."""

    scheduler: int
    board: int
    ledger: int


@inline
def issue(issuer: Issuer, task: Any, tasks: int, data: Any) -> int:
    """Run `task(number, worker, data)` as one step. Returns the number of tasks that raised."""
    callback, frame = as_callback(task, data)
    return call_address(issuer.scheduler, (callback, frame, tasks, issuer.board, issuer.ledger))


def _loop(scheduler: int, board: int, ledger: int, _: int, data: Any) -> int:
    return _body(Issuer(scheduler, board, ledger), *data)


class loop_kernel(Kernel, Generic[Arguments]):
    """Decorate `body(issuer, *arguments)`, which `issue`s steps and returns whether one raised.

    `kernel(width, *arguments)` runs it. No step may have more tasks than `width`.
    """

    def __init__(self, body: Callable[Concatenate[Issuer, Arguments], int]) -> None:
        super().__init__(body, _loop)

    @cached_property
    def _compiled_step(self) -> Any:
        body = self._parts[0]
        return entry_point(instantiate(_loop, body, _body=inline(body)), body)

    def __call__(self, width: int, *arguments: Arguments.args, **_: Arguments.kwargs) -> None:
        self.launch(current_meter(), width, arguments)


class block_kernel(Kernel, Generic[Arguments]):
    """Decorate `body(block, *arguments)`, which handles one `Block` and returns its work.

    `kernel(count, size, *arguments)` cuts `range(count)` into blocks of `size`.
    """

    def __init__(self, body: Callable[Concatenate[Block, Arguments], int]) -> None:
        super().__init__(body, _block_task)

    def __call__(
        self, count: int, size: int, *arguments: Arguments.args, **_: Arguments.kwargs
    ) -> None:
        self.launch(current_meter(), blocks_in(count, size), (count, size, arguments))


class item_kernel(Kernel, Generic[Arguments]):
    """Decorate `body(item, *arguments)`, which does a bounded amount of work on one item.

    `kernel(count, *arguments)` runs it for every item in `range(count)`.
    """

    def __init__(self, body: Callable[Concatenate[int, Arguments], None]) -> None:
        super().__init__(body, _item_task)

    def __call__(self, count: int, *arguments: Arguments.args, **_: Arguments.kwargs) -> None:
        meter = current_meter()
        self.launch(meter, blocks_in(count, meter.grain), (count, meter.grain, arguments))
