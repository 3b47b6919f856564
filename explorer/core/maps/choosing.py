"""Choosing sequences: by name, depth or length, by steps from others, or by component.

A choice is an array of strands, with one strand of each sequence.
"""

import re
from typing import NamedTuple

import numpy as np

from explorer.core.formats.marks import short_name
from explorer.core.graph import Graph
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, distinct, group
from explorer.core.sites.membership import strand_components

_POSITION = re.compile(r"\S+:[\d,]+(-[\d,]+)?")
_BASES = re.compile(r"[ACGTUN]{10,}", re.I)


class Joins(NamedTuple):
    """Pairs of strands that follow each other, and the bases that they share."""

    before: np.ndarray
    after: np.ndarray
    overlap: np.ndarray


class Components(NamedTuple):
    """The connected components, those with the most bases first."""

    members: Ragged  # a strand of each sequence
    of_strand: np.ndarray
    length: np.ndarray


def joins_from(graph: Graph, strands: np.ndarray) -> Joins:
    """What a walk can take after each of these strands."""
    heads = graph.strand_ends(strands)[1]
    edges = graph.edges_from(heads)
    before = np.repeat(strands, graph.out_degree[heads])
    return Joins(before, graph.added_strands(edges), graph.edge_overlap[edges] + graph.lead)


def joins_to(graph: Graph, strands: np.ndarray) -> Joins:
    """What a walk can take before each of these strands."""
    entering = graph.in_edges.take(graph.strand_ends(strands)[0])
    edges = entering.values
    before = np.maximum(graph.edge_strands(edges), graph.vertex_strands(graph.tail[edges]))
    after = np.repeat(strands, entering.lengths)
    return Joins(before, after, graph.edge_overlap[edges] + graph.lead)


def once_each(graph: Graph, strands: np.ndarray) -> np.ndarray:
    """The strands in their order, without a sequence that has come before on either strand."""
    mirror = graph.strand_mirror
    keys, order = np.minimum(strands, mirror[strands]), np.arange(len(strands), dtype=np.int32)
    first = np.empty(len(mirror), np.int32)
    first[keys[::-1]] = order[::-1]  # the last assignment stays
    return strands[first[keys] == order]


def mask_of(graph: Graph, strands: np.ndarray) -> np.ndarray:
    """For each strand of the graph, whether it or its mirror is one of these."""
    mirror = graph.strand_mirror
    is_chosen = np.zeros(len(mirror), np.bool_)
    is_chosen[strands] = is_chosen[mirror[strands]] = True
    return is_chosen


def without(graph: Graph, strands: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Those of `strands` whose sequences are not among `others`."""
    return strands[~mask_of(graph, others)[strands]]


def grown(graph: Graph, strands: np.ndarray, steps: int, most: int | None = None) -> np.ndarray:
    """These sequences, then those within so many steps, the nearest first, up to `most`."""
    is_taken, mirror = mask_of(graph, strands), graph.strand_mirror
    rings, count = [strands], len(strands)
    while len(rings) <= steps and len(rings[-1]) and (most is None or count < most):
        near = np.append(joins_from(graph, rings[-1]).after, joins_to(graph, rings[-1]).before)
        ring = distinct(np.minimum(near, mirror[near])[~is_taken[near]])
        is_taken[ring] = is_taken[mirror[ring]] = True
        rings.append(ring)
        count += len(ring)
    return np.concatenate(rings)[:most]


def within(graph: Graph, depth: tuple[float, float], length: tuple[float, float]) -> np.ndarray:
    """The sequences within inclusive bounds. An unknown depth passes only if there are none."""
    strands = graph.each_sequence()
    depths, lengths = graph.depths_of(strands), graph.lengths_of(strands)
    low, high = np.array(depth, depths.dtype)  # so that a depth of 2.2 is at most 2.2
    is_in = (low <= depths) & (depths <= high) | (depth == (0, np.inf))
    return strands[is_in & (length[0] <= lengths) & (lengths <= length[1])]


def components_of(graph: Graph) -> Components:
    """The graph's components, with both strands as one."""
    strands, label = graph.each_sequence(), strand_components(graph)
    length = np.bincount(label[strands], graph.lengths_of(strands)).astype(np.int64)
    order = np.argsort(-length, kind="stable")
    of_strand = np.argsort(order)[label]
    members = group(of_strand[strands], len(order))
    return Components(Ragged(strands[members.values], members.starts), of_strand, length[order])


def whole_components(graph: Graph, strands: np.ndarray) -> np.ndarray:
    """These sequences, then the rest of their components."""
    components = components_of(graph)
    members = components.members.take(distinct(components.of_strand[strands])).values
    return np.append(strands, without(graph, members, strands))


def named(
    graph: Graph, text: str, progress: Progress, least: int = 2
) -> tuple[np.ndarray, list[str]] | None:
    """The sequences in a list of names, and the names that the graph lacks.

    None if the text is something else: fewer than `least` words, a position, bases or FASTA.
    """
    words = re.split(r"[\s,;]+", text.strip())
    if len(words) < least or text.startswith(">") or (words[1:] and _POSITION.fullmatch(text)):
        return None
    words = [word for word in dict.fromkeys(word.strip("\"'") for word in words) if word]
    names = graph.strand_names(np.arange(len(graph.strand_mirror)))
    progress.check()
    spellings = [(word, f"{word}+", _as_signed(word)) for word in (text.strip(), *words)]
    rows = _rows_named(names, [spelling for own in spellings for spelling in own]).reshape(-1, 3)
    found = rows[np.arange(len(rows)), (rows >= 0).argmax(axis=1)]
    if found[0] >= 0:  # one name, which may have a comma or a space in it
        return found[:1], []
    found = found[1:]
    missing = [words[i] for i in np.flatnonzero(found < 0).tolist()]
    if len(missing) == len(words) or any(map(_BASES.fullmatch, missing)):
        return None
    return once_each(graph, found[found >= 0]), missing


def _as_signed(word: str) -> str:
    """`6+` for SPAdes' and Bandage's `NODE_6_length_…`."""
    name = short_name(word)
    return name if name.endswith(("+", "-")) else f"{name}+"


def _rows_named(names: Ragged, words: list[str]) -> np.ndarray:
    """The first row that holds each word, or -1."""
    wanted = Ragged.from_texts(word.encode(errors="replace") for word in words)
    found = np.full(len(words), -1)
    for size in distinct(wanted.lengths).tolist():
        rows, asked = (np.flatnonzero(texts.lengths == size) for texts in (names, wanted))
        if size and len(rows):
            own = names.take(rows).values.view(f"S{size}")
            keys, which = np.unique(wanted.take(asked).values.view(f"S{size}"), return_inverse=True)
            nearest = np.searchsorted(keys, own).clip(max=len(keys) - 1)
            hits, row_of = np.flatnonzero(keys[nearest] == own)[::-1], np.full(len(keys), -1)
            row_of[nearest[hits]] = rows[hits]
            found[asked] = row_of[which]
    return found
