"""Compiled kernels on disk. No fault here may cost more than a compile.

A kernel is one file, whose name says all that its code depends on. So there is no index to keep
in step, and processes that write at once write the same thing. A file appears whole, by a rename,
and carries a checksum.
"""

import hashlib
import os
import platform
import secrets
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import llvmlite
import llvmlite.binding
import numba

_PACKAGE = Path(__file__).parents[1]

#: A release wheel has kernels here.
SHIPPED = _PACKAGE / "kernels"

_LEVEL_3 = "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse4.2 ssse3 xsave"

_COMMON_CPUS = {
    "x86_64": {
        "x86-64-v4": f"{_LEVEL_3} avx512bw avx512cd avx512dq avx512f avx512vl",
        "x86-64-v3": _LEVEL_3,
    },
    "aarch64": {"generic": ""},
}

_MACHINES = {"amd64": "x86_64", "arm64": "aarch64"}


def cpus_of_platform() -> dict[str, str]:
    """The CPUs that a release is compiled for, best first, and the features that they need."""
    machine = platform.machine().lower()
    return _COMMON_CPUS.get(_MACHINES.get(machine, machine), {})


@cache
def common_cpus() -> list[str]:
    """Those whose code runs here."""
    try:
        features = llvmlite.binding.get_host_cpu_features()
    except RuntimeError:
        return []
    cpus = cpus_of_platform()
    return [name for name, needs in cpus.items() if all(map(features.get, needs.split()))]


@cache
def _folders() -> list[Path]:
    """All are read, and the first that allows it is written."""
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, "derand")]
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return [
        _PACKAGE / "__pycache__" / "kernels",
        Path(home or os.path.expanduser("~/.cache"), "derand"),
    ]


def _file_name(name: str, signature: str, cpu: tuple[str, str]) -> str:
    tools = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
    settings = numba.config.BOUNDSCHECK, str(numba.config.OPT), sys.platform, platform.machine()
    key = repr((signature, cpu, tools, settings))
    return f"{name}.{hashlib.sha256(key.encode()).hexdigest()[:16]}.kernel"


def stored_versions(name: str, signature: str, cpu: tuple[str, str]) -> Iterator[bytes]:
    """What there is for this CPU, given as its name and features; then for commoner ones."""
    files = [folder / _file_name(name, signature, cpu) for folder in _folders()]
    if not numba.config.CPU_NAME:
        files += [SHIPPED / _file_name(name, signature, (common, "")) for common in common_cpus()]
    for file in files:
        try:
            yield zlib.decompress(file.read_bytes())  # which checks the length and a checksum
        except (OSError, zlib.error):
            continue


def store(name: str, signature: str, cpu: tuple[str, str], content: bytes) -> None:
    for folder in _folders():
        draft = folder / f"{secrets.token_hex(8)}.draft"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(zlib.compress(content, level=1))
            draft.replace(folder / _file_name(name, signature, cpu))
            return
        except OSError:
            continue
        finally:
            with suppress(OSError):
                draft.unlink()
