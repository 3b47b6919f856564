"""Compiling hot loops, and running them on several cores."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numba
import numpy as np

from explorer.core.progress import Progress

F = TypeVar("F", bound=Callable)
T = TypeVar("T")
R = TypeVar("R")

# In a kernel this is the plain integer; a type checker would take it for a numpy scalar.
signed = cast(Callable[[Any], int], np.int64)


def kernel(function: F) -> F:
    """Compile `function`, keeping the result on disk. It runs without the GIL."""
    return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def helper(function: F) -> F:
    """Compile a function that only kernels call, and that allocates nothing.

    Without numba's runtime, arrays are passed with no reference counting, which would
    otherwise cost more than the body of most helpers.
    """
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(error_model="numpy", **options)(function))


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
