"""GBZ, the binary form of pangenomes: a GBWT of paths, and the bases of the nodes that they visit.

A long segment of the GFA is cut into nodes. Where the file has a *translation*, they are joined
again under the segment's name.
"""

from dataclasses import replace

import numpy as np

from explorer.core import dna, units
from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.gbwt import Gbwt, PathLabel, follow_paths, read_gbwt
from explorer.core.formats.names import index_names
from explorer.core.formats.paths import ListedPaths, follow, ring_lengths, with_own_paths
from explorer.core.formats.segments import Links, Segments, segment_graph
from explorer.core.formats.simple_sds import Structures
from explorer.core.formats.source import Source
from explorer.core.graph import SegmentGraph
from explorer.core.memory import free_memory
from explorer.core.path_names import parse_name, walk_name
from explorer.core.positions import with_own_reference
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged

_TAG, _GRAPH_TAG = int.from_bytes(b"GBZ ", "little"), 0x6B3764AF
_HAS_TRANSLATION, _SIMPLE_SDS = 1, 2
_COMPRESSED_FROM = 4  # the graph's version
_GENERIC = "_gbwt_ref"  # the sample of the paths that were P lines
_MEMORY_PER_BYTE = 2  # of the file
_MEMORY_PER_LINK = 60  # of each strand, at the peak of joining them
_MEMORY_PER_STEP = 24  # with what positions and crossings later add


def read(source: Source, flaws: Flaws, progress: Progress) -> SegmentGraph:
    """The graph of a GBZ file, with all its paths; or with the reference's, if no more fit."""
    file = Structures(source, _bytes_of(source, progress), progress)
    file.version(_TAG, range(1, 4))
    file.number()
    file.tags()
    gbwt = read_gbwt(file, progress)
    progress.report("Reading sequences")
    bases, names, firsts = _nodes(file, gbwt)
    graph, step_of = _graph(file, gbwt, bases, (names, firsts), flaws, progress)

    file.part = "paths"
    references = gbwt.tags.get("reference_samples", "").split()
    paths, total = list(range(gbwt.path_count)), int(graph.depth.sum(dtype=np.float64) * 1.001)
    if total > (room := free_memory() // _MEMORY_PER_STEP):
        kept = {_GENERIC, *references}
        paths = [path for path, label in enumerate(gbwt.labels) if label.sample in kept]
        flaws.add(Flaw.PATHS_LEFT_OUT, gbwt.path_count - len(paths))
    steps = follow_paths(gbwt.records, paths, step_of, min(total, room), progress)
    if steps is None:
        file.require(total > room, "the steps do not add up")
        raise source.error(
            "not even the reference's paths fit in the memory that is free. Use a larger machine, "
            "or one chromosome's graph."
        )
    listed = ListedPaths(
        Ragged.blank(len(paths)), steps, 0 * steps.starts, Ragged.blank(len(paths))
    )
    _, followed = follow(graph, listed, flaws, progress)
    texts = [
        _path_name(gbwt.labels[path], length) if gbwt.labels else str(path)
        for path, length in zip(paths, followed.lengths.tolist(), strict=True)
    ]
    circles = ring_lengths(graph, followed)
    for ring in np.flatnonzero(circles).tolist():
        circles[ring] *= parse_name(texts[ring]).start == 0
    graph = with_own_paths(
        graph, replace(followed, names=Ragged.from_texts(texts), circles=circles)
    )
    return replace(graph, paths=with_own_reference(graph, references))


def _bytes_of(source: Source, progress: Progress) -> np.ndarray:
    data, room = bytearray(), free_memory() // _MEMORY_PER_BYTE
    for block in source.blocks():
        progress.report("Reading", source.fraction)
        data += block
        if len(data) > room * max(source.fraction or 1, 0.01):
            raise source.error(
                f"too large for the memory that is free, which has room for a GBZ of "
                f"{units.memory(room)} at most. Use a larger machine, or one chromosome's graph."
            )
    return np.frombuffer(data, np.uint8)


def _nodes(file: Structures, gbwt: Gbwt) -> tuple[Ragged, Ragged, np.ndarray]:
    """The nodes' bases; and any segments' names, with the row of each one's first node."""
    file.part = "sequences"
    version = file.version(_GRAPH_TAG, range(3, 5))
    _, flags = file.elements(2).tolist()
    file.require(flags & ~_HAS_TRANSLATION == _SIMPLE_SDS, "the flags are wrong")
    bases = file.strings(version >= _COMPRESSED_FROM)
    file.require(2 * len(bases) + 1 == len(gbwt.records.visits), "some nodes have none")
    letters = dna.UPPER[bases.values]
    is_letters = letters.min(initial=ord("A")) >= ord("A") and letters.max(initial=0) <= ord("Z")
    file.require(is_letters, "a base is not a letter")

    file.part = "names of segments"
    names, (firsts, end) = file.strings(), file.sparse()
    file.require(len(names) == len(firsts) and file.is_at_end, "the sizes disagree")
    file.require(bool(names) == bool(flags & _HAS_TRANSLATION), "the flags are wrong")
    is_rising = (np.diff(np.append(firsts, end)) > 0).all()
    is_over_all = not names or firsts[0] <= gbwt.first_node <= end - len(bases)
    file.require(is_rising and is_over_all, "the nodes are not those of the graph")
    file.require(names.values.min(initial=32) >= 32, "a name is not text")
    return Ragged(letters, bases.starts), names, firsts - gbwt.first_node


def _graph(
    file: Structures,
    gbwt: Gbwt,
    bases: Ragged,
    translation: tuple[Ragged, np.ndarray],
    flaws: Flaws,
    progress: Progress,
) -> tuple[SegmentGraph, np.ndarray]:
    """The graph, with all paths' visits as its depth; and the step that each record starts."""
    records, (names, firsts) = gbwt.records, translation
    file.part = "links"
    file.require_memory(_MEMORY_PER_LINK * len(records.link_target))
    visits, is_used = records.visits[1::2], records.link_uses > 0
    sources = np.repeat(np.arange(len(records.visits), dtype=np.int32), np.diff(records.first_link))
    tails, heads, uses = sources[is_used], records.link_target[is_used], records.link_uses[is_used]

    def joined(first: np.ndarray, last: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By record: the vertex that a walk enters there, and the one that it leaves; or -1."""
        entered, left = np.full((2, len(records.visits)), -1, np.int32)
        forward = 2 * np.arange(len(first))
        entered[2 * first + 1] = left[2 * last + 1] = forward
        entered[2 * last + 2] = left[2 * first + 2] = forward + 1
        return entered, left

    if names:
        bounds = np.append(firsts, len(bases)).clip(0, len(bases))
        present = np.flatnonzero((np.diff(bounds) > 0) & (np.append(visits, 0)[bounds[:-1]] > 0))
        names, first, last = names.take(present), bounds[present], bounds[present + 1] - 1
        entered, left = joined(first, last)
        is_inner = (left[tails] < 0) & (tails > 0)
        is_onward = heads == tails + np.where(tails % 2, 2, -2)
        is_entry = (entered[heads] >= 0) | (heads == 0)
        is_whole = np.where(is_inner, is_onward & ~is_entry, is_entry).all()
        if not (is_whole and present.size):
            flaws.add(Flaw.SPLIT_SEGMENTS, len(translation[0]))
            names = Ragged.blank(0)
        else:
            file.part = "names of segments"
            is_first = index_names(names)[1] == np.arange(len(names))
            file.require(is_first.all() and names.lengths.all(), "a name is empty or repeated")
    if not names:
        first = last = np.flatnonzero(visits)
        names = Ragged.from_numbers(first + gbwt.first_node)
        entered, left = joined(first, last)

    length = bases.starts[last + 1] - bases.starts[first]
    sequences = Ragged.from_slices(bases.values, bases.starts[first], length)
    is_link = (left[tails] >= 0) & (entered[heads] >= 0)
    tails, heads, uses = left[tails[is_link]], entered[heads[is_link]], uses[is_link]
    is_first = tails <= heads ^ 1  # of a link and its twin
    links = Links(tails[is_first], heads[is_first], np.zeros(is_first.sum(), np.int64))
    segments = Segments(names, sequences, length, visits[first].astype(np.float32))
    graph = segment_graph(segments, links, flaws, progress)
    edges, link_depth = graph.links(tails, heads), np.zeros(graph.edge_count, np.float32)
    link_depth[edges] = uses / np.where(tails == heads ^ 1, 2, 1)
    is_paired = (
        len(edges) == graph.edge_count and (link_depth == link_depth[graph.edge_mirror]).all()
    )
    file.part = "links"
    file.require(is_paired and edges.min(initial=0) >= 0, "the two strands disagree")
    return replace(graph, link_depth=link_depth), entered


def _path_name(label: PathLabel, length: int) -> str:
    """The name of the P or W line that the path would be."""
    sample, contig, haplotype, start = label
    if sample == _GENERIC:
        return f"{contig}[{start}]" if start else contig
    return walk_name([sample, str(haplotype), contig, str(start), str(start + length)], length)
