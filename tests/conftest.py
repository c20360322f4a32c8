import os

# Before Numba is imported, so that tests may ask for more threads than there are cores.
os.environ["NUMBA_NUM_THREADS"] = "8"

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from derand.cli import run

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("DERAND_EXAMPLES", "30")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """Archives carry the time in their bytes, and all test processes must agree on the ids."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(params=["auto", "rounding"])
def method(request):
    return request.param


@pytest.fixture
def write(tmp_path):
    def write(contents, name="input.txt"):
        (tmp_path / name).write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return tmp_path / name

    return write


@pytest.fixture
def command(capsys):
    """Run `derand` in this process, and give its exit status, output and remarks."""

    def command(*arguments):
        status = run(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return command
