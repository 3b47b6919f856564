import os
import subprocess
import sys
import threading
from importlib import import_module, invalidate_caches
from pathlib import Path

import numpy as np
import pytest

from explorer.cli import compiling
from explorer.core import kernels
from explorer.core.kernels import kernel


def first(values):
    return values[0]


def test_code_cached_for_other_types_is_not_run(tmp_path, monkeypatch):
    """Two programs that compile at once may each take the same number for their file."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    arrays = [np.array([7]), np.array([0.5])]
    compiled = kernel(first)
    assert list(map(compiled, arrays)) == [7, 0.5]
    one, other = sorted(tmp_path.rglob("*.nbc"))
    one.write_bytes(other.read_bytes())

    assert list(map(kernel(first), arrays)) == [7, 0.5]

    mended = kernel(first)
    assert list(map(mended, arrays)) == [7, 0.5]
    assert not mended.stats.cache_misses


PARTS = """
from typing import NamedTuple
import numpy as np
from explorer.core.kernels import helper
STEP, UNUSED, TABLE = 1, 5, np.array([10])
Pair = NamedTuple("Pair", [("a", int), ("b", int)])
@helper
def inner(x, by=100):
    return x + STEP + by
@helper
def outer(x):
    return inner(x) + 1000
"""
USER = """
from explorer.core.kernels import kernel
from upgraded import parts
from upgraded.parts import outer
@kernel
def total(pair):
    return outer(pair.a) + parts.TABLE[0]
"""


@pytest.mark.parametrize(
    ("old", "new", "result"),
    [
        ("= 1,", "= 2,", 1112),
        ("[10]", "[20]", 1121),
        ("by=100", "by=200", 1211),
        ("+ 1000", "- 1000", -889),
        ('("a", int), ("b", int)', '("b", int), ("a", int)', 1118),
        (", 5,", ", 6,", 1111),
        ("\nfrom explorer", "\n# Lines move.\nfrom explorer", 1111),
    ],
)
def test_a_kernel_is_compiled_again_only_if_what_it_uses_has_changed(
    tmp_path, monkeypatch, old, new, result
):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    (package := tmp_path / "upgraded").mkdir()

    def installed(old, new):
        for name, text in (("parts.py", PARTS), ("user.py", USER)):
            (package / name).write_text(text.replace(old, new))
        invalidate_caches()
        user = import_module("upgraded.user")
        outcome = user.total(user.parts.Pair(0, 7)), bool(user.total.stats.cache_misses)
        for name in ("upgraded", "upgraded.parts", "upgraded.user"):
            del sys.modules[name]
        return outcome

    assert installed("", "") == (1111, True)
    assert installed(old, new) == (result, result != 1111)
    assert len({path.name.split("-")[-2] for path in tmp_path.rglob("*.nbc")}) == 1


def test_every_kernel_has_the_same_digest_in_every_process():
    """Or it would be compiled at every start."""
    script = """
import importlib, pkgutil, explorer.core
from explorer.core.kernels import Dispatcher, _digest, _ingredients
for module in pkgutil.walk_packages(explorer.core.__path__, "explorer.core."):
    for name, value in vars(importlib.import_module(module.name)).items():
        if isinstance(value, Dispatcher):
            print(module.name, name, _digest(_ingredients(value.py_func, set())))
"""
    env = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    one, other = (
        subprocess.check_output([sys.executable, "-c", script], env=env | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert one.splitlines() == other.splitlines() and one.count(b"\n") > 50


@pytest.mark.parametrize(("threads", "helpers"), [(1, 0), (2, 1)])
@pytest.mark.parametrize("is_cold", [False, True])
def test_one_other_process_helps_to_compile(monkeypatch, tmp_path, threads, helpers, is_cold):
    started, watchers = [], []
    monkeypatch.setattr(compiling.kernels, "has_cache", lambda: not is_cold)
    monkeypatch.setattr(compiling.kernels, "on_compiling", watchers.append)
    monkeypatch.setattr(compiling.kernels, "warming_mark", lambda: tmp_path / "mark")
    monkeypatch.setattr(compiling.subprocess, "Popen", lambda line, **_: started.append(line[1:]))
    for _ in range(2):
        compiling.watch(threads, True)
        assert is_cold or len(watchers) == 2
        while watchers and not is_cold:
            watchers.pop()()
    assert started == [["-m", "explorer.warmup", "reading"]] * helpers


def test_compiling_is_told_once_and_seen_while_it_lasts():
    seen = []
    kernels.on_compiling(lambda: seen.append(kernels.is_compiling()))
    compiled = kernels.numba.njit(first)
    assert compiled(np.ones(1)) == compiled(np.ones(1, np.int8)) == 1
    assert seen == [True]
    waiting = threading.Thread(target=kernels.let_others_compile)
    waiting.start(), waiting.join()
    assert not kernels.is_compiling()
