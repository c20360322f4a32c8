"""Damaged copies of a file must give a sound result or an `InputError`, and never a crash."""

import warnings

import numpy as np
from hypothesis import settings

from derand import Graph, InputError, InputWarning

SPLINTERS = [
    *(bytes([c]) for c in b'0179 \n\t,;:"-.e%#*\xff\0'),
    b"",
    b"99999999999",
    b"9" * 30,
    b"nan",
    "²".encode(),
]


def _mutated(data, rng):
    for _ in range(rng.integers(1, 5)):
        at, splinter = rng.integers(len(data) + 1), SPLINTERS[rng.integers(len(SPLINTERS))]
        data = data[:at] + splinter + data[at + rng.choice([0, 1, 1, 3, 99]) :]
    return data


def assert_mutations_are_read_or_refused(read, write, contents, rng):
    data = contents.encode() if isinstance(contents, str) else contents
    for _ in range(2 * settings().max_examples):
        file = write(_mutated(data, rng))
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                found = read(file)
        except InputError as error:
            assert str(error).startswith(str(file))  # noqa: PT017
        else:
            matrix = found.to_scipy()
            matrix.check_format(full_check=True)
            assert np.isfinite(matrix.data).all()
            assert not isinstance(found, Graph) or (matrix != matrix.T).nnz == 0
