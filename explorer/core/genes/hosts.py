"""What the first column of a feature names: a chromosome, a path or a segment."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.formats.features import Features
from explorer.core.formats.names import index_names, look_up_all
from explorer.core.genes.intervals import Intervals, overlapping
from explorer.core.graph import Graph
from explorer.core.positions import own_references, paths_named
from explorer.core.ragged import Ragged

UNMATCHED = "Features that match nothing in the graph, left out"


class Hosts(NamedTuple):
    """Features with the paths that they lie on, a pair a row.

    A feature's position x is `zero + sign * x` on the path's chromosome.
    """

    feature: np.ndarray
    path: np.ndarray
    zero: np.ndarray
    sign: np.ndarray

    def take(self, which: np.ndarray) -> "Hosts":
        """The rows that an index or a mask picks."""
        return Hosts(*(column[which] for column in self))


def paths_by_sequence(features: Features, graph: Graph) -> list[list[int]]:
    """For each of the features' sequences, the paths that its name may stand for."""
    exact, whole, chrom = (defaultdict[str, list[int]](list) for _ in range(3))
    for path, (text, name) in enumerate(
        zip(graph.paths.names.texts(), graph.path_names, strict=True)
    ):
        exact[text].append(path)
        whole[name.whole].append(path)
        if name.haplotype == f"{name.sample}#0":  # as vg leaves it out of a reference's name
            whole[f"{name.sample}#{name.chrom}"].append(path)
        # A genome's record keeps its own name, range and all, after that of its file.
        for short in {name.chrom, text.partition("#")[2], text.rpartition("#")[2]}:
            chrom[short].append(path)
    return [whole.get(s) or exact.get(s) or chrom.get(s, []) for s in features.sequences]


def on_one_haplotype(
    graph: Graph, paths: list[list[int]], reference: Collection[int]
) -> list[list[int]]:
    """Of the haplotypes with a chromosome: the reference, else the file's own, else the first."""
    chosen, own, names = set(reference), set(graph.paths.own), graph.path_names

    def narrowed(choices: list[int]) -> list[int]:
        best = min(choices, key=lambda path: (path not in chosen, path not in own))
        return [path for path in choices if names[path].haplotype == names[best].haplotype]

    return [choices and narrowed(choices) for choices in paths]


def hosts_among(features: Features, graph: Graph, paths: list[list[int]]) -> Hosts:
    """Each feature with those of its sequence's paths that reach it."""
    lowest = np.full(len(paths), 2**62)
    np.minimum.at(lowest, features.sequence, features.start)
    rows = []
    for sequence, text in enumerate(features.sequences):
        for path in paths[sequence]:
            name, length = graph.path_names[path], int(graph.paths.lengths[path])
            # With its range in its name, a path counts from its own first base, if that can be.
            has_range = text not in name[:4] and graph.paths.names.text(path).endswith(text)
            if has_range and lowest[sequence] < length:
                zero = name.start + length * name.is_reversed
                rows.append((sequence, 0, length, path, zero, -1 if name.is_reversed else 1))
                continue
            circle = int(graph.paths.circles[path])
            for zero in {0, circle, -circle}:
                rows.append(
                    (sequence, name.start - zero, name.start + length - zero, path, zero, 1)
                )
    table = np.array(rows, np.int64).reshape(-1, 6).T
    own = Intervals(features.sequence, features.start, np.maximum(features.end, features.start + 1))
    feature, row = overlapping(own, Intervals(*table[:3]))
    return Hosts(feature, *table[3:, row])


def strands_named(features: Features, graph: Graph, paths: list[list[int]]) -> np.ndarray:
    """For each feature, the strand that it names and fits on, or -1. A path's name goes first."""
    wanted = {text: i for i, text in enumerate(features.sequences) if not paths[i]}
    found = np.full(len(paths), -1)
    if graph.edge_names:  # Flye's edge N is edge_N in its FASTA
        wanted |= {text.removeprefix("edge_"): i for text, i in wanted.items()}
    wanted = {f"{text}+": i for text, i in wanted.items()} | wanted
    vertices = np.arange(graph.vertex_count)
    if wanted and (graph.edge_names or not graph.is_junction(vertices[:1]).all()):
        names = graph.edge_names or graph.vertex_names(vertices)
        index, _ = index_names(Ragged.from_texts(wanted))
        which = look_up_all(
            index,
            np.append(names.values, np.uint8(0)),
            np.column_stack([names.starts[:-1], names.starts[1:]]),
        )
        found[np.array(list(wanted.values()))[which[which >= 0]]] = np.flatnonzero(which >= 0)
    strand = found[features.sequence]
    return np.where(features.end <= graph.lengths_of(strand) + graph.lead, strand, -1)


def is_matched(features: Features, graph: Graph) -> np.ndarray:
    """For each feature, whether it lies on some path or sequence of the graph."""
    paths = paths_by_sequence(features, graph)
    found = strands_named(features, graph, paths) >= 0
    found[hosts_among(features, graph, paths).feature] = True
    return found


def unmatched_warnings(features: Features, graph: Graph) -> list[str]:
    """A warning of the features that lie nowhere in the graph, with a name from each side."""
    if not len(lost := np.flatnonzero(~is_matched(features, graph))):
        return []
    paths = paths_by_sequence(features, graph)
    # One that only just misses says more than one on a chromosome that the graph lacks.
    first = lost[np.array(list(map(bool, paths)))[features.sequence[lost]].argmax()]
    sequence = features.sequence[first]
    if graph.paths:
        path = [*paths[sequence], *graph.paths.own, 0][0]
        ours = f"paths such as {graph.paths.names.text(path)}"
        ours += f" ({units.bases(graph.paths.lengths[path])})" * bool(paths[sequence])
    else:
        ours = f"sequences such as {graph.strand_name(0).removesuffix('+') or graph.vertex_name(0)}"
    place = f"{features.sequences[sequence][:80]}:{features.start[first] + 1}-{features.end[first]}"
    return [
        f"{', '.join(features.files)}: {UNMATCHED}: "
        f"{len(lost):,} of {len(features):,}. One is on {place}, and the graph has {ours[:200]}."
    ]


def first_reference(graph: Graph, features: Features | None) -> str | None:
    """The reference to start with: the file's own; or else the haplotype that has the genes.

    Of several, the one that the most features lie on.
    """
    own = own_references(graph)
    if not features:
        return next(iter(own), None)
    on_path = hosts_among(features, graph, paths_by_sequence(features, graph)).path
    counts = np.bincount(on_path, minlength=len(graph.paths))
    if own:
        return max(own, key=lambda name: counts[paths_named(graph, name)].sum())
    totals = defaultdict[str, int](int)
    for path in np.flatnonzero(counts).tolist():
        totals[graph.path_names[path].haplotype] += counts[path]
    return max(totals, key=totals.__getitem__, default=None)
