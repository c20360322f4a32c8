"""Runs the tasks of one step, on the calling thread or on Numba's pool, and counts their work.

Workers claim tasks from a shared counter, so which worker runs a task depends on timing and must
not affect the result. A step ends when all its tasks have: that is derand's only barrier.
"""

import os
import threading
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

import numba
import numpy as np

from derand.parallel.callbacks import RAISED, call_address
from derand.parallel.compiler import c_function, inline
from derand.parallel.intrinsics import atomic_add, atomic_min, integers_at

# The ledger is an int64 array. The first three cells are running totals, the rest last one step.
WORK, STEPS, SPAN, _NEXT_TASK, _MINUS_LONGEST, _FAILURES = range(6)
LEDGER_SIZE = 6

_SIGNATURE = numba.intp(*[numba.intp] * 5)

_workqueue_lock = threading.Lock()
_pool_lost_in_fork = False


@inline
def _claim_tasks(callback: int, data: int, tasks: int, worker: int, address: int) -> None:
    ledger = integers_at(address, LEDGER_SIZE)
    work = longest = 0
    while True:
        task = atomic_add(ledger, _NEXT_TASK, 1)
        if task >= tasks:
            break
        done = call_address(callback, (task, np.intp(worker), data))
        if done == RAISED:
            atomic_add(ledger, _FAILURES, 1)
        work += done
        longest = max(longest, done)
    atomic_add(ledger, WORK, work)
    atomic_min(ledger, _MINUS_LONGEST, -longest)


@inline
def _close_step(address: int) -> int:
    ledger = integers_at(address, LEDGER_SIZE)
    ledger[STEPS] += 1
    ledger[SPAN] -= ledger[_MINUS_LONGEST]
    ledger[_NEXT_TASK] = ledger[_MINUS_LONGEST] = 0
    return ledger[_FAILURES]


@numba.njit(parallel=True)
def _fan_out(callback: int, data: int, tasks: int, workers: int, ledger: int) -> None:
    for worker in numba.prange(workers):
        _claim_tasks(callback, data, tasks, worker, ledger)


def _serial_step(callback: int, data: int, tasks: int, workers: int, ledger: int) -> int:
    _claim_tasks(callback, data, tasks, 0, ledger)
    return _close_step(ledger)


def _parallel_step(callback: int, data: int, tasks: int, workers: int, ledger: int) -> int:
    _fan_out(callback, data, tasks, workers, ledger)
    return _close_step(ledger)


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
    return min(wanted or pool, pool)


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
