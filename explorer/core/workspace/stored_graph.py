"""Graphs as a project file holds them. Kernels trust a graph's indices, so reading checks all."""

from dataclasses import replace
from typing import Any

import numpy as np

from explorer.core.debruijn.mapping import PLACE, START
from explorer.core.graph import Graph, Mark, Paths, SegmentGraph, UnipathGraph
from explorer.core.kernels import spans
from explorer.core.options import MAX_K, MIN_K, ORIENTATIONS
from explorer.core.paired.genome_pairs import GenomePairs
from explorer.core.paired.gluing import LEFT, LENGTH, RIGHT
from explorer.core.paired.graph import PairedGraph, Pairing, Projection
from explorer.core.paired.library import Library
from explorer.core.paired.read_pairs import ReadPairs, narrowed
from explorer.core.paired.runs import PAIR
from explorer.core.positions import step_offsets
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.workspace.archive import Archive, require

Entry = dict[str, Any]
_BASES_AT_ONCE = 1 << 24
_HUGE = 2**53  # lengths below this cannot overflow in the sums that are taken of them


def _fields(thing: object, names: str) -> Entry:
    return {name: getattr(thing, name) for name in names.split()}


def graph_entry(graph: Graph) -> Entry:
    """A graph's fields, as `write_archive` takes them."""
    entry = _fields(graph, "tail head names sequences length depth mirror edge_mirror left_out")
    entry["paths"] = _fields(graph.paths, "names steps lengths circles offsets samples reads own")
    if isinstance(graph, SegmentGraph):
        return (
            {"type": "segments"}
            | entry
            | _fields(graph, "overlap link_depth tags link_notes marks")
        )
    return {"type": "unipaths"} | entry | _fields(graph, "k edge_names")


def pairing_entry(pairing: Pairing) -> Entry:
    """A paired graph and its library, as `write_archive` takes them."""
    graph = pairing.graph
    return {
        "graph": graph_entry(graph),
        "mates": graph.mates and graph.mates.values,
        "projection": _fields(graph.projection, "plain_edges offset length by_plain_edge"),
        "library": _fields(pairing.library, "orientation distance delta read_length observed"),
        "support": pairing.support,
        "filled": pairing.is_filled,
    }


def read_graph(archive: Archive, entry: Entry) -> Graph:
    """The graph that `graph_entry` stored, checked."""
    require(entry["type"] in ("segments", "unipaths"), "a graph is of an unknown type")
    if entry["type"] == "unipaths":
        return _checked(UnipathGraph(**_unipath_fields(archive, entry)))
    fields = _common_fields(archive, entry, True)
    edges, segments = len(fields["tail"]), len(fields["names"])
    graph = SegmentGraph(
        **fields,
        overlap=archive.array(entry["overlap"], np.int64, edges, _HUGE, -_HUGE),
        link_depth=entry["link_depth"] and archive.array(entry["link_depth"], np.float32, edges),
        tags=entry["tags"] and archive.ragged(entry["tags"], count=segments),
        link_notes=entry["link_notes"] and archive.ragged(entry["link_notes"], count=edges),
        marks={name: Mark(*map(str, mark)) for name, mark in entry["marks"].items()},
    )
    is_paired_up = np.array_equal(fields["mirror"], np.arange(2 * segments) ^ 1)
    require(is_paired_up, "a graph's strands do not match")
    is_sorted = (np.diff(graph.tail) > 0) | (np.diff(graph.head) > 0)
    require(is_sorted.all(), "a graph's links are out of order")
    _checked(graph)
    assert graph.edge_mirror is not None
    fits = (graph.overlap <= graph.length[graph.tail >> 1]) & (
        graph.overlap == graph.overlap[graph.edge_mirror]
    )
    require(fits.all(), "an overlap does not fit its segments")
    return graph


def measured_paths(graph: Graph, is_circular: bool) -> Paths:
    """The graph's paths with the lengths that version 1 did not store."""
    paths, lengths = graph.paths, graph.paths.lengths.copy()
    size, path = (
        graph.lengths_of(paths.steps.values),
        np.repeat(np.arange(len(paths)), paths.steps.lengths),
    )
    if not is_circular:
        np.maximum.at(lengths, path, step_offsets(graph) + size)
        return replace(paths, lengths=lengths)
    np.add.at(lengths, path, size)
    circles = lengths.copy()
    circles[path[paths.steps.values < 0]] = 0  # what is missing has no known length
    return replace(paths, lengths=lengths, circles=circles)


def _common_fields(archive: Archive, entry: Entry, is_segments: bool) -> Entry:
    names = archive.ragged(entry["names"])
    vertices = len(names) * (1 + is_segments)
    tail = archive.array(entry["tail"], np.int32, None, vertices)
    edges = len(tail)
    rows, parts = (len(names), vertices) if is_segments else (edges, edges)
    stored = entry["paths"]
    path_names = archive.ragged(stored["names"])
    steps = archive.ragged(stored["steps"], np.int32, len(path_names), parts, -1)
    offsets = stored["offsets"] and archive.array(
        stored["offsets"], np.int64, len(steps.values), _HUGE, -_HUGE
    )
    require(stored["samples"] in range(len(path_names) + 1), "there are more samples than paths")
    require(is_segments or offsets is not None or not len(steps.values), "paths lack offsets")
    own = tuple(map(int, stored.get("own", ())))
    require(all(0 <= path < len(path_names) for path in own), "its own reference is no path")
    lengths = circles = np.zeros(len(path_names), np.int64)
    if archive.version > 1:
        lengths, circles = (
            archive.array(stored[name], np.int64, len(path_names), _HUGE, -_HUGE)
            for name in ("lengths", "circles")
        )
    return {
        "tail": tail,
        "head": archive.array(entry["head"], np.int32, edges, vertices),
        "names": names,
        "sequences": archive.ragged(entry["sequences"], count=rows),
        "length": archive.array(entry["length"], np.int64, rows, _HUGE),
        "depth": archive.array(entry["depth"], np.float32, rows),
        "mirror": entry["mirror"] and archive.array(entry["mirror"], np.int32, vertices, vertices),
        "edge_mirror": entry["edge_mirror"]
        and archive.array(entry["edge_mirror"], np.int32, edges, edges),
        "paths": Paths(
            path_names,
            steps,
            lengths,
            circles,
            offsets,
            int(stored["samples"]),
            int(stored.get("reads", 0)),
            own,
        ),
        "left_out": {kind: int(count) for kind, count in entry["left_out"].items()},
    }


def _unipath_fields(archive: Archive, entry: Entry) -> Entry:
    fields, k = _common_fields(archive, entry, False), entry["k"]
    require(k is None or (type(k) is int and k >= MIN_K), "k is out of range")
    require(not k or (fields["names"].lengths >= k - 1).all(), "a vertex is shorter than k - 1")
    names = entry["edge_names"] and archive.ragged(entry["edge_names"], count=len(fields["tail"]))
    return fields | {"k": k, "edge_names": names}


def _checked(graph: Graph) -> Any:
    require((np.diff(graph.tail) >= 0).all(), "a graph's edges are out of order")
    spelled, bases = graph.sequences.lengths, graph.sequences.values
    require(((spelled == 0) | (spelled == graph.length)).all(), "a length is not its sequence's")
    require(
        not len(bases) or ord("A") <= bases.min() <= bases.max() <= ord("Z"), "a base is no letter"
    )
    mirror, twin = graph.mirror, graph.edge_mirror
    require((mirror is None) == (twin is None), "a graph's strands do not match")
    if mirror is not None and twin is not None:
        matches = (
            np.array_equal(mirror[mirror], np.arange(len(mirror)))
            and np.array_equal(twin[twin], np.arange(len(twin)))
            and np.array_equal(graph.tail[twin], mirror[graph.head])
        )
        require(matches, "a graph's strands do not match")
    return graph


def require_de_bruijn(graph: Graph, progress: Progress) -> None:
    """Check that a graph is a de Bruijn graph over ACGT, as the k-mer index assumes."""
    size = (graph.k or 0) - 1
    is_shaped = MIN_K <= size + 1 <= MAX_K and (graph.names.lengths == size).all()
    is_spelled = graph.length.all() and np.array_equal(graph.sequences.lengths, graph.length)
    require(is_shaped and is_spelled, "the graph's vertices and labels do not fit its k")
    for text in (graph.names.values, graph.sequences.values):
        for start, stop in spans(len(text), _BASES_AT_ONCE):
            progress.report("Checking the project", start / len(text))
            others = text[start:stop].tobytes().translate(None, b"ACGT")
            require(not others, "the graph has letters other than ACGT")
    names, labels = graph.names, graph.sequences
    for start, stop in spans(graph.edge_count, _BASES_AT_ONCE // MAX_K):
        progress.check()
        own, tails = np.minimum(graph.length[start:stop], size), graph.tail[start:stop]
        ends = Ragged.side_by_side([
            Ragged.from_slices(names.values, names.starts[tails] + own, size - own),
            Ragged.from_slices(labels.values, labels.starts[start + 1 : stop + 1] - own, own),
        ])  # fmt: skip
        is_joined = np.array_equal(ends.values, names.take(graph.head[start:stop]).values)
        require(is_joined, "a label does not lead to its vertex")


def read_pairing(archive: Archive, entry: Entry, plain: Graph) -> Pairing:
    """The pairing that `pairing_entry` stored, checked against its plain graph."""
    require(plain.k, "pairs lie on a graph without k")
    stored, fields = entry["library"], _unipath_fields(archive, entry["graph"])
    require(stored["orientation"] in (None, *ORIENTATIONS), "the orientation is unknown")
    sizes = (int(stored[name]) for name in ("distance", "delta", "read_length"))
    library = Library(stored["orientation"], *sizes, archive.array(stored["observed"], np.int64))  # type: ignore[arg-type, call-arg]
    labels = fields["sequences"]
    is_like_plain = fields["k"] == plain.k and fields["mirror"] is None and not fields["paths"]
    is_spelled = all(
        np.array_equal(s.lengths, n)
        for s, n in ((labels, fields["length"]), (plain.sequences, plain.length))
    )
    require(is_like_plain and is_spelled, "the paired graph does not fit the plain one")
    graph = PairedGraph(
        **fields,
        plain=plain,
        distance=library.distance,
        delta=library.delta,
        mates=Ragged(
            archive.array(entry["mates"], np.uint8, len(labels.values), 128), labels.starts
        ),
        projection=_projection(archive, entry["projection"], plain, fields["length"]),
    )
    support = archive.array(entry["support"], np.int64, plain.edge_count)
    is_filled = entry["filled"] if "filled" in entry else entry["pieces"] is None
    return Pairing(_checked(graph), library, support, bool(is_filled), None)


def _projection(archive: Archive, entry: Entry, plain: Graph, lengths: np.ndarray) -> Projection:
    edges = archive.ragged(entry["plain_edges"], np.int64, len(lengths), plain.edge_count)
    count = len(edges.values)
    offset, length = (archive.array(entry[n], np.int64, count, _HUGE) for n in ("offset", "length"))
    on_edge = archive.ragged(entry["by_plain_edge"], np.int64, plain.edge_count, count)
    fits = (
        count
        and edges.lengths.all()
        and (offset + length <= plain.length[edges.values]).all()
        and np.array_equal(np.add.reduceat(length, edges.starts[:-1]), lengths)
        and np.array_equal(edges.values[on_edge.values], on_edge.row_of(np.arange(count)))
    )
    require(fits, "the paired graph does not lie on the plain one")
    return Projection(edges, offset, length, on_edge)


def source_entry(pairs: ReadPairs | GenomePairs) -> Entry:
    """What a pairing was made from, as `write_archive` takes it."""
    entry = {"runs": pairs.runs.ravel()}
    if isinstance(pairs, ReadPairs):
        return entry | _fields(pairs, "count")
    distances = [pairs.distances[0], pairs.distances[-1]]
    return entry | _fields(pairs, "bounds circular") | {"distances": distances}


def read_source(archive: Archive, entry: Entry, pairing: Pairing) -> ReadPairs | GenomePairs:
    """The pairs that `source_entry` stored, checked against the graph that they lie on."""
    plain, library = pairing.graph.plain, pairing.library
    runs = archive.array(entry["runs"], np.int64, None, _HUGE)
    runs = runs.reshape(-1, PAIR + 1 if library.orientation else LENGTH + 1)
    for side in (LEFT, RIGHT) if library.orientation else (PLACE,):
        edge = np.minimum(plain.sequences.row_of(runs[:, side]), plain.edge_count - 1)
        fits = runs[:, side] + runs[:, LENGTH] <= plain.sequences.starts[edge + 1]
        require(fits.all() and runs[:, LENGTH].all(), "a pair lies off the graph")
    if library.orientation:
        return ReadPairs(
            narrowed(runs), int(entry["count"]), library.orientation, library.read_length
        )
    bounds = archive.array(entry["bounds"], np.int64, None, _HUGE)
    marks = np.concatenate(
        [bounds[:1], np.cumsum(runs[:, [START, LENGTH]], 1).ravel(), bounds[-1:]]
    )
    is_sorted = len(bounds) > 1 and min(np.diff(marks).min(), np.diff(bounds).min()) >= 0
    least, most = map(int, entry["distances"])
    is_near = 0 < least <= most <= min(library.distance + library.delta, bounds[-1])
    require(is_sorted and is_near, "the genomes' pairs are out of order")
    return GenomePairs(runs, bounds, bool(entry["circular"]), range(least, most + 1))
