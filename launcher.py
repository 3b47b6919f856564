"""What `./run` does: set up an environment, and start a task in it. Standard library only."""

import hashlib
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv" / f"{sys.platform}-{sys.version_info[0]}.{sys.version_info[1]}"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
ENVIRONMENT = {
    **os.environ,
    "PYTHONPATH": str(ROOT),
    "PYTHONSAFEPATH": "1",  # a file in the user's folder must not stand in for a module
    "NUMBA_CACHE_DIR": str(HOME / "kernels"),
}
TASKS = ("test", "lint", "benchmark", "screenshots")
LINTERS = [
    ["-m", "ruff", "check", "."],
    ["-m", "ruff", "format", "--check", "."],
    ["-m", "mypy"],
    ["-c", "from importlinter.cli import lint_imports_command as lint; lint()"],
]


def say(text: str) -> None:
    if sys.stderr:  # if it is closed, print would take standard output
        print(text, file=sys.stderr, flush=True)


def set_up(what: str, command: list[str], advice: str) -> None:
    """Standard output and input are kept for the program itself."""
    say(f"{what}…")
    log = sys.stderr or subprocess.DEVNULL
    if subprocess.call(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=ENVIRONMENT):
        sys.exit(f"{what} failed. {advice}")


def is_done(step: str, fingerprint: str) -> bool:
    stamp = HOME / f"{step}.done"
    return stamp.is_file() and stamp.read_text(encoding="utf-8") == fingerprint


@contextmanager
def doing(step: str, fingerprint: str) -> Iterator[None]:
    """A step is stamped only once it is over, so an interrupted one is done again."""
    stamp = HOME / f"{step}.done"
    stamp.unlink(missing_ok=True)
    yield
    stamp.write_text(fingerprint, encoding="utf-8")


@contextmanager
def only_one_set_up() -> Iterator[None]:
    """The system drops the lock when its holder ends, however that happens."""
    HOME.parent.mkdir(exist_ok=True)
    with (HOME.parent / "lock").open("w") as lock:
        if sys.platform == "win32":
            import msvcrt

            while True:
                try:
                    msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
                    break
                except OSError:
                    time.sleep(0.2)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def install(extra: str | None) -> None:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = {"main": project["dependencies"]}
    if extra:
        groups[extra] = project["optional-dependencies"][extra]
    # An interrupted pip can leave half a package behind, so only a whole environment is kept.
    place = f"{ROOT} {sys.version}".encode(errors="backslashreplace").decode()
    if not (PYTHON.exists() and is_done("whole", place)):
        shutil.rmtree(HOME, ignore_errors=True)
        with doing("whole", place):
            advice = "On Debian or Ubuntu: sudo apt install python3-venv"
            set_up(
                "Making an environment in .venv", [sys.executable, "-m", "venv", str(HOME)], advice
            )
    for group, packages in groups.items():
        if not is_done(group, repr(packages)):
            with doing("whole", place), doing(group, repr(packages)):
                pip = [
                    str(PYTHON),
                    "-m",
                    "pip",
                    "install",
                    "--quiet",
                    "--disable-pip-version-check",
                ]
                set_up(
                    f"Installing the {group} packages",
                    pip + packages,
                    "Check the network, and run this again.",
                )


def compile_kernels() -> None:
    """Ahead of their use, and on two cores. Only those that have changed are compiled again."""
    digest = hashlib.sha256((HOME / "main.done").read_bytes())
    for path in sorted((ROOT / "explorer" / "core").rglob("*.py")):
        if b"explorer.core.kernels" in (source := path.read_bytes()):
            digest.update(source)
    if not is_done("kernels", digest.hexdigest()):
        with doing("kernels", digest.hexdigest()):
            command = [str(PYTHON), "-m", "explorer.warmup"]
            set_up("Compiling the kernels (a minute or so)", command, "See the message above.")


def main(arguments: list[str]) -> int:
    task = arguments[0] if arguments and arguments[0] in TASKS else None
    try:
        with only_one_set_up():
            install(task if task in ("test", "lint") else None)
            if task not in (None, "lint"):  # the program itself compiles what it needs
                compile_kernels()
    except OSError as error:
        sys.exit(f"Cannot set up in {HOME.parent} ({error.strerror}). Use a writable copy.")
    if task:
        os.chdir(ROOT)
    if task == "lint":
        return max(subprocess.call([str(PYTHON), *linter], env=ENVIRONMENT) for linter in LINTERS)
    command = [str(PYTHON), "-m", "explorer", *arguments]
    if task == "test":
        command[2:4] = ["pytest"]
    elif task == "screenshots":
        command[2:4] = ["docs.screenshots"]
    elif task == "benchmark":
        command[2:5] = [".".join(["benchmarks", *arguments[1:2]])]
    if os.name == "nt":
        return subprocess.call(command, env=ENVIRONMENT)
    return os.execve(command[0], command, ENVIRONMENT)  # so that signals reach the program itself


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        say("Interrupted.")
        sys.exit(130)
