"""Genes and the view along the reference, on a million segments and 200,000 lines of GFF3."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common import DATA, machine, seconds
from benchmarks.search import million_segments
from explorer.core.formats.features import read_features
from explorer.core.formats.source import Source
from explorer.core.genes.sites import sites_of
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.tracks.chromosome import chromosome_names, chromosome_of
from explorer.core.workspace.opening import open_workspace

GENES, EXONS, ROWS = 10_000, 9, 30


def annotation(chrom: str, length: int) -> Path:
    """Evenly spaced genes, each with a transcript, its exons and their coding parts."""
    with (path := DATA / "genes.gff3").open("w") as file:
        for gene, start in enumerate(np.linspace(1, length - 400, GENES).astype(int)):
            rows = [
                ("gene", 0, 360, f"ID=g{gene};Name=G{gene}"),
                ("mRNA", 0, 360, f"ID=t{gene};Parent=g{gene}"),
            ]
            rows += [
                (kind, 40 * n, 40 * n + 20, f"Parent=t{gene}")
                for n in range(EXONS)
                for kind in ("exon", "CDS")
            ]
            for kind, first, last, tags in rows:
                file.write(
                    f"{chrom}\t.\t{kind}\t{start + first}\t{start + last}\t.\t+\t.\t{tags}\n"
                )
    return path


def timed(what: str, work: Callable[[], Any]) -> Any:
    start, result = time.process_time(), work()
    print(f"{what:44}{time.process_time() - start:6.2f} s")
    return result


def main() -> None:
    from PySide6.QtCore import QRectF, QSizeF
    from PySide6.QtGui import QPainter

    from explorer.ui.kit import theme
    from explorer.ui.kit.application import application
    from explorer.ui.kit.widgets import blank_image
    from explorer.ui.tracks.painting import Scene, Tracks, paint

    print(machine())
    DATA.mkdir(exist_ok=True)
    revision = open_workspace([million_segments()], Options(), Progress()).current
    table = revision.with_reference(revision.references[0]).plain
    chrom = chromosome_names(table)[0]
    source = Source(annotation(chrom, table.graph.paths.lengths[0]))
    table = table.with_features(
        timed("Reading the GFF3", lambda: read_features([source], Progress()))
    )
    timed(f"The genes column, of {len(table):,} sites", lambda: table["genes"])
    timed("The first search for a gene", lambda: sites_of(table, table.placed_genes, np.array([7])))
    whole = timed("Following the reference", lambda: chromosome_of(table, chrom, Progress()))
    timed("Comparing one haplotype", lambda: whole.compare([0], Progress()))

    application(for_window=False)
    whole.haplotypes[:] = whole.haplotypes[:1] * ROWS
    whole.rows.update(dict.fromkeys(range(ROWS), whole.rows[0]))
    image, listed = blank_image(QSizeF(660, 560), 1, theme.PAPER), np.arange(len(whole.sites.row))
    for size in (whole.end, 5000):
        scene = Scene(whole, 0, size, listed)
        with QPainter(image) as painter:
            took = seconds(lambda: paint(painter, Tracks(scene, QRectF(image.rect()))))  # noqa: B023
        print(f"{f'Painting {size:,} bp of {ROWS} haplotypes':44}{took:6.2f} s")


if __name__ == "__main__":
    main()
