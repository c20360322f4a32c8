"""The limits that Linux's control groups put on this process, as under Slurm or Kubernetes.

A limit holds for a group and for all below it, so those of the process's own group and of each
one above it count.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

#: Tests point this at a tree of their own.
ROOT = Path("/")


def _text_of(path: Path) -> str:
    try:
        return path.read_text(errors="surrogateescape")
    except OSError:
        return ""


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), field)


def _mounts(controller: str) -> list[tuple[str, str]]:
    """Where a hierarchy is mounted, and from which of its groups. Version 2 has no controller."""
    found = []
    for line in _text_of(ROOT / "proc/self/mountinfo").splitlines():
        mount, _, system = (part.split() for part in line.partition(" - "))
        if system[:1] == ["cgroup" if controller else "cgroup2"] and (
            not controller or controller in system[-1].split(",")
        ):
            found.append((_unescaped(mount[4]), _unescaped(mount[3])))
    return found or [(f"/sys/fs/cgroup/{controller}", "/")]


def _folders(controller: str) -> Iterator[Path]:
    for line in (_text_of(ROOT / "proc/self/cgroup") or f"0:{controller}:/").splitlines():
        _, controllers, group = line.split(":", 2)
        for place, top in _mounts(controller) if controller in controllers.split(",") else ():
            own = PurePosixPath(group)
            below = own.relative_to(top) if own.is_relative_to(top) else PurePosixPath()
            yield from (ROOT / place.lstrip("/") / part for part in (below, *below.parents))


def _least(controller: str, *names: str) -> float:
    """Of the number that these files hold in each group, or the ratio if they hold two."""
    limits = [float("inf")]
    for folder in _folders(controller):
        words = " ".join(_text_of(folder / name) for name in names).split()
        with suppress(ValueError, IndexError, ZeroDivisionError):  # "max" means no limit
            limits.append(int(words[0]) / (int(words[1]) if len(words) > 1 else 1))
    return min(limit for limit in limits if limit > 0)  # and so does -1


def memory_quota() -> float:
    """In bytes."""
    return min(_least("", "memory.max"), _least("memory", "memory.limit_in_bytes"))


def cpu_quota() -> float:
    """In cores."""
    return min(_least("", "cpu.max"), _least("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"))
