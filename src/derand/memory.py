"""How much memory this process can hope for."""

import os
from contextlib import suppress
from pathlib import Path

from derand.errors import InputError

_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_limit() -> float:
    """The least of the machine's memory, the container's, and the process's address space."""
    limits = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for file in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text()))
    return min(limit for limit in limits if limit > 0)


def require_memory(needed: float, what: str, advice: str = "") -> None:
    """Refuse `what`, a plural, before anything is allocated for it."""
    if needed > memory_limit():
        raise InputError(
            f"{what} need about {needed / 1e9:,.1f} GB, but only {memory_limit() / 1e9:,.1f} GB of "
            f"memory are available{advice and '; '}{advice}"
        )
