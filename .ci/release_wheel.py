"""Build a wheel in `dist` that carries compiled kernels for the common CPUs of this platform.

Kernels are compiled by running them, so this machine must be able to run them all.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from derand.parallel.cache import common_cpus, cpus_of_platform

ROOT = Path(__file__).parents[1]


def compile_for(cpus: list[str], cache: str) -> None:
    settings = os.environ | {"NUMBA_CACHE_DIR": cache, "NUMBA_CPU_FEATURES": ""}
    command = [sys.executable, "-m", "derand", "warmup"]
    runs = [subprocess.Popen(command, env=settings | {"NUMBA_CPU_NAME": cpu}) for cpu in cpus]
    if {run.wait() for run in runs} != {0}:
        sys.exit("the kernels could not be compiled")


def main() -> None:
    cpus = common_cpus()
    if not cpus:
        sys.exit("this machine runs none of the CPU levels that a release is compiled for")
    for cpu in cpus_of_platform().keys() - cpus:
        print(f"warning: {cpu} is left out, since this machine cannot run it", file=sys.stderr)
    with TemporaryDirectory() as cache:
        compile_for(cpus, cache)
        subprocess.run(
            [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", ROOT / "dist", ROOT],
            env=os.environ | {"DERAND_KERNELS": str(Path(cache, "derand"))},
            check=True,
        )
    print(f"dist has a wheel with kernels for {' and '.join(cpus)}")


if __name__ == "__main__":
    main()
