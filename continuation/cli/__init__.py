"""The `henon` command. Nothing heavy is imported until a command needs it."""

import codecs
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from threading import Timer

from continuation.cli.spelling import spelt_for
from continuation.cli.terminal import in_options, say
from continuation.errors import InputError, SolveError
from continuation.jobs.forking import allow_forking
from continuation.jobs.threads import THREAD_VARIABLES

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main() -> None:
    """The entry point: set up the process, then run the command line."""
    if not any(variable in os.environ for variable in THREAD_VARIABLES):
        # The matrices are small: more threads only get in each other's way.
        os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    codecs.register_error("spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # not every code page has μ and ‖
            stream.reconfigure(errors="spell")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # as from a batch system
    sys.unraisablehook = _repeat_lost_interrupt
    allow_forking()
    gc.set_threshold(20_000)  # imports make many objects and no garbage
    status = execute(sys.argv[1:])
    gc.freeze()  # nor is there any use in collecting on the way out
    sys.exit(status)


def _spell(error: UnicodeError) -> tuple[str, int]:
    """For text that does not pass through `terminal`, such as a library's warning."""
    assert isinstance(error, UnicodeEncodeError)
    return spelt_for(error.object[error.start : error.end], "ascii"), error.end


def _repeat_lost_interrupt(event: "sys.UnraisableHookArgs") -> None:
    """Python drops a Ctrl-C that falls inside a finaliser, and h5py runs many of them."""
    if event.exc_type is KeyboardInterrupt:
        Timer(0.05, signal.raise_signal, [signal.SIGTERM]).start()
    else:
        sys.__unraisablehook__(event)


def execute(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    import typer

    from continuation.cli.commands import app

    try:
        status = app(list(arguments) or ["--help"], prog_name="henon", standalone_mode=False)
        sys.stdout.flush()
    except InputError as error:
        say(f"henon: {error}")
        return BAD_INPUT
    except SolveError as error:
        say(f"henon: {in_options(str(error))}")
        return FAILED
    except MemoryError:
        say("henon: out of memory; what was saved is kept")
        return FAILED
    except KeyboardInterrupt:
        status = INTERRUPTED
    except OSError as error:  # files have their own messages: this is mostly standard output
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            say(f"henon: {error}")
        return FAILED
    except Exception as error:
        # The class of usage errors is not public, and has moved between versions of typer.
        if not isinstance(error, typer.BadParameter.__bases__):
            raise
        say(f"henon: {error.format_message()} (see --help)")  # type: ignore[attr-defined]
        return BAD_INPUT
    if status == INTERRUPTED:
        say("henon: interrupted; the same command goes on from what was saved")
    return int(status or 0)
