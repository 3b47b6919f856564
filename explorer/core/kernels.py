"""Compiling hot loops, and running them on several cores."""

import hashlib
import os
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, ClassVar, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, event
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys
from numba.extending import intrinsic

from explorer.core.progress import Progress

F = TypeVar("F", bound=Callable)
T = TypeVar("T")
R = TypeVar("R")
COMPILING = "Compiling for this machine, the first time only. It takes some seconds."
_BETWEEN_KERNELS = 0.5  # seconds
_OF_A_CALLABLE = "__module__", "__name__", "_fields", "_field_defaults"

# In a kernel this is the plain integer; a type checker would take it for a numpy scalar.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)  # as an index, it spares the test for a sign


@intrinsic(prefer_literal=True)
def _byte_of(_: object, letter: Any) -> tuple:
    code = ord(letter.literal_value)
    return numba.int64(letter), lambda context, *_: context.get_constant(numba.int64, code)


# `ord` for a letter that is written out in a kernel. Numba's own is compiled anew for each letter.
byte_of = cast(Callable[[str], int], _byte_of)


def kernel(function: F) -> F:
    """Compile `function`, keeping the result on disk. It runs without the GIL."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:  # neither the installation nor the user's cache folder is writable
        numba.config.CACHE_DIR = _private_temporary_folder()
        compiled._cache = _Cache(function)
    return cast(F, compiled)


class _Cache(caching.FunctionCache):
    """Numba's own, with files that are named by all that went into the code.

    Numba looks only at a kernel's own file, and so misses a change to a helper or a constant.
    """

    def load_overload(self, signature: tuple, context: object) -> object:
        self._choose_files(signature)
        rtsys.initialize(context)  # numba would set up its whole compiler, which takes 0.3 s
        with suppress(OSError):
            code = self._load_overload(signature, context)
            # It has no lock: a program compiling at the same time may have overwritten the file.
            return code if code and code.signature.args == signature else None
        return None

    def save_overload(self, signature: tuple, code: object) -> None:
        family, version = self._choose_files(signature)
        with suppress(OSError):  # on a full disk the kernel still runs
            self._save_overload(signature, code)
            for path in Path(self.cache_path).glob(f"{family}-*"):
                if version not in path.name:
                    path.unlink()

    def _choose_files(self, signature: tuple) -> tuple[str, str]:
        function = self._py_func
        module = function.__module__.rpartition(".")[2]
        family = f"{module}.{function.__name__}.{sys.implementation.cache_tag}"
        version = _digest(_ingredients(function, set()))
        name = f"{family}-{version}-{_digest(_layouts(signature))}"
        self._cache_file = caching.IndexDataCacheFile(self.cache_path, name, version)
        return family, version


def _digest(parts: Iterable[object]) -> str:
    return hashlib.sha256(repr(list(parts)).encode()).hexdigest()[:12]


def _ingredients(function: Any, seen: set[Callable]) -> Iterator[object]:
    """All that a kernel's compiled code depends on: its bytecode, helpers and constants."""
    names: list[str] = []

    def parts(value: Any) -> Iterator[object]:
        if isinstance(value, CodeType):
            names.extend(value.co_names)
            yield value.co_code, value.co_names, value.co_varnames, value.co_argcount
            yield from parts(value.co_consts)
        elif isinstance(value, Dispatcher):
            yield sorted(value.targetoptions.items())
            yield from _ingredients(value.py_func, seen)
        elif isinstance(value, tuple):
            yield len(value), getattr(value, "_fields", None)
            for item in value:
                yield from parts(item)
        elif isinstance(value, np.ndarray):
            yield value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
        elif isinstance(value, ModuleType):
            yield value.__name__
            if value.__name__.partition(".")[0] == function.__module__.partition(".")[0]:
                yield from named_in(vars(value))
        elif callable(value):  # such as a named tuple's class; its repr may hold an address
            yield [getattr(value, key, None) for key in _OF_A_CALLABLE]
        else:
            yield sorted(map(repr, value)) if isinstance(value, frozenset) else value

    def named_in(space: dict[str, Any]) -> Iterator[object]:
        for name in dict.fromkeys(names):
            if name in space:
                yield from parts(space[name])

    if function not in seen:
        seen.add(function)
        yield from parts((function.__code__, function.__defaults__))
        yield from named_in(function.__globals__)


def _layouts(types: Iterable[Any]) -> Iterator[object]:
    """The fields of the named tuples among a kernel's arguments, whose order is compiled in."""
    for kind in types:
        if isinstance(kind, numba.types.BaseNamedTuple):
            yield kind.instance_class, kind.fields
        if isinstance(kind, numba.types.BaseTuple):
            yield from _layouts(kind)


def _private_temporary_folder() -> str:
    """The cache holds code, so nobody else may be able to write there."""
    folder = Path(tempfile.gettempdir(), f"superbubble-explorer-{getattr(os, 'getuid', int)()}")
    folder.mkdir(0o700, exist_ok=True)
    status = folder.lstat()
    is_own = os.name == "nt" or (status.st_uid == os.getuid() and status.st_mode == 0o40700)
    return str(folder) if is_own else tempfile.mkdtemp()


def warming_mark() -> Path:
    """A file that is there while some process compiles all kernels into this cache."""
    name = f"warming-{_digest([__file__, sys.version, numba.config.CACHE_DIR])}"
    return Path(_private_temporary_folder(), name)


class _Compiler(event.Listener):
    """Follows numba's compiler, which one thread at a time is in, for a kernel and its helpers."""

    depth, thread, ended = 0, threading.main_thread(), -np.inf
    waiting: ClassVar[list[Callable[[], object]]] = []

    def on_start(self, _: object) -> None:
        self.depth, self.thread = self.depth + 1, threading.current_thread()
        while self.waiting:
            self.waiting.pop(0)()

    def on_end(self, _: object) -> None:
        self.depth, self.ended = self.depth - 1, time.monotonic()


event.register("numba:compile", _compiler := _Compiler())


def has_cache() -> bool:
    """Whether any kernel of this folder, which every command needs, has been compiled before."""
    return any(Path(cast(Any, kernel(spans))._cache.cache_path).glob("*.nbi"))


def on_compiling(then: Callable[[], object]) -> None:
    """Call `then`, once, at the next kernel that is not in the cache."""
    _compiler.waiting.append(then)


def is_compiling() -> bool:
    """Whether some thread is compiling a kernel, or may be between two."""
    return _compiler.depth > 0 or time.monotonic() < _compiler.ended + _BETWEEN_KERNELS


def let_others_compile() -> None:
    """For work that can wait, as only one thread at a time compiles."""
    while _compiler.thread is not threading.current_thread() and is_compiling():
        time.sleep(_BETWEEN_KERNELS / 10)


def helper(function: F) -> F:
    """Compile a function that only kernels call, and that allocates nothing.

    Without numba's runtime, arrays are passed with no reference counting, which would
    otherwise cost more than the body of most helpers.
    """
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(error_model="numpy", **options)(function)
    # Numba would compile it anew for each constant that it is called with.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda types, named: resolve(
        tuple(map(numba.types.unliteral, types)), named
    )
    return cast(F, compiled)


@dataclass(frozen=True)
class Workers:
    """Threads for kernels. Cancelling acts between two tasks, so tasks should be short."""

    threads: int
    progress: Progress

    def stream(self, task: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        """Results in the order of the items, which are taken only a few ahead."""
        with ThreadPoolExecutor(self.threads) as pool:
            running: deque[Future[R]] = deque()
            try:
                for item in items:
                    running.append(pool.submit(task, item))
                    if len(running) > self.threads:
                        yield running.popleft().result()
                        self.progress.check()
                while running:
                    yield running.popleft().result()
                    self.progress.check()
            finally:
                pool.shutdown(cancel_futures=True)

    def map(self, stage: str, task: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """The task's result for each item, in order, with progress reported as `stage`."""
        results = []
        self.progress.report(stage, 0)
        for result in self.stream(task, items):
            results.append(result)
            self.progress.report(stage, len(results) / len(items))
        return results


def spans(count: int, size: int) -> list[tuple[int, int]]:
    """Cut range(count) into (start, stop) pieces of at most `size`."""
    return [(start, min(start + size, count)) for start in range(0, count, size)]


def even_spans(starts: np.ndarray, size: int) -> list[tuple[int, int]]:
    """Cut the rows of a ragged array into (first, last) spans of about `size` values."""
    cuts = np.unique([0, *np.searchsorted(starts, range(size, starts[-1], size)), len(starts) - 1])
    return list(zip(cuts[:-1].tolist(), cuts[1:].tolist(), strict=True))
