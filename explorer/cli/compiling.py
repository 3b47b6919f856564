"""The first start: say that kernels are being compiled, and have another process help."""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from explorer.cli.terminal import say
from explorer.core import kernels
from explorer.core.options import Options

_STALE_SECONDS = 600  # a mark as old as this was left by a process that was killed


def watch(threads: int | None, has_inputs: bool) -> None:
    """If a kernel must be compiled, say so; and with a second core, compile the rest on that."""

    def start() -> None:
        if Options(threads=threads).thread_count > 1:
            with suppress(OSError):  # without it, each kernel is compiled when it is needed
                _start_warming("reading" if has_inputs else "drawing")

    kernels.on_compiling(lambda: say(kernels.COMPILING))
    kernels.on_compiling(start) if kernels.has_cache() else start()


def _start_warming(first: str) -> None:
    mark, quiet = kernels.warming_mark(), subprocess.DEVNULL
    if not (mark.exists() and time.time() - mark.stat().st_mtime < _STALE_SECONDS):
        mark.touch()
        # It may outlive this process, so it holds none of its streams, nor the user's folder.
        command = [sys.executable, "-m", "explorer.warmup", first]
        folder = Path(__file__).resolve().parents[2]
        subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, cwd=folder)
