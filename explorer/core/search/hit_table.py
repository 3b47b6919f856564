"""Hits as the rows of a table."""

from collections.abc import Iterator

import numpy as np

from explorer.core.graph import Graph
from explorer.core.search.hits import Hit, Hits

_HEADER = ("query", "length", "start", "end", "identity", "cover", "strand", "walk", "offset")


def walk_text(graph: Graph, walk: np.ndarray, most: int | None = None) -> str:
    """A walk's steps by name; only its ends, if it has more than `most`."""
    if most and len(walk) > most:
        first, last = graph.strand_names(walk[[0, -1]]).texts()
        return f"{first} … {last} ({len(walk):,} steps)"
    return ",".join(graph.strand_names(walk).texts())


def place_text(graph: Graph, hit: Hit) -> str:
    """Where a hit starts and ends, in its query and on its walk, counted from 1."""
    first, last = graph.strand_names(hit.walk[[0, -1]]).texts()
    end = graph.lead + int(graph.lengths_of(hit.walk[-1])) - hit.after
    return (
        f"Bases {hit.start + 1:,}–{hit.end:,} of the query{', reversed,' * hit.is_reverse} run "
        f"from base {hit.before + 1:,} of {first[:40]} to base {end:,} of {last[:40]}."
    )


def hit_lines(hits: Hits) -> Iterator[str]:
    """Tab-separated lines with a header. `start` and `offset` count from 0."""
    yield "\t".join(_HEADER) + "\n"
    for hit in hits.found:
        name, letters = hits.queries[hit.query]
        shares = f"{hit.identity:.4f}", f"{hits.cover(hit):.4f}"
        walk = "+-"[hit.is_reverse], walk_text(hits.graph, hit.walk), hit.before
        yield "\t".join(map(str, (name, len(letters), hit.start, hit.end, *shares, *walk))) + "\n"
