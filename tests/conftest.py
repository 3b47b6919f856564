import os
import sys
from pathlib import Path

import psutil
import pytest
from hypothesis import HealthCheck, settings

from explorer.cli import main

# The same on every machine, with or without a display.
os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def as_strict_as_windows(monkeypatch):
    """Which refuses to remove, rename or replace a file that is open."""

    def refusing(method):
        def checked(*paths, **options):
            held = {file.path for file in psutil.Process().open_files()}
            assert not held & set(map(os.path.realpath, paths)), f"{paths} is still open"
            return method(*paths, **options)

        return checked

    for name in ("unlink", "rename", "replace") if sys.platform == "linux" else ():
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))


def _data_folder(variable, what):
    if not os.environ.get(variable):
        pytest.skip(f"real data: set {variable} to the folder with {what}")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def corpus():
    return _data_folder("EXPLORER_CORPUS", "real graphs and their expected.tsv")


@pytest.fixture(scope="session")
def ragout():
    return _data_folder("EXPLORER_RAGOUT", "the examples of Debian's ragout-examples")


@pytest.fixture(scope="session")
def unicycler():
    return _data_folder("EXPLORER_UNICYCLER", "the sample data of Debian's unicycler-data")


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def cli(capsys):
    """Run a command line, check its exit status, and return what it printed."""

    def run(*arguments, status=0):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        printed = capsys.readouterr()
        assert code == status, printed.err
        return printed

    return run


def pytest_make_parametrize_id(val, argname):
    """Compressed bytes hold the time, and the processes must agree on the tests' names."""
    return argname if isinstance(val, bytes) else None
