"""One sample against the reference."""

import numpy as np

from explorer.core.graph import Graph
from explorer.core.positions import Reference, along, paths_named, reference_named, reference_names
from explorer.core.sites.crossings import crossings
from explorer.core.sites.table import Sites

_BASE = 0x9E3779B97F4A7C15  # odd, so that it can be divided by, modulo 2^64


def sample_called(graph: Graph, text: str) -> str:
    """The sample or haplotype that a user's word names, in any case; empty if none."""
    if graph.vertices_named(text):
        return ""
    known = dict.fromkeys(part for name in graph.path_names for part in name[:2])
    return text if text in known else next((n for n in known if n.lower() == text.lower()), "")


def differs_from_reference(table: Sites, sample: str, reference: Reference | None) -> np.ndarray:
    """For each site, whether the reference crosses it and the sample does so by another walk.

    Without a reference, the graph's first path stands in.
    """
    graph, differs = table.graph, np.zeros(len(table), np.bool_)
    if paths := paths_named(graph, sample):
        known, ours = _walks(table, reference or reference_named(graph, reference_names(graph)[0]))
        rows, theirs = _walks(table, along(graph, paths))
        differs[rows[np.isin(rows, known) & ~np.isin(theirs, ours)]] = True
    return differs


def _walks(table: Sites, paths: Reference) -> tuple[np.ndarray, np.ndarray]:
    """For each crossing, its site's row and a hash of its steps, the same on either strand."""
    found, steps, mirror = crossings(table, paths), paths.unrolled.steps, table.graph.strand_mirror
    numbers = np.random.default_rng(0).integers(2**64, size=len(mirror), dtype=np.uint64)
    up, down = (np.cumprod(np.full(len(steps), pow(_BASE, n, 2**64), np.uint64)) for n in (1, -1))
    hashes = []
    for terms, scale in (
        (numbers[steps] * up, down[found.first]),
        (numbers[mirror[steps]] * down, up[found.last]),
    ):
        total = np.cumsum(terms)
        hashes.append((total[found.last] - total[found.first] + terms[found.first]) * scale)
    return found.row, np.minimum(*hashes) + found.row.astype(np.uint64)
