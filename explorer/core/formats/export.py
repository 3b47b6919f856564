"""Graphs and sequences as GFA and FASTA, line by line."""

from collections.abc import Iterable, Iterator

import numpy as np

from explorer.core.graph import Graph, SegmentGraph, UnipathGraph


def fasta_lines(records: Iterable[tuple[str, np.ndarray]]) -> Iterator[bytes]:
    for header, bases in records:
        yield b">%s\n%s\n" % (header.encode(), bases.tobytes())


def gfa_lines(graph: Graph) -> Iterator[bytes]:
    yield b"H\tVN:Z:1.0\n"
    if isinstance(graph, UnipathGraph):
        yield from _unipaths_as_segments(graph)
    elif isinstance(graph, SegmentGraph):
        yield from _segments(graph)


def _segment_line(name: bytes, bases: np.ndarray, length: int, depth: float) -> bytes:
    tag = b"" if np.isnan(depth) else b"\tDP:f:%.7g" % depth
    return b"S\t%s\t%s\tLN:i:%d%s\n" % (name, bases.tobytes() or b"*", length, tag)


def _link_line(tail: str, head: str, overlap: int) -> bytes:
    """GFA has no link across a gap, so the gap's length goes in a tag."""
    cigar = f"{overlap}M" if overlap >= 0 else f"0M\tgp:i:{-overlap}"
    return f"L\t{tail[:-1]}\t{tail[-1]}\t{head[:-1]}\t{head[-1]}\t{cigar}\n".encode()


def _unipaths_as_segments(graph: UnipathGraph) -> Iterator[bytes]:
    """Each unipath is a segment, linked to all that leave its head."""
    edges = graph.one_strand().tolist()
    names = [""] * graph.edge_count
    mirror = graph.edge_mirror
    for number, edge in enumerate(edges, 1):
        if mirror is not None:
            names[mirror[edge]] = f"{number}-"
        names[edge] = f"{number}+"
        bases = graph.contig(edge)
        yield _segment_line(
            b"%d" % number, bases, len(bases) or graph.length[edge], graph.depth[edge]
        )
    for edge in range(graph.edge_count):
        for after in graph.out_edges(graph.head[edge]):
            # A palindrome has only a + name, so its links are not each other's twins.
            if (
                mirror is None
                or edge <= mirror[after]
                or edge == mirror[edge]
                or after == mirror[after]
            ):
                yield _link_line(names[edge], names[after], graph.k - 1 if graph.k else 0)


def _segments(graph: SegmentGraph) -> Iterator[bytes]:
    for s in range(len(graph.names)):
        name = graph.names.text(s).encode()
        yield _segment_line(name, graph.sequences[s], graph.length[s], graph.depth[s])
    for edge in graph.one_strand():
        tail, head = graph.vertex_name(graph.tail[edge]), graph.vertex_name(graph.head[edge])
        yield _link_line(tail, head, graph.overlap[edge])
    for path in range(len(graph.paths)):
        steps = ",".join(graph.vertex_name(v) if v >= 0 else ";" for v in graph.paths.steps[path])
        steps = ";".join(part.strip(",") for part in steps.split(";") if part.strip(","))
        if steps:
            yield f"P\t{graph.paths.names.text(path)}\t{steps}\t*\n".encode()
