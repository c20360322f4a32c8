"""How much memory this process can hope for."""

import os
import re
from contextlib import suppress
from pathlib import Path

from derand.cgroups import memory_quota
from derand.errors import InputError

#: Less than the interpreter and Numba take, so a process that runs can hope for this much.
_ALWAYS_THERE = 32 << 20


def _physical_memory() -> float:
    with suppress(AttributeError, ValueError, OSError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with suppress(OSError, IndexError):
        return int(re.findall(r"MemTotal: *(\d+)", Path("/proc/meminfo").read_text())[0]) << 10
    with suppress(ImportError):
        import psutil  # installed where there is no POSIX

        return psutil.virtual_memory().total
    return float("inf")


def memory_limit() -> float:
    """The least of the machine's memory, the control group's, and the process's address space."""
    limits = [float("inf"), _physical_memory(), memory_quota()]
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def require_memory(needed: float, what: str, advice: str = "") -> None:
    """Refuse `what`, a plural, before anything is allocated for it."""
    if needed > _ALWAYS_THERE and needed > memory_limit():
        raise InputError(
            f"{what} need about {needed / 1e9:,.1f} GB, but only {memory_limit() / 1e9:,.1f} GB of "
            f"memory are available{advice and '; '}{advice}"
        )
