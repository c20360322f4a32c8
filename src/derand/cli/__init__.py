"""Floor 5: the `derand` command.

Modules that define commands import NumPy and Numba only when one runs, so `--help` is quick.
"""

import _thread
import gc
import os
import signal
import sys
import threading
import warnings
from functools import partial
from typing import Annotated, Any

import typer

import derand
from derand.cli import files, solve
from derand.cli.streams import PipeClosed
from derand.errors import InputError, InputWarning, VerificationError

WRONG_ANSWER = 1
BAD_INPUT = 2
# By the shell's convention, 128 plus the number of the signal.
INTERRUPTED = 130
PIPE_CLOSED = 141

_OBJECTS_PER_COLLECTION = 200_000

#: Long enough to have left the callback that lost a Ctrl-C.
_RESEND_SECONDS = 0.05

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.add_typer(solve.app)
app.add_typer(files.app)


@app.callback(invoke_without_command=True)
def _top(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Deterministic parallel graph algorithms. The same input gives the same answer, always."""
    if version:
        print(f"derand {derand.__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())
        raise typer.Exit(BAD_INPUT)


def _say(kind: str, message: object, *_: Any, **__: Any) -> None:
    print(f"derand: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)


def run(arguments: list[str] | None = None) -> int:
    """Run one command and return its exit status. Whatever goes wrong takes one line."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = partial(_say, "warning")
            return app(arguments, prog_name="derand", standalone_mode=False) or 0
    except VerificationError as error:
        _say("wrong answer", error)
        return WRONG_ANSWER
    except InputError as error:
        _say("error", error)
    except typer.TyperException as error:
        _say("error", error.format_message())
    except MemoryError:
        _say("error", "there is not enough memory for this input")
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except PipeClosed:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exiting flushes again
        return PIPE_CLOSED
    return BAD_INPUT


def main() -> None:
    # Importing Numba makes a great many lasting objects. Collecting among them, on the way and
    # again at exit, would be a good part of a short command.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    interrupted = threading.Event()

    def interrupt(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    def insist(lost: Any) -> None:
        """An exception inside a callback from LLVM is dropped, so Ctrl-C is then sent again."""
        if issubclass(lost.exc_type, KeyboardInterrupt):
            threading.Timer(_RESEND_SECONDS, _thread.interrupt_main).start()
        elif not interrupted.is_set():
            sys.__unraisablehook__(lost)

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    sys.unraisablehook = insist
    try:
        status = run()
    except Exception:
        if not interrupted.is_set():
            raise
        status = INTERRUPTED  # a compiler that is cut short fails in ways of its own
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()
    sys.exit(status)
