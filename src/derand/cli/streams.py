"""Standard output carries the answer and nothing else. Remarks go to standard error."""

import sys

from derand.errors import InputError


class PipeClosed(Exception):
    """The reader has had enough, as `head` does. Typer would take an `OSError` for its own."""


def emit(data: bytes) -> None:
    try:
        rest = memoryview(data)
        while rest:
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise PipeClosed from None
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def remark(line: str) -> None:
    print(line, file=sys.stderr)
