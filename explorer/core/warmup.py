"""Compile every kernel into the cache, by using each once: `python -m explorer.core.warmup`."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from explorer.core.alignment.band import band
from explorer.core.document import open_document
from explorer.core.examples import EXAMPLES
from explorer.core.loading import load
from explorer.core.picture import picture_of
from explorer.core.progress import Progress
from explorer.core.superbubbles.table import find_superbubbles


def _building() -> None:
    example = EXAMPLES[0]
    index = load(example.paths, example.options, Progress(), to_draw=True).index
    assert index
    node = index.node(index.graph.vertex_name(0))
    index.text(node), index.outdeg(node), index.indeg(node), index.outgoing(node, "A")
    index.is_kept(node), index.locate("A" * example.options.k)


def _reading_and_drawing() -> None:
    example = next(example for example in EXAMPLES if example.pattern.endswith(".gfa"))
    table = open_document(example.paths, example.options, Progress()).plain
    picture_of(table, 1, Progress())
    for algorithm in ("onodera", "brankovic"):
        find_superbubbles(table.graph, algorithm)
    codes = np.random.default_rng(0).integers(0, 4, 2000, np.uint8)
    band(codes, codes)


def warm_up() -> None:
    """Numba compiles on one core, so the work is shared between processes."""
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for task in [pool.submit(part) for part in (_building, _reading_and_drawing)]:
            task.result()
    for example in EXAMPLES:
        open_document(example.paths, example.options, Progress())


if __name__ == "__main__":
    warm_up()
