"""The FASTA that goes with a graph, and has the bases that the graph lacks."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from explorer.core import dna
from explorer.core.formats.fastx import FASTA_ENDINGS, text_records
from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.source import Source
from explorer.core.graph import Graph
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged

_COMPRESSED = re.compile(r"\.(gz|bz2|xz|zst)$", re.I)


def lacks_bases(graph: Graph) -> bool:
    """Whether some sequence of the graph has no bases."""
    return not graph.sequences.lengths.all()


def fasta_beside(path: Path) -> Path | None:
    """The FASTA beside x.gfa or x.gfa.gz, if any: x.fasta, x.fa or x.fna, compressed or not."""
    stem = Path(_COMPRESSED.sub("", str(path))).with_suffix("")
    names = (Path(f"{stem}.{end}{packed}") for end in FASTA_ENDINGS for packed in ("", ".gz"))
    return next((name for name in filter(os.path.isfile, names) if name != path), None)


def with_bases(graph: Graph, source: Source, flaws: Flaws, progress: Progress) -> tuple[Graph, int]:
    """The graph with bases for its segments or named edges, and how many were found."""
    strands = np.flatnonzero(graph.sequences.lengths[graph.strand_rows] == 0)
    strands = strands[graph.is_reverse(strands) == 0].tolist()
    sign = "" if graph.edge_names else "+"
    wanted = {graph.strand_name(s).removesuffix(sign): graph.rows_of(s) for s in strands}
    wanted.pop("", None)
    rows = [graph.sequences[row] for row in range(len(graph.length))]
    length, found = graph.length.copy(), 0
    overlap = np.zeros_like(length)
    added = graph.added_strands(np.arange(graph.edge_count))
    np.maximum.at(overlap, graph.rows_of(added), graph.edge_overlap)
    for line, header, text in text_records(source, progress):
        name = (header.split() or [""])[0]
        texts = {name: text}
        if graph.edge_names:  # Flye's edge N is edge_N, and its length is rounded
            name = name.removeprefix("edge_")
            texts = {name: text, f"-{name}": dna.reverse_complement_text(text)}
        for row, bases in ((wanted[n], bases) for n, bases in texts.items() if n in wanted):
            if not re.fullmatch("[A-Z]*", bases):
                raise source.error("the sequence holds something other than letters.", line)
            slack = 1000 if graph.edge_names else 0
            is_unstated = length[row] == overlap[row]
            if len(bases) >= length[row] and (is_unstated or len(bases) <= length[row] + slack):
                rows[row], length[row], found = dna.bases_of(bases), len(bases), found + 1
            else:
                flaws.add(Flaw.COMPANION_LENGTH, 1, line, f"the sequence {name}")
    return replace(graph, sequences=Ragged.from_rows(rows, np.uint8), length=length), found
