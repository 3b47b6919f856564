"""Taking edges or segments out of a graph, and joining the chains that this leaves."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.core.debruijn import chains
from explorer.core.formats.flaws import Flaws
from explorer.core.formats.segments import Links, Segments, segment_graph
from explorer.core.graph import Graph, Paths, SegmentGraph
from explorer.core.kernels import Workers
from explorer.core.memory import require_memory
from explorer.core.positions import step_offsets
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, starts_of

_MEMBERS_NAMED = 6
_BYTES_PER_EDGE, _BYTES_PER_STEP = 130, 60  # at the peak of joining unipaths


class Edit(NamedTuple):
    """A new graph, and for each of its vertices the old ones that it begins and ends with."""

    graph: Graph
    begins: np.ndarray
    ends: np.ndarray
    members: Ragged | None = None  # the old strands that each new one joins, if any has changed

    @classmethod
    def none(cls, graph: Graph) -> "Edit":
        """The edit that changes nothing."""
        same = np.arange(graph.vertex_count, dtype=np.int32)
        return cls(graph, same, same)

    def then(self, later: "Edit") -> "Edit":
        """This edit followed by a later one, as one edit."""
        members = self.members if later.members is None else later.members
        if self.members is not None and later.members is not None:
            parts = self.members.take(later.members.values)
            members = Ragged(parts.values, parts.starts[later.members.starts])
        return Edit(later.graph, self.begins[later.begins], self.ends[later.ends], members)


def compact(graph: Graph, keep: np.ndarray, progress: Progress) -> Edit:
    """Remove the strands that `keep` leaves out, and join the unbranched runs that result.

    `keep` must treat a strand and its mirror alike.
    """
    if isinstance(graph, SegmentGraph):
        return _compact_segments(graph, keep, keep[graph.tail] & keep[graph.head], progress)
    return compact_unipaths(graph, keep, progress)


def remove_strands(graph: Graph, keep: np.ndarray, progress: Progress) -> Edit:
    """As `compact`, but segments are not joined, and so keep their names and tags."""
    if isinstance(graph, SegmentGraph):
        stays = keep[graph.tail] & keep[graph.head]
        return _compact_segments(graph, keep, stays, progress, joining=False)
    return compact_unipaths(graph, keep, progress)


def remove_edges(graph: Graph, edges: np.ndarray, progress: Progress) -> Edit:
    """Remove the edges marked, on both strands. A segment goes with its last way in or out."""
    if not edges.any():
        return Edit.none(graph)
    if not isinstance(graph, SegmentGraph):
        return compact(graph, ~edges, progress)
    is_left = np.zeros(graph.vertex_count, np.bool_)
    is_left[graph.tail[~edges]] = True
    keep = is_left | (graph.out_degree == 0)
    keep &= keep[graph.strand_mirror]
    return _compact_segments(graph, keep, ~edges & keep[graph.tail] & keep[graph.head], progress)


def unbranched_runs(
    tail: np.ndarray, head: np.ndarray, mirror: np.ndarray, progress: Progress
) -> Ragged:
    """The edges of each unipath. A bare cycle keeps one vertex, and that one's mirror."""
    workers = Workers(1, progress)
    runs, cycles = chains.of_edges(tail, head, len(mirror), workers)
    if len(cycles):
        on_cycles = tail[cycles.values]
        cut = np.minimum.reduceat(np.minimum(on_cycles, mirror[on_cycles]), cycles.starts[:-1])
        del runs
        runs, _ = chains.of_edges(tail, head, len(mirror), workers, np.append(cut, mirror[cut]))
    return runs


def compact_unipaths(graph: Graph, keep: np.ndarray, progress: Progress) -> Edit:
    """`compact`, for a graph with its sequence on the edges."""
    letters = len(graph.sequences.values) + len(graph.names.values)
    parts = _BYTES_PER_EDGE * graph.edge_count + _BYTES_PER_STEP * len(graph.paths.steps.values)
    require_memory(letters + parts, "Editing this graph")
    edges, n = np.flatnonzero(keep), graph.vertex_count
    tail, head = graph.tail[edges], graph.head[edges]
    mirror = np.arange(n) if graph.mirror is None else graph.mirror
    runs = unbranched_runs(tail, head, mirror, progress)
    runs = Ragged(edges[runs.values], runs.starts)
    labels = graph.sequences
    first_base, at = np.zeros(len(runs), np.uint8), labels.starts[runs.firsts]
    first_base[at < len(labels.values)] = labels.values[at[at < len(labels.values)]]
    runs = runs.take(np.lexsort((first_base, graph.tail[runs.firsts])))
    firsts, lasts = runs.firsts, runs.lasts

    kept, ends = np.unique([graph.tail[firsts], graph.head[lasts]], return_inverse=True)
    new_tail, new_head = ends.reshape(2, -1).astype(np.int32)
    starting = np.full(graph.edge_count, -1, np.int32)
    starting[firsts] = np.arange(len(firsts))
    length, depth, sequences = joined_runs(
        runs, labels.take(runs.values), graph.length[runs.values], graph.depth[runs.values]
    )
    new_mirror = np.searchsorted(kept, mirror[kept]).astype(np.int32)
    result = replace(
        graph,
        tail=new_tail,
        head=new_head,
        names=graph.names.take(kept),
        sequences=sequences,
        length=length,
        depth=depth,
        mirror=None if graph.mirror is None else new_mirror,
        edge_mirror=None if graph.edge_mirror is None else starting[graph.edge_mirror[lasts]],
        paths=rerouted_paths(graph, keep, starting, runs),
        edge_names=graph.edge_names and graph.edge_names.take(firsts),
    )
    return Edit(result, kept, kept, runs)


def _compact_segments(
    graph: SegmentGraph,
    keep: np.ndarray,
    stays: np.ndarray,
    progress: Progress,
    joining: bool = True,
) -> Edit:
    """`compact`, for a segment graph. `keep` is for the vertices, and `stays` for the links."""
    n = graph.vertex_count
    tail, head, overlap = graph.tail[stays], graph.head[stays], graph.overlap[stays]
    ways = np.bincount(tail, minlength=n)
    joins = (ways[tail] == 1) & (ways[head ^ 1] == 1) & (tail >> 1 != head >> 1) & (overlap >= 0)
    joins &= joining

    def follow() -> tuple[Ragged, Ragged]:
        link = np.full(n, -1, np.int32)
        link[tail[joins]] = head[joins]
        return chains.follow(link, np.flatnonzero(link[np.arange(n) ^ 1] < 0), Workers(1, progress))

    both, cycles = follow()
    if len(cycles):
        cut = np.minimum.reduceat(cycles.values & ~1, cycles.starts[:-1])
        joins &= ~np.isin(head, cut) & ~np.isin(tail ^ 1, cut)
        both, _ = follow()
    shared = np.zeros(n, np.int64)
    shared[head[joins]] = overlap[joins]
    firsts, lasts = both.firsts, both.lasts
    forward = np.flatnonzero(keep[firsts] & (firsts < (lasts ^ 1)))
    runs = both.take(forward)
    members = runs.values
    begins = np.column_stack([firsts[forward], lasts[forward] ^ 1]).ravel()
    starting = np.full(n, -1, np.int32)
    starting[begins] = np.arange(len(begins))
    adds = graph.length[members >> 1] - shared[members]
    is_spelled = graph.sequences.lengths[members >> 1] > 0
    pieces = graph.stretches(members, shared[members], adds * is_spelled)
    length, depth, sequences = joined_runs(runs, pieces, adds, graph.depth[members >> 1])
    links = Links(starting[tail[~joins] ^ 1] ^ 1, starting[head[~joins]], overlap[~joins])
    segments = Segments(_joined_names(graph.names, runs), sequences, length, depth)
    result = segment_graph(segments, links, Flaws(), Progress())
    ends = begins[np.arange(len(begins)) ^ 1] ^ 1
    old_links = graph.links(ends[result.tail], begins[result.head])
    result = replace(
        result,
        paths=rerouted_paths(graph, keep, starting, both),
        link_depth=None if graph.link_depth is None else graph.link_depth[old_links],
        tags=graph.tags and graph.tags.take(np.where(runs.lengths == 1, begins[::2] >> 1, -1)),
        link_notes=graph.link_notes and graph.link_notes.take(old_links),
        marks=graph.marks,
        left_out=graph.left_out,
    )
    run_from = np.zeros(n, np.int32)
    run_from[firsts] = np.arange(len(firsts))
    return Edit(result, begins, ends, both.take(run_from[begins]))


def _joined_names(names: Ragged, runs: Ragged) -> Ragged:
    """Each run's name: its members', as in `7_8_12`, or the first and last of many, `7..95`."""
    joined = np.flatnonzero(runs.lengths > 1)

    def name(run: np.ndarray) -> str:
        shown, mark = (run, "_") if len(run) <= _MEMBERS_NAMED else (run[[0, -1]], "..")
        return mark.join(names.text(v >> 1) for v in shown.tolist())

    rows = runs.firsts >> 1
    rows[joined] = len(names) + np.arange(len(joined))
    new_names = Ragged.from_texts(name(runs[r]) for r in joined.tolist())
    return Ragged.join([names, new_names]).take(rows)


def joined_runs(
    runs: Ragged, pieces: Ragged, length: np.ndarray, depth: np.ndarray
) -> tuple[np.ndarray, np.ndarray, Ragged]:
    """Length, mean depth and bases of each run of pieces; no bases if any piece lacks its own."""
    weight = np.maximum(length, 1)
    total, spelled, weighted, weights = (
        np.add.reduceat(values, runs.starts[:-1])
        for values in (length, pieces.lengths, depth * weight, weight)
    )
    mean, is_spelled = weighted / weights, spelled == total
    if not is_spelled.all():
        pieces = pieces.take(np.flatnonzero(np.repeat(is_spelled, runs.lengths)))
    return total, mean.astype(np.float32), Ragged(pieces.values, starts_of(total * is_spelled))


def rerouted_paths(graph: Graph, keep: np.ndarray, starting: np.ndarray, runs: Ragged) -> Paths:
    """The paths in the new graph. One that takes only some of a joined strand breaks there."""
    paths, steps = graph.paths, graph.paths.steps.values
    size, following = np.zeros(len(keep), np.int64), np.full(len(keep), -1)
    size[runs.firsts] = runs.lengths
    following[runs.values[:-1]] = runs.values[1:]
    is_gone = (steps < 0) | ~keep[steps]
    end = np.arange(len(steps)) + size[steps] - 1
    is_whole = ~is_gone & (end < np.repeat(paths.steps.starts[1:], paths.steps.lengths))
    strays = starts_of((following[steps[:-1]] != steps[1:]) | is_gone[1:])[: len(steps)]
    is_whole[is_whole] = strays[end[is_whole]] == strays[is_whole]
    shown = is_gone | (size[steps] > 0)
    new = np.where(is_whole, starting[steps], -1).astype(np.int32)[shown]
    new_steps = Ragged(new, starts_of(shown)[paths.steps.starts])
    return replace(paths, steps=new_steps, offsets=step_offsets(graph)[shown])
