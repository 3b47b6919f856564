"""The true cause of each superbubble, from the genomes that its reads were made of."""

from collections import Counter
from pathlib import Path

import numpy as np

from explorer.core.alignment.bubble import inner_edges
from explorer.core.dna import CODE
from explorer.core.graph import Graph
from explorer.core.sites.table import Sites

K = 27


def words(bases: np.ndarray, k: int) -> np.ndarray:
    """Each k-mer of a text as a number, the same on both strands."""
    codes, count = CODE[bases].astype(np.int64), len(bases) - k + 1
    forward, backward = np.zeros((2, max(count, 0)), np.int64)
    for i in range(k):
        forward = forward << 2 | codes[i : i + count]
        backward |= (3 - codes[i : i + count]) << 2 * i
    return np.minimum(forward, backward)


def records(path: Path) -> list[np.ndarray]:
    texts = path.read_bytes().split(b">")[1:]
    return [np.frombuffer(b"".join(text.split(b"\n")[1:]), np.uint8) for text in texts]


def strand_words(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    """The k-mers of every strand, and where each strand's start."""
    contigs = [graph.contig(strand) for strand in range(len(graph.strand_mirror))]
    is_whole = np.concatenate([np.arange(len(text)) <= len(text) - K for text in contigs])
    starts = np.cumsum([0, *(len(text) - K + 1 for text in contigs[:-1])])
    return words(np.concatenate(contigs), K)[is_whole[: 1 - K]], starts


def true_causes(table: Sites, haplotypes: list[np.ndarray]) -> list[str]:
    """An error has at most one path of true k-mers. Others are repeats if one haplotype has two."""
    graph, truths = table.graph, []
    found, firsts = strand_words(graph)
    has = [np.isin(found, words(text, K)) for text in haplotypes]
    added = graph.added_strands(np.arange(graph.edge_count))
    masks = [np.logical_and.reduceat(m, firsts)[added] for m in (np.any(has, axis=0), *has)]
    for row in np.flatnonzero(~table.trivial):
        counts = []
        for is_true in masks:
            ways = Counter({table.entrance[row]: 1})
            for edge in inner_edges(table, row):
                is_exit = added[edge] == graph.vertex_strands(table.exit[row])
                ways[graph.head[edge]] += ways[graph.tail[edge]] * int(is_true[edge] or is_exit)
            counts.append(ways[table.exit[row]])
        truths.append("error" if counts[0] < 2 else "repeat" if max(counts[1:]) > 1 else "allele")
    return truths
