"""Compile every kernel into the cache, by using each once: `python -m explorer.warmup [FIRST]`.

With `reading` or `drawing`, it works beside a program that is about to do that, and starts with
what that will need last.
"""

import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from explorer.core import dna
from explorer.core.alignment.band import band
from explorer.core.alignment.bubble import parallel
from explorer.core.alignment.columns import align, differences
from explorer.core.debruijn.index import build_index
from explorer.core.drawing.lanes import assign_lanes
from explorer.core.drawing.picture import picture_of
from explorer.core.exports.table import table_chunks
from explorer.core.formats.flaws import Flaws
from explorer.core.formats.segments import Links, Segments, segment_graph
from explorer.core.interpretation.why import explain
from explorer.core.kernels import Workers, warming_mark
from explorer.core.maps.colouring import colour_by
from explorer.core.maps.sketch import distances, laid_out, to_length
from explorer.core.options import Options, Recipe
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.search.places import search
from explorer.core.simulation import simulate
from explorer.core.sites.table import find_superbubbles
from explorer.core.table.table import Table
from explorer.core.workspace.examples import EXAMPLES, RESOURCES
from explorer.core.workspace.opening import open_workspace


def _snp() -> Table:
    """A table that takes no reader, and no builder, to make."""
    bases = Ragged.from_texts(["GATTACA", "C", "G", "TTGCA"])
    segments = Segments(Ragged.from_texts("abcd"), bases, bases.lengths, np.ones(4))
    links = Links(np.array([0, 0, 2, 4]), np.array([2, 4, 6, 6]), np.zeros(4, np.int64))
    return Table.of(find_superbubbles(segment_graph(segments, links, Flaws(), Progress())))


def _aligning() -> None:
    """The dearest kernels of a drawing, without those that come before them."""
    labels, ends = Ragged.from_texts(["GATTACA", "GATCACA"]), np.zeros(2, np.int64)
    alignment = align(bubble := parallel(labels), [ends[:1], ends[:1] + 1], Progress())
    differences(bubble, alignment, alignment.at)
    assign_lanes(ends, ends + 1, np.array([ends, ends]))


def _listing() -> None:
    table = _snp()
    list(table_chunks(table, np.arange(len(table)), "tsv", table.columns()))


def _drawing() -> None:
    picture_of(_snp(), 0, Progress())


def _classifying() -> None:
    table = _snp()
    table.chain_of(0), table.with_snarls(Progress())
    table.compute(["kind", "cause"], Progress())
    codes = np.random.default_rng(0).integers(0, 4, 2000, np.uint8)
    band(codes, codes)


def _reading() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "path.gfa")).write_bytes(b"S\t1\tA\nP\tp\t1+\t*\n")
        open_workspace([path], Options(), Progress())
    open_workspace([RESOURCES / "smallest.gbz"], Options(), Progress())


def _mapping() -> None:
    table = _snp()
    explain(table.graph, 0)
    for scheme in ("site", "GC"):
        colour_by(scheme, table, None, {})
    *_, sketch = laid_out(*to_length(table.graph, None), Progress())
    distances(sketch.xy, sketch.pieces, 0.0, 0.0)
    for algorithm in ("onodera", "brankovic"):
        find_superbubbles(table.graph, algorithm)


def _building() -> None:
    example = EXAMPLES[0]
    graph = open_workspace(example.paths, example.options, Progress()).current.graph
    index = build_index(graph, Workers(1, Progress()))
    node = index.node(index.graph.vertex_name(0))
    index.text(node), index.outdeg(node), index.indeg(node), index.outgoing(node, "A")
    index.is_kept(node)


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


def _examples() -> None:
    for example in EXAMPLES:
        revision = open_workspace(example.paths, example.options, Progress()).current
        revision.prepare(Progress()).plain.compute(["kind", "cause"], Progress())


_OF_ANY_GRAPH = _listing, _drawing, _classifying, _mapping
_OF_INPUTS = _building, _reading, _pairing_reads
_LAST = _searching, _examples


def warm_up() -> None:
    """Numba compiles on one core, so the work is shared between processes."""
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for stages in ((*_OF_INPUTS[:2], *_OF_ANY_GRAPH), (*_OF_INPUTS[2:], *_LAST)):
            for task in list(map(pool.submit, stages)):
                task.result()


def work_beside(first: str) -> None:
    """Compile one stage after another, on a core that the program leaves free."""
    if hasattr(os, "nice"):
        os.nice(10)
    try:
        needed = (_listing,) * (first == "reading") + (_aligning, _drawing)
        for stage in dict.fromkeys((*needed, *_OF_ANY_GRAPH, *_OF_INPUTS, *_LAST)):
            stage()
    finally:
        warming_mark().unlink(missing_ok=True)


if __name__ == "__main__":
    work_beside(sys.argv[1]) if sys.argv[1:] else warm_up()
