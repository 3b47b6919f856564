"""Threading reads, and an edited graph's unipaths, through a built graph."""

import numpy as np

from explorer.core.debruijn import mapping
from explorer.core.debruijn.mapping import Seeds, make_seeds
from explorer.core.dna import CODE, reverse_complement_records
from explorer.core.graph import Graph
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged


def thread_reads(seeds: Seeds, reads: Ragged, flip: bool, read_length: int) -> np.ndarray:
    """Where the reads lie in the graph, as `mapping` runs. Read r starts at r * read_length.

    A flipped read ends there instead, so that trimming its 3' end moves nothing.
    """
    strand = reverse_complement_records(reads) if flip else reads
    runs = mapping.thread(seeds, strand.values)
    read = strand.row_of(runs[:, mapping.START])
    runs[:, mapping.START] -= strand.starts[read]
    if flip:
        read = len(reads) - 1 - read
        runs[:, mapping.START] += read_length - (reads.lengths[read] - 1)
    runs[:, mapping.START] += read * read_length
    return runs[np.argsort(read, kind="stable")] if flip else runs


def moves_between(old: Graph, new: Graph, progress: Progress) -> np.ndarray:
    """Where an edit has put the k-mers that it kept: `mapping` runs from their old places."""
    breaks = Ragged.repeated("N", old.edge_count)
    contigs = Ragged.side_by_side([old.vertex_ends(old.tail, old.lead), old.sequences, breaks])
    runs = mapping.thread(make_seeds(new, progress), CODE[contigs.values])
    runs[:, mapping.START] -= (old.lead + 1) * contigs.row_of(runs[:, mapping.START])
    return runs
