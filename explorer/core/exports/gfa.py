"""A graph, or some of its edges, as GFA 1.0 with the names, tags and paths that it came with."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from explorer.core.formats.gfa_scan import DEPTH_TAGS
from explorer.core.graph import Graph, SegmentGraph
from explorer.core.memory import require_memory
from explorer.core.positions import along, link_overlaps
from explorer.core.ragged import Ragged, distinct, runs_of

_BYTES_PER_EDGE = 250  # for its name
_TAG = re.compile(
    r"[A-Za-z][A-Za-z0-9]:(A:[!-~]|i:[-+]?\d+|f:[-+]?\d*\.?\d+([eE][-+]?\d+)?|[ZJHB]:[ -~]+)"
)
_CIGAR = re.compile(r"\*|(\d+[MIDNSHPX=])+")
# A P line could not tell where a name ends that has a comma after a sign.
_BAD_IN_NAME = re.compile(r"\s|(?<=[+-])[,;]")


def gfa_lines(graph: Graph, edges: np.ndarray | None = None) -> Iterator[bytes]:
    """The graph as GFA lines; or only these edges and their mirrors, with the paths cut to them."""
    is_chosen = np.full(graph.edge_count, edges is None)
    if edges is not None:
        is_chosen[edges] = True
        is_chosen = graph.on_both_strands(is_chosen)
    return _lines(graph, is_chosen, edges, None)


def subgraph_lines(graph: Graph, strands: np.ndarray) -> Iterator[bytes]:
    """These sequences and the links between them as GFA lines, with the paths cut to them."""
    is_in = np.zeros(len(graph.strand_mirror) + 1, np.bool_)
    is_in[strands] = is_in[graph.strand_mirror[strands]] = is_in[-1] = True  # -1 is a junction
    added = graph.added_strands(np.arange(graph.edge_count))
    return _lines(graph, is_in[added] & is_in[graph.vertex_strands(graph.tail)], None, strands)


def _lines(
    graph: Graph, is_chosen: np.ndarray, edges: np.ndarray | None, strands: np.ndarray | None
) -> Iterator[bytes]:
    is_whole = edges is None and strands is None
    names: dict[int, str] = {}  # of the strands that are written, with their signs
    if isinstance(graph, SegmentGraph):
        strands = graph.tail[is_chosen] if strands is None else strands
        segments = np.arange(len(graph.names)) if is_whole else distinct(strands >> 1)
        lines = _segments(graph, is_chosen, segments, names)
    elif graph.edge_names or len(graph.sequences.values) or (graph.length != 1).any():
        lines = _unipaths(graph, is_chosen, edges, names)
    else:
        lines = _vertices(graph, is_chosen)
    yield b"H\tVN:Z:1.0\n"
    yield from (f"{line}\n".encode() for line in lines)
    yield from (f"{line}\n".encode() for line in _paths(graph, is_chosen, names, is_whole))


def distinct_names(names: list[str], forbidden: re.Pattern[str] = _BAD_IN_NAME) -> list[str]:
    """The names with `_` for what is forbidden, and a number added where two would be the same.

    The first of a name that needs no change keeps it.
    """
    result = [forbidden.sub("_", name) for name in names]
    taken, kept, number = set(result), set[str](), 1
    if len(taken) == len(result):
        return result
    for i in sorted(range(len(names)), key=lambda i: result[i] != names[i]):
        stem = result[i]
        while result[i] in (kept if result[i] == stem else taken):
            number += 1
            result[i] = f"{stem}_{number}"
        kept.add(result[i])
    return result


def _valid_tags(text: str) -> dict[str, str]:
    """The well-formed tags by name, as other programs refuse a malformed or repeated one."""
    tags = re.split(r"\s*\t\s*| +(?=\w\w:\w:)", text.strip()) if text else []
    return {tag[:2]: _whole_count(tag) for tag in tags if _TAG.fullmatch(tag)}


def _whole_count(tag: str) -> str:
    """The tag, with a count rounded: the standard has integers, but MBG writes fractions."""
    is_count = tag.startswith(("RC:f:", "FC:f:", "KC:f:"))
    return f"{tag[:2]}:i:{float(tag[5:]):.0f}" if is_count else tag


def _segment_line(name: str, bases: np.ndarray, length: int, depth: float, own: str = "") -> str:
    tags = _valid_tags(own) | {"LN": f"LN:i:{length}"}
    if not np.isnan(depth) and tags.keys().isdisjoint(DEPTH_TAGS):
        tags["DP"] = f"DP:f:{depth:.7g}"
    return "\t".join(["S", name, bases.tobytes().decode() or "*", *tags.values()])


def _link_line(tail: str, head: str, overlap: int, own: str = "") -> str:
    """An L line. GFA has no link across a gap, so a gap's length goes in a tag."""
    cigar, _, tags = own.partition("\t")
    spans = (sum(map(int, re.findall(rf"(\d{{1,15}})[M=X{side}]", cigar))) for side in ("DN", "IS"))
    if not _CIGAR.fullmatch(cigar) or min(spans) != max(overlap, 0):  # its twin's may have won
        cigar = f"{max(overlap, 0)}M"
    gap = {"gp": f"gp:i:{-overlap}"} if overlap < 0 else {}
    ends = tail[:-1], tail[-1], head[:-1], head[-1]
    return "\t".join(["L", *ends, cigar, *(gap | _valid_tags(tags) | gap).values()])


def _segments(
    graph: SegmentGraph, is_chosen: np.ndarray, segments: np.ndarray, names: dict[int, str]
) -> Iterator[str]:
    own_names = distinct_names(graph.names.take(segments).texts())
    for s, name in zip(segments.tolist(), own_names, strict=True):
        tags = graph.tags.text(s) if graph.tags else ""
        names[2 * s], names[2 * s + 1] = f"{name}+", f"{name}-"
        yield _segment_line(name, graph.sequences[s], graph.length[s], graph.depth[s], tags)
    links, notes = graph.one_strand(), graph.link_notes
    assert graph.edge_mirror is not None
    if notes:  # a CIGAR holds only the way round that it was written
        twins = graph.edge_mirror[links]
        links = np.where(notes.lengths[twins] > 0, twins, links)
    for link in links[is_chosen[links]].tolist():
        ends = names[graph.tail[link]], names[graph.head[link]]
        yield _link_line(*ends, graph.overlap[link], notes.text(link) if notes else "")


def _vertices(graph: Graph, is_chosen: np.ndarray) -> Iterator[str]:
    """The S and L lines of a graph that has nothing but its vertices' names."""
    pairs = np.unique(np.column_stack([graph.tail, graph.head])[is_chosen], axis=0)
    names = distinct_names(graph.names.texts())
    for vertex in range(graph.vertex_count) if is_chosen.all() else distinct(pairs).tolist():
        yield _segment_line(names[vertex], graph.sequences.values, 1, np.nan)
    for tail, head in pairs.tolist():
        yield _link_line(f"{names[tail]}+", f"{names[head]}+", 0)


def _unipaths(
    graph: Graph, is_chosen: np.ndarray, edges: np.ndarray | None, names: dict[int, str]
) -> Iterator[str]:
    """An S line for each unipath, and L lines to all that leave its head."""
    mirror, overlap = graph.strand_mirror, graph.lead
    for edge, name in _edge_names(graph, is_chosen):
        names[mirror[edge]] = f"{name}-"
        names[edge] = f"{name}+"
        bases = graph.contig(edge)
        yield _segment_line(name, bases, len(bases) or graph.length[edge], graph.depth[edge])
    for edge in np.flatnonzero(is_chosen).tolist():
        for after in graph.out_edges(graph.head[edge]):
            # A palindrome has only a + name, so its links are not each other's twins.
            is_twin = edge > mirror[after] and edge != mirror[edge] and after != mirror[after]
            if is_chosen[after] and not is_twin:
                yield _link_line(names[edge], names[after], overlap)
    if edges is None:
        return
    # Where a selection's edges part or meet for good, the vertex is a segment that holds them.
    tails, heads = graph.tail[edges], graph.head[edges]
    vertices, taken = np.setxor1d(tails, heads).tolist(), [*{name[:-1] for name in names.values()}]
    own_names = distinct_names(taken + [f"vertex_{graph.vertex_name(v)}" for v in vertices])
    for vertex, name in zip(vertices, own_names[len(taken) :], strict=True):
        yield _segment_line(name, graph.names[vertex][:overlap], overlap, np.nan)
        yield from (_link_line(f"{name}+", names[e], overlap) for e in edges[tails == vertex])
        yield from (_link_line(names[e], f"{name}+", overlap) for e in edges[heads == vertex])


def _edge_names(graph: Graph, is_chosen: np.ndarray) -> list[tuple[int, str]]:
    """One strand of each edge, with its own name if all are distinct, or else with its number."""
    require_memory(_BYTES_PER_EDGE * graph.edge_count, "Writing GFA", "save a project instead")
    edges = graph.one_strand()
    names = list(map(str, range(1, len(edges) + 1)))
    if graph.edge_names:
        signed = list(map(graph.strand_name, edges.tolist()))
        own = [re.sub(r"^-|[+-]$", "", name) for name in signed]
        if all(own) and len(set(own)) == len(own):
            is_minus = [name.startswith("-") or name.endswith("-") for name in signed]
            edges = np.where(is_minus, graph.strand_mirror[edges], edges)
            names = distinct_names(own)
    return [pair for pair in zip(edges.tolist(), names, strict=True) if is_chosen[pair[0]]]


def _paths(
    graph: Graph, is_chosen: np.ndarray, names: dict[int, str], is_whole_graph: bool
) -> Iterator[str]:
    """The P lines. A path that is broken or cut has one for each piece, named with its range."""
    taken = {name[:-1] for name in names.values()}
    is_written = np.zeros(len(graph.strand_rows) + 1, np.bool_)
    is_written[list(names)] = True
    for path, parsed in enumerate(graph.path_names):
        walk, full_name = along(graph, [path]), graph.paths.names.text(path)
        steps, start, end = walk.steps, walk.start - graph.lead, walk.end
        if _is_in_the_tags(graph, path):
            continue
        goes_on = graph.follows_on(steps) & np.append(is_chosen, False)[graph.edges_of(steps)]
        own = end[:-1] - start[1:]
        is_usual = own == link_overlaps(graph, Ragged.from_rows([steps], np.int32))[1:] + graph.lead
        circle = graph.paths.circles[path]
        tags = f"\tTP:Z:circular\tLN:i:{circle}" if circle else ""
        pieces = [(0, 0)] * (is_whole_graph and not len(steps))
        for first, last in runs_of(is_written[steps]).tolist():
            breaks = np.flatnonzero(~goes_on[first + 1 : last]) + first + 1
            pieces += pairwise([first, *breaks, last])
        for first, last in pieces:
            route, way = steps[first:last], 1
            if last - first == len(steps) and (not len(steps) or start[0] == parsed.start):
                name, route = full_name, graph.paths.steps[path]
                way = -1 if parsed.is_reversed else 1
            else:
                name = f"{parsed.whole}:{start[first]}-{end[last - 1]}"
            name = re.sub(r"\s", "_", re.sub(r"^\*#[^#]*#", "", name))
            while name in taken:  # a range from 0 makes another name, and moves nothing
                name += "[0]"
            taken.add(name)
            joins = slice(first, last - 1)
            stated = "" if is_usual[joins].all() else own[joins][::way].clip(0)
            overlaps = ",".join(f"{overlap}M" for overlap in stated) or "*"
            written = ",".join(map(names.__getitem__, route.tolist())) or "*"
            yield f"P\t{name}\t{written}\t{overlaps}{tags}"


def _is_in_the_tags(graph: Graph, path: int) -> bool:
    """Whether a path is one of rGFA's stable sequences, with no edit to have dropped its tags."""
    paths = graph.paths
    if not (isinstance(graph, SegmentGraph) and graph.tags and paths.offsets is None):
        return False
    if path < paths.samples or paths.steps[path].min(initial=0) < 0 or not len(paths.steps[path]):
        return False
    stable = paths.names.text(path).rpartition(":")[0]
    return _valid_tags(graph.tags.text(paths.steps[path][0] >> 1)).get("SN") == f"SN:Z:{stable}"
