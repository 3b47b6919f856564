"""Compile every kernel into the cache, by using each once: `python -m explorer.warmup`."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from explorer.core import dna
from explorer.core.alignment.band import band
from explorer.core.debruijn.index import build_index
from explorer.core.drawing.picture import picture_of
from explorer.core.exports.table import table_chunks
from explorer.core.interpretation.why import explain
from explorer.core.kernels import Workers
from explorer.core.maps.colouring import colour_by
from explorer.core.maps.sketch import distances, laid_out, to_length
from explorer.core.options import Options, Recipe
from explorer.core.progress import Progress
from explorer.core.search.places import search
from explorer.core.simulation import simulate
from explorer.core.sites.table import find_superbubbles
from explorer.core.workspace.examples import EXAMPLES, RESOURCES
from explorer.core.workspace.opening import open_workspace


def _building() -> None:
    example = EXAMPLES[0]
    graph = open_workspace(example.paths, example.options, Progress()).current.graph
    index = build_index(graph, Workers(1, Progress()))
    node = index.node(index.graph.vertex_name(0))
    index.text(node), index.outdeg(node), index.indeg(node), index.outgoing(node, "A")
    index.is_kept(node), index.locate("A" * example.options.k)


def _pairing_reads() -> None:
    with tempfile.TemporaryDirectory() as folder:
        recipe = Recipe(length=2000, ploidy=2, variants=2, paired=True)
        reads = simulate(recipe, None, Path(folder, "reads"), Progress())
        revision = open_workspace(reads[:2], Options(paired=True), Progress()).current.prepare(
            Progress()
        )
    revision.plain.compute(["cause"], Progress())


def _searching() -> None:
    bases = dna.text_of(dna.LETTERS[np.random.default_rng(0).integers(0, 4, 200)])
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "gene.gfa")).write_text(f"S\t1\t{bases}\n")
        search(open_workspace([path], Options(), Progress()).current.plain, bases, Progress())


def _reading_and_drawing() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "path.gfa")).write_bytes(b"S\t1\tA\nP\tp\t1+\t*\n")
        open_workspace([path], Options(), Progress())
    open_workspace([RESOURCES / "smallest.gbz"], Options(), Progress())
    example = next(example for example in EXAMPLES if example.pattern.endswith(".gfa"))
    table = open_workspace(example.paths, example.options, Progress()).current.plain
    picture_of(table, 1, Progress())
    table.compute(["kind", "cause"], Progress())
    list(table_chunks(table, np.arange(len(table)), "tsv", table.columns()))
    explain(table.graph, 0)
    table.with_snarls(Progress())
    for scheme in ("motif", "GC"):
        colour_by(scheme, table, None, {})
    *_, sketch = laid_out(*to_length(table.graph, None), Progress())
    distances(sketch.xy, sketch.pieces, 0.0, 0.0)
    for algorithm in ("onodera", "brankovic"):
        find_superbubbles(table.graph, algorithm)
    codes = np.random.default_rng(0).integers(0, 4, 2000, np.uint8)
    band(codes, codes)


def warm_up() -> None:
    """Numba compiles on one core, so the work is shared between processes."""
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for task in [pool.submit(part) for part in (_building, _reading_and_drawing)]:
            task.result()
    _pairing_reads()
    _searching()
    for example in EXAMPLES:
        open_workspace(example.paths, example.options, Progress()).current.prepare(Progress())


if __name__ == "__main__":
    warm_up()
