"""A graph in a few numbers, with those of Onodera et al.'s human graph to compare."""

from typing import Any

import numpy as np

from explorer.core import dna
from explorer.core.graph import Graph
from explorer.core.sites.membership import owners
from explorer.core.sites.table import Sites

SIZE_BINS = {
    "2": 2,
    "3-9": 3,
    "10-19": 10,
    "20-29": 20,
    "30-39": 30,
    "40-49": 40,
    "50-59": 50,
    "60+": 60,
}
EVEN_RATIO = 1.05
LARGE_SIZE = 5

# Onodera et al. 2013, sections 3 and 4: 40× human reads, k = 27, minimum count 3.
HUMAN: dict[str, Any] = {
    "vertices": 107_154_751,
    "edges": 210_207_840,
    "histogram": dict(zip(list(SIZE_BINS)[1:], [71_663, 4_295, 347, 69, 21, 8, 3], strict=True)),
    "size_5_or_more": 23_078,
    "ratio_below_1_05": 19_926,
    "share_below_1_05": 19_926 / 23_078,
    "branching_number": 0.77,
}

_WORDING = {
    "segments": "Segments",
    "links": "Links",
    "jumps": "Jumps and gaps, left out",
    "containments": "Containments, left out",
    "internal_matches": "Internal matches, left out",
    "vertices": "Vertices",
    "edges": "Edges",
    "k": "k",
    "min_count": "Minimum count",
    "kmers": "Solid k-mers",
    "unipaths": "Unipaths",
    "n50": "N50",
    "contigs": "Contigs",
    "contig_n50": "Contig N50",
    "branching_number": "Branching number r",
    "superbubbles": "Superbubbles",
    "histogram": "  of size",
    "size_5_or_more": "Of size 5 or more",
    "ratio_below_1_05": "  with ratio below 1.05",
    "share_below_1_05": "  as a share",
    "nested": "Nested",
    "trivial": "Trivial (not counted above)",
    "snarls": "Other snarls",
    "forks": "Forks",
    "share_in_superbubbles": "  in superbubbles",
    "share_in_snarls": "  in other snarls",
    "share_in_neither": "  in neither",
}


def summarise_contigs(lengths: np.ndarray) -> dict[str, int]:
    """The number and the N50 of contigs, by which a plain and a paired graph can be compared."""
    return {"contigs": len(lengths), "contig_n50": n50(lengths)}


def summarise(table: Sites) -> dict[str, Any]:
    """The figures of a graph and its superbubbles, as `stats` gives them in JSON."""
    graph, table = table.graph, table.superbubbles
    summary: dict[str, Any] = graph.counts()
    if graph.k:
        summary |= {"k": graph.k, "kmers": kmer_count(graph.unpaired)}
        summary |= {"unipaths": len(graph.one_strand()), "n50": n50_of(graph)}
    summary |= graph.left_out
    listed = ~table.trivial
    large = listed & (table.size >= LARGE_SIZE)
    even = int(np.count_nonzero(large & (table.ratio < EVEN_RATIO)))
    return summary | {
        "branching_number": branching_number(graph),
        "superbubbles": int(listed.sum()),
        "histogram": size_histogram(table.size[listed]),
        "size_5_or_more": int(large.sum()),
        "ratio_below_1_05": even,
        "share_below_1_05": even / int(large.sum()) if large.any() else None,
        "nested": int(np.count_nonzero(listed & (table.level > 0))),
        "trivial": int(table.trivial.sum()),
    }


def summarise_snarls(table: Sites) -> dict[str, Any]:
    """Of a table with snarls: how many there are, and in what kind of site the forks lie."""
    graph = table.graph
    owner = owners(table).of_edge[graph.out_start[:-1][graph.out_degree > 1]]
    places = {
        "superbubbles": (owner >= 0) & ~table.is_snarl(owner),
        "snarls": table.is_snarl(owner),
    }
    places["neither"] = owner < 0
    count = int(np.count_nonzero(table.is_snarl(np.flatnonzero(~table.trivial))))
    shares = {f"share_in_{k}": float(v.mean()) if len(v) else None for k, v in places.items()}
    return {"snarls": count, "forks": len(owner)} | shares


def size_histogram(sizes: np.ndarray) -> dict[str, int]:
    """How many of these sizes lie in each of Onodera et al.'s bins."""
    counts, _ = np.histogram(sizes, [*SIZE_BINS.values(), np.inf])
    return dict(zip(SIZE_BINS, counts.tolist(), strict=True))


def n50(lengths: np.ndarray) -> int:
    """The length from which sequences hold half of all bases."""
    ordered = np.sort(lengths)[::-1]
    total = np.cumsum(ordered)
    return int(ordered[np.searchsorted(total, total[-1] / 2)]) if len(ordered) else 0


def n50_of(graph: Graph) -> int:
    """The N50 of the segments, or of the labels with a mirror pair once."""
    return n50(graph.lengths_of(graph.each_sequence()))


def kmer_count(graph: Graph) -> int:
    """The graph's k-mers, a strand pair once. A palindrome is both strands of itself."""
    total = int(graph.length.sum())
    if graph.edge_mirror is None or graph.k is None:
        return total
    palindromes = 0
    for edge in np.flatnonzero(graph.edge_mirror == np.arange(graph.edge_count)).tolist():
        bases = graph.contig(edge)
        if graph.tail[edge] != graph.head[edge] or np.array_equal(
            bases, dna.reverse_complement(bases)
        ):
            palindromes += graph.length[edge] % 2
        elif graph.k % 2 == 0:  # a bare cycle that mirrors itself turns round twice
            palindromes += 2
    return int(total + palindromes) // 2


def branching_number(graph: Graph) -> float:
    """Onodera et al.'s r: the share of vertices with one in-edge, times the mean out-degree.

    Below 1, a sweep that starts outside every superbubble is expected to stop soon.
    """
    if not graph.vertex_count:
        return 0.0
    one_in = np.count_nonzero(np.bincount(graph.head) == 1) / graph.vertex_count
    return float(one_in * graph.edge_count / graph.vertex_count)


def summary_rows(*summaries: dict[str, Any]) -> list[list[str]]:
    """A row for each figure of the first summary: its name, and its value in each summary."""
    rows = []
    for key, name in _WORDING.items():
        if key == "histogram":
            for size in SIZE_BINS:
                counts = [summary.get(key, {}).get(size) for summary in summaries]
                rows.append([f"{name} {size.replace('-', '–')}", *(_text(key, n) for n in counts)])
        elif key in summaries[0]:
            rows.append([name, *(_text(key, summary.get(key)) for summary in summaries)])
    return rows


def _text(key: str, value: float | None) -> str:
    if value is None:
        return ""
    if key.startswith("share_"):
        return f"{value:.1%}"
    return f"{value:.2f}" if isinstance(value, float) else f"{value:,}"
