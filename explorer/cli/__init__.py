"""The command line. Only the command that is run imports the engine, or Qt."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from explorer.cli.arguments import parse
from explorer.cli.interrupt import INTERRUPTED, prompt_interrupts
from explorer.cli.terminal import guard_streams, say, silence
from explorer.core.errors import ExplorerError, UsageError
from explorer.core.formats.output import abandon_writing

BAD_DATA, BAD_USAGE = 1, 2


def start() -> int:
    """Run `main` as a process of its own, tuned for a quick start and end."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin
    gc.set_threshold(200_000)  # imports make many objects, and no garbage
    guard_streams()
    status = main()
    abandon_writing()  # a worker of the window may still be at it
    gc.freeze()  # nor is there any to look for on the way out
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        with prompt_interrupts():
            command = import_module(f"explorer.cli.commands.{arguments.command}")
            threads = getattr(arguments, "threads", None) if argv is None else 1
            import_module("explorer.cli.compiling").watch(
                threads, bool(getattr(arguments, "inputs", ()))
            )
            return command.run(arguments) or 0
    except ExplorerError as error:
        say(f"error: {error}")
        return BAD_USAGE if isinstance(error, UsageError) else BAD_DATA
    except MemoryError:
        say("error: memory ran out. Close other programs, or use a larger machine.")
        return BAD_DATA
    except KeyboardInterrupt:
        say("Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        silence(sys.stdout)  # the reader, such as `head`, has had enough
        return 0
    except OSError as error:  # such as a current folder that has been removed
        place = error.filename or "A file or the current folder"
        say(f"error: {place} cannot be used ({error.strerror}). Check that it is there, and yours.")
        return BAD_DATA
