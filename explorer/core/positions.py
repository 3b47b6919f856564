"""Coordinates along a graph's paths, and the choice of some of them as a reference."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.core import units
from explorer.core.errors import DataError
from explorer.core.graph import Graph, Paths
from explorer.core.path_names import haplotype_order
from explorer.core.ragged import Ragged, ranges, starts_of

_CONTIG = re.compile(r"NODE_\d+_length_|(contig|scaffold)_\d+$")  # SPAdes and Flye
_SHARED = 0.25
RANK_ZERO = "rank 0"  # the name for an rGFA's reference, if its sequences name no sample


def haplotypes(graph: Graph) -> dict[str, list[int]]:
    """The paths that are genomes, by haplotype, in the order of the file."""
    found: dict[str, list[int]] = {}
    for path in range(graph.paths.samples):
        found.setdefault(graph.path_names[path].haplotype, []).append(path)
    return found


def are_contigs(graph: Graph, names: Ragged, visits: np.ndarray) -> bool:
    """Whether paths with these names and these visits to each sequence are one assembly's.

    Haplotypes run together for most of their length, and contigs only through repeats.
    """
    if ord("#") in names.values:
        return False
    bases = visits * graph.length
    is_tiling = len(names) > 1 and 0 < bases[visits > 1].sum() < _SHARED * bases.sum()
    return bool(is_tiling) or all(map(_CONTIG.match, names.texts()))


def reference_names(graph: Graph) -> list[str]:
    """What a reference can be called, in the order of the file: haplotypes, or else paths."""
    return list(dict.fromkeys(name.haplotype for name in graph.path_names))


def own_references(graph: Graph) -> list[str]:
    """The names of the references that the file itself gives, in its order."""
    names = [graph.path_names[path] for path in graph.paths.own]
    found = list(dict.fromkeys(name.haplotype for name in names))
    return [RANK_ZERO] if found[1:] and all(n.whole == n.chrom for n in names) else found


def with_own_reference(graph: Graph, samples: Sequence[str], stable: Collection[str] = ()) -> Paths:
    """The graph's paths, with those of these samples, or else stable sequences, as its own."""
    if not (samples or stable):
        return graph.paths
    names = list(enumerate(graph.path_names))
    own = [
        path for sample in dict.fromkeys(samples) for path, name in names if name.sample == sample
    ]
    own = own or [path for path, name in names if name.whole in stable]
    return replace(graph.paths, own=tuple(own))


def link_overlaps(graph: Graph, steps: Ragged) -> np.ndarray:
    """For each step, the overlap of the link that leads to it from the step before, or 0."""
    overlap = np.zeros(len(steps.values) + 1, np.int64)
    if graph.edge_overlap.any():
        links = graph.edges_of(steps.values)
        overlap[:-1] = np.where(links >= 0, graph.edge_overlap[links], 0)
        overlap[steps.starts] = 0
    return overlap[:-1]


def offsets_of(graph: Graph, steps: Ragged, overlap: np.ndarray) -> np.ndarray:
    """Where on its path each step starts, given its overlap with the one before."""
    length = graph.lengths_of(steps.values)
    total = starts_of(length - overlap)
    return total[1:] - length - np.repeat(total[steps.starts[:-1]], steps.lengths)


def step_offsets(graph: Graph, paths: np.ndarray | None = None) -> np.ndarray:
    """Where on its own path each step starts: of these paths, or of all."""
    steps, offsets = graph.paths.steps, graph.paths.offsets
    if offsets is not None:
        return offsets if paths is None else Ragged(offsets, steps.starts).take(paths).values
    steps = steps if paths is None else steps.take(paths)
    return offsets_of(graph, steps, link_overlaps(graph, steps))


@dataclass(frozen=True, eq=False)
class Reference:
    """The steps of some paths, one path after the other, forwards along their chromosomes."""

    graph: Graph
    paths: np.ndarray
    # For each step: which of `paths` it is on, its strand or -1, and its stretch of the chromosome.
    path: np.ndarray
    steps: np.ndarray
    start: np.ndarray
    end: np.ndarray
    remarks: Sequence[str] = ()  # what the user should know of how the paths were chosen and read

    @cached_property
    def chroms(self) -> np.ndarray:
        """The chromosome of each path."""
        return np.array([self.graph.path_names[path].chrom for path in self.paths.tolist()])

    @cached_property
    def circles(self) -> np.ndarray:
        """The length of each path's chromosome if that is circular, and otherwise 0."""
        return self.graph.paths.circles[self.paths]

    @cached_property
    def unrolled(self) -> "Reference":
        """With a second lap of each path that closes a circle, to walk on past its origin."""
        sizes = np.bincount(self.path, minlength=len(self.paths))
        is_ring = (self.circles > 0) & (self.graph.paths.lengths[self.paths] >= self.circles)
        if not is_ring.any():
            return self
        laps = 1 + is_ring
        which = np.repeat(np.arange(len(sizes)), laps)
        shift = np.repeat(ranges(0 * laps, laps) * self.circles[which], sizes[which])
        rows = ranges(starts_of(sizes)[which], sizes[which])
        start, end = self.start[rows] + shift, self.end[rows] + shift
        return replace(self, path=self.path[rows], steps=self.steps[rows], start=start, end=end)

    def strands_at(self, chrom: str, start: int, end: int) -> np.ndarray:
        """The strands over a range, on any chromosome if none is named."""
        on_chrom = np.isin(self.path, np.flatnonzero(self.chroms == chrom)) | (not chrom)
        circle = self.circles[self.path]
        is_over = (self.start < end) & (self.end > start)
        is_over |= (self.start - circle < end) & (self.end - circle > start)  # past the origin
        return self.steps[on_chrom & is_over & (self.steps >= 0)]


def along(graph: Graph, chosen: Sequence[int]) -> Reference:
    """These paths with their coordinates. One that is named as reversed is turned round."""
    paths = np.array(chosen)
    names, walks = [graph.path_names[path] for path in chosen], graph.paths.steps.take(paths)
    steps, start = walks.values, step_offsets(graph, paths)
    end = start + graph.lengths_of(steps)
    for row in (row for row, name in enumerate(names) if name.is_reversed):
        own = slice(*walks.starts[row : row + 2])
        far = graph.paths.lengths[paths[row]] + graph.lead
        steps[own] = np.where(steps[own] < 0, -1, graph.strand_mirror[steps[own]])[::-1]
        start[own], end[own] = far - end[own][::-1], far - start[own][::-1]
    path = np.repeat(np.arange(len(paths)), walks.lengths)
    shift = np.array([name.start for name in names])[path]
    return Reference(graph, paths, path, steps, start + shift, end + shift)


def paths_named(graph: Graph, name: str) -> list[int]:
    """The paths of that very name, or else those of that chromosome, haplotype or sample."""
    texts, parsed = graph.paths.names.texts(), graph.path_names
    prefixes = f"{name}#", f"{name}:", f"{name}["
    return (
        [path for path, text in enumerate(texts) if text == name]
        or [path for path, p in enumerate(parsed) if name in (p.sample, p.haplotype, p.whole)]
        or [path for path, text in enumerate(texts) if f"{text}#".startswith(prefixes)]
        or list(graph.paths.own) * (name == RANK_ZERO)
    )


def reference_named(graph: Graph, name: str) -> Reference:
    """The reference that a user's word stands for. A sample stands for its lowest haplotype."""
    if not (chosen := paths_named(graph, name)):
        known = units.first_few(reference_names(graph), 8)
        choices = f"Choose among {known}." if known else "The graph has no paths."
        raise DataError(f"No path or sample is called {name!r}. {choices}")
    names, text, remarks = graph.path_names, graph.paths.names.text, []
    lowest, *others = sorted({names[path].haplotype for path in chosen}, key=haplotype_order)
    if others and all(names[path].sample == name for path in chosen):
        chosen = [path for path in chosen if names[path].haplotype == lowest]
        remarks.append(
            f"{name} has {len(others) + 1} haplotypes, and the reference is {lowest}. "
            f"To choose another, name it: {others[0]}."
        )
    placed: dict[tuple[str, int], int] = {}
    if again := [p for p in chosen if placed.setdefault((names[p].chrom, names[p].start), p) != p]:
        remarks.append(
            f"Paths that start at the same place as an earlier one, left out of the reference: "
            f"{len(again):,}, such as {text(again[0])}."
        )
    if doubtful := [path for path in placed.values() if names[path].is_doubtful]:
        remarks.append(
            f"warning: the range in the name {text(doubtful[0])} does not fit the path's "
            f"{graph.paths.lengths[doubtful[0]]:,} bases, and is taken to count from 0. "
            "If it counts from 1, positions are too high by one."
        )
    return replace(along(graph, list(placed.values())), remarks=remarks)
