"""Runs the tasks of one step, on the calling thread or on Numba's pool, and counts their work.

A worker starts on its own share of the tasks, whose data it may still have in its cache, and then
helps with the others'. So which worker runs a task depends on timing, and must not affect the
result. A step ends when all its tasks have: that is derand's only barrier.
"""

import math
import os
import threading
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

import numba
import numpy as np

from derand.cgroups import cpu_quota
from derand.parallel.compiler import c_function, inline
from derand.parallel.intrinsics import atomic_add, atomic_min, integers_at
from derand.parallel.numba_internals import RAISED, call_address

# The ledger is an int64 array. The first three cells are running totals, the rest last one step.
WORK, STEPS, SPAN, _MINUS_LONGEST, _FAILURES = range(5)

#: After those, each share counts its claimed tasks, this many cells apart: in its own cache line.
_LINE = 16

_SIGNATURE = numba.intp(*[numba.intp] * 5)

_workqueue_lock = threading.Lock()
_pool_lost_in_fork = False


def ledger_size(threads: int) -> int:
    return _LINE * (threads + 2)


@inline
def _claim_tasks(callback: int, data: int, tasks: int, worker: int, workers: int, at: int) -> None:
    ledger = integers_at(at, _LINE)
    work = longest = 0
    for turn in range(workers):
        share = (worker + turn) % workers
        while True:
            task = share * tasks // workers + atomic_add(ledger, _LINE * (share + 1), 1)
            if task >= (share + 1) * tasks // workers:
                break
            done = call_address(callback, (task, worker, data))
            if done == RAISED:
                atomic_add(ledger, _FAILURES, 1)
            work += done
            longest = max(longest, done)
    atomic_add(ledger, WORK, work)
    atomic_min(ledger, _MINUS_LONGEST, -longest)


@inline
def _close_step(workers: int, at: int) -> int:
    ledger = integers_at(at, _LINE)
    ledger[STEPS] += 1
    ledger[SPAN] -= ledger[_MINUS_LONGEST]
    ledger[_MINUS_LONGEST] = 0
    for share in range(workers):
        integers_at(at + 8 * _LINE * (share + 1), 1)[0] = 0
    return ledger[_FAILURES]


@numba.njit(parallel=True)
def _fan_out(callback: int, data: int, tasks: int, workers: int, ledger: int) -> None:
    for worker in numba.prange(workers):
        _claim_tasks(callback, data, tasks, np.intp(worker), workers, ledger)  # type: ignore[arg-type]


def _serial_step(callback: int, data: int, tasks: int, workers: int, ledger: int) -> int:
    _claim_tasks(callback, data, tasks, 0, 1, ledger)
    return _close_step(1, ledger)


def _parallel_step(callback: int, data: int, tasks: int, workers: int, ledger: int) -> int:
    workers = min(workers, tasks)
    if workers > 1:
        _fan_out(callback, data, tasks, workers, ledger)
    else:
        _claim_tasks(callback, data, tasks, 0, 1, ledger)
    return _close_step(workers, ledger)


@cache
def _address_of(scheduler: Any) -> int:
    return c_function(scheduler, _SIGNATURE).address


def run_step(step: Any, threads: int, ledger: int, tasks: int, data: tuple[Any, ...]) -> int:
    """Give a kernel's compiled `step` the scheduler that suits it. Returns the failures."""
    if tasks == 1 or threads == 1:
        return step(_address_of(_serial_step), 1, ledger, tasks, data)
    callers_setting = numba.get_num_threads()  # also starts the pool, which the scheduler links to
    if callers_setting != threads:
        numba.set_num_threads(threads)
    try:
        with _pool_guard():
            return step(_address_of(_parallel_step), threads, ledger, tasks, data)
    finally:
        if callers_setting != threads:
            numba.set_num_threads(callers_setting)


@cache
def _pool_guard() -> AbstractContextManager[object]:
    """Numba's workqueue layer aborts the process if two Python threads enter it at once."""
    return _workqueue_lock if numba.threading_layer() == "workqueue" else nullcontext()


def usable_threads(wanted: int | None) -> int:
    """Cap `wanted` by Numba's pool, which by default has a thread per core that we may use."""
    pool = 1 if _pool_lost_in_fork else numba.config.NUMBA_NUM_THREADS
    return min(wanted or _default_threads(), pool)


@cache
def _default_threads() -> int:
    """Threads beyond a CPU quota would only be stopped, while the others wait for them."""
    if "NUMBA_NUM_THREADS" in os.environ:
        return numba.config.NUMBA_NUM_THREADS
    return math.ceil(min(cpu_quota(), numba.config.NUMBA_NUM_THREADS))


def _after_fork() -> None:
    """GNU OpenMP kills a forked child that touches its parent's pool, so the child goes serial."""
    global _pool_lost_in_fork
    try:
        numba.threading_layer()
    except ValueError:
        return  # the parent never started a pool, so the child may start its own
    _pool_lost_in_fork = True


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
