"""The names and bases of chosen sequences, and of the walk that they may form."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.maps.choosing import joins_from, mask_of
from explorer.core.progress import Progress
from explorer.core.ragged import group

_STEPS_NAMED = 30


class Walk(NamedTuple):
    """Strands in order, with each one's overlap with the next. A circle has one for its last."""

    strands: np.ndarray
    overlaps: np.ndarray

    @property
    def is_circular(self) -> bool:
        """Whether its last strand leads back to its first."""
        return len(self.overlaps) == len(self.strands)

    def length(self, graph: Graph) -> int:
        """The bases that it spells."""
        return int((graph.lengths_of(self.strands) + graph.lead).sum() - self.overlaps.sum())


def names_of(graph: Graph, strands: np.ndarray) -> list[str]:
    """The strands' names, with a sign only on the reverse ones."""
    return [name.removesuffix("+") for name in graph.strand_names(strands).texts()]


def forwards(graph: Graph, strands: np.ndarray) -> np.ndarray:
    """For each strand, that strand of its sequence whose name has no minus."""
    if not graph.edge_names:  # the first strand of each is then the plus one
        return np.minimum(strands, graph.strand_mirror[strands])
    names = graph.strand_names(strands)
    text = np.append(names.values, 0)
    is_minus = (text[names.starts[1:] - 1] == ord("-")) | (
        (text[names.starts[:-1]] == ord("-")) & (text[names.starts[1:] - 1] != ord("+"))
    )
    return np.where(is_minus, graph.strand_mirror[strands], strands)


def require_bases(graph: Graph, strands: np.ndarray) -> None:
    """Raise a `DataError` unless the bases of all these strands are known."""
    rows = graph.rows_of(strands)
    starts = graph.sequences.starts
    if len(unknown := strands[starts[rows + 1] - starts[rows] < graph.length[rows]]):
        more = f" and {len(unknown) - 1:,} more" * (len(unknown) > 1)
        raise DataError(
            f"The graph has no bases for {names_of(graph, unknown[:1])[0]}{more}. "
            "If another file has them, add it with File ▸ Add."
        )


def records(graph: Graph, strands: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """The FASTA header and the bases of each strand."""
    require_bases(graph, strands)
    depths = graph.depths_of(strands).tolist()
    for strand, name, depth in zip(strands.tolist(), names_of(graph, strands), depths, strict=True):
        bases = graph.contig(strand)
        yield f"{name} length={len(bases)}" + f" depth={depth:.6g}" * (not np.isnan(depth)), bases


def walk_through(graph: Graph, strands: np.ndarray, progress: Progress) -> Walk | None:
    """The walk that takes each of these sequences once; None if there is none, or a choice.

    At a fork it takes the one branch that nothing else can still lead to, so that an insertion
    is taken rather than the link that skips it.
    """
    mirror, is_chosen = graph.strand_mirror, mask_of(graph, strands)
    both = np.flatnonzero(is_chosen)
    joins = joins_from(graph, both)
    inner = np.flatnonzero(is_chosen[joins.after])
    before, after = (np.searchsorted(both, ends[inner]) for ends in joins[:2])
    twin, overlap = np.searchsorted(both, mirror[both]), joins.overlap[inner]
    leaving, is_onward = group(before, len(both)), (before != after) & (before != twin[after])
    ways_in = np.bincount(after[is_onward], minlength=len(both))
    starts = np.flatnonzero(ways_in == 0)
    if len(starts) > 2:
        return None

    def follow(step: int) -> Walk | None:
        steps, taken, waiting = [step], [], ways_in.copy()
        is_left = np.ones(len(both), np.bool_)
        while len(steps) < len(strands):
            progress.check()
            is_left[step] = is_left[twin[step]] = False
            ways = leaving[step][is_left[after[leaving[step]]]]
            waiting[after[ways]] -= 1
            ways = ways if len(ways) == 1 else ways[waiting[after[ways]] == 0]
            if len(ways) != 1:
                return None
            taken.append(ways[0])
            steps.append(step := after[ways[0]])
        taken += leaving[step][after[leaving[step]] == steps[0]][:1].tolist()
        return Walk(both[steps], overlap[np.array(taken, np.int64)])

    first = np.searchsorted(both, strands[:1])
    walks = filter(None, map(follow, (starts if len(starts) else first).tolist()))
    if (walk := next(walks, None)) and strands[0] not in walk.strands:  # read it as it was chosen
        ends = len(walk.strands) - 1
        overlaps = np.append(walk.overlaps[:ends][::-1], walk.overlaps[ends:])
        return Walk(mirror[walk.strands[::-1]], overlaps)
    return walk


def walk_record(graph: Graph, walk: Walk) -> tuple[str, np.ndarray]:
    """The FASTA header and the bases of a walk, with each overlap once and a gap as N."""
    require_bases(graph, walk.strands)
    rest, skipped = walk.strands[1:], walk.overlaps[: len(walk.strands) - 1] - graph.lead
    added = graph.stretches(rest, skipped, graph.lengths_of(rest) - skipped).values
    gap = np.full(max(-walk.overlaps[-1], 0) if walk.is_circular else 0, ord("N"), np.uint8)
    bases = np.concatenate([graph.contig(walk.strands[0]), added, gap])[: walk.length(graph)]
    steps = ",".join(graph.strand_names(walk.strands[:_STEPS_NAMED]).texts())
    more = f",... ({units.plural(len(walk.strands), 'step')})" * (len(rest) >= _STEPS_NAMED)
    shape = " circular=true" * walk.is_circular
    return f"walk length={len(bases)}{shape} steps={steps}{more}", bases
