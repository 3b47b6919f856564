"""Relating a paired graph's superbubbles to the plain graph's, through their left labels."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from explorer.core.alignment.bubble import Bubble, Edge, Role, bubble_of, inner_edges
from explorer.core.kernels import kernel, spans
from explorer.core.paired.graph import PairedGraph
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, distinct, starts_of
from explorer.core.sites.table import Interiors, Sites

_ROWS_PER_BATCH = 5000


def mate_only(table: Sites) -> np.ndarray:
    """For each superbubble of a paired graph, whether all its paths have one left label."""
    labels = table.graph.sequences
    even = np.flatnonzero((table.shortest == table.longest) & ~table.trivial)
    result, sites = np.zeros(len(table), np.bool_), table.interiors(even)
    result[even] = _spell_alike(sites, table.longest[even], labels.values, labels.starts)
    return result


@kernel
def _spell_alike(
    sites: Interiors, length: np.ndarray, labels: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    vertices, first, size, out_start, head = sites
    alike = np.ones(len(first), np.bool_)
    offset = np.empty(len(out_start), np.int64)
    for row in range(len(first)):
        text = np.zeros(length[row], np.uint8)
        offset[vertices[first[row]]] = 0
        for v in vertices[first[row] : first[row] + size[row] - 1]:
            for e in range(out_start[v], out_start[v + 1]):
                for i, base in enumerate(labels[starts[e] : starts[e + 1]]):
                    alike[row] &= text[offset[v] + i] == 0 or text[offset[v] + i] == base
                    text[offset[v] + i] = base
                offset[head[e]] = offset[v] + starts[e + 1] - starts[e]
            if not alike[row]:
                break
    return alike


@dataclass(frozen=True, eq=False)
class Loci:
    """Plain and paired superbubbles, each known by the plain edges that make its branches."""

    plain: Sites
    paired: Sites
    listed: np.ndarray  # for each paired superbubble: not mate only, and its locus's first
    branches: Ragged  # for each paired superbubble

    def to_paired(self, row: int, is_resolved: bool) -> int | None:
        """The smallest listed paired superbubble in which a plain one's paths part and meet."""
        graph, edges = self.plain.graph, inner_edges(self.plain, row)
        forks = edges[graph.tail[edges] == self.plain.entrance[row]]
        joins = edges[graph.head[edges] == self.plain.exit[row]]
        strands = [(forks, joins)]
        if graph.edge_mirror is not None:
            strands.append((graph.edge_mirror[joins], graph.edge_mirror[forks]))
        rows = [np.intersect1d(self._having(a), self._having(b)).tolist() for a, b in strands]
        if not all(rows) and is_resolved:
            return None  # gone on one strand, which is the one to show
        found = [
            (not self.listed[other], strand, len(self.branches[other]), other)
            for strand, others in enumerate(rows)
            for other in others
        ]
        return min(found)[-1] if found else None

    def _having(self, edges: np.ndarray) -> np.ndarray:
        """The paired superbubbles that have all of these plain edges as branches."""
        places = np.flatnonzero(np.isin(self.branches.values, edges))
        rows, counts = np.unique(self.branches.row_of(places), return_counts=True)
        return rows[counts == len(edges)]

    def to_plain(self, row: int) -> int | None:
        """The plain superbubble whose edges are most like a paired one's branches."""
        graph, table = self.plain.graph, self.plain
        if not len(edges := self.branches[row]):
            _, edges = _projected(self.paired, np.array([row]))
        if graph.edge_mirror is not None:
            edges = np.union1d(edges, graph.edge_mirror[edges])
        tails = np.sort(table.order.leave[graph.tail[edges]])
        first = table.order.leave[table.entrance]
        shared = np.searchsorted(tails, first + table.size - 1) - np.searchsorted(tails, first)
        likeness = np.where(table.trivial, 0, shared**2 / table.edges)
        return int(likeness.argmax()) if likeness.any() else None

    def walks(self, row: int) -> Bubble | None:
        """What the paired graph has in place of a plain superbubble, on the strand that has
        it in the most pieces; None if no pairs cover it."""
        mirrored = (False,) if self.plain.graph.mirror is None else (False, True)
        graph = cast(PairedGraph, self.paired.graph)
        strands = [inner_edges(self.plain, row, other) for other in mirrored]
        found = [walks for strand in strands if (walks := _walks_over(graph, strand))]
        return max(found, key=lambda b: np.count_nonzero(b.role == Role.HIDDEN), default=None)


def relate(plain: Sites, paired: Sites, is_mate_only: np.ndarray, progress: Progress) -> Loci:
    """Match the paired superbubbles to the plain ones, and choose one to list for each locus."""
    graph = plain.graph
    rows = np.flatnonzero(~is_mate_only & ~paired.trivial)
    counts, found = np.zeros(len(paired), np.int64), [np.empty(0, np.int64)]
    for first, last in spans(len(rows), _ROWS_PER_BATCH):
        progress.report("Matching plain and paired superbubbles", first / len(rows))
        row_of, edges = _projected(paired, rows[first:last])
        base = row_of * graph.vertex_count
        tails, heads = base + graph.tail[edges], base + graph.head[edges]
        is_branch = _is_repeated(tails) | _is_repeated(heads)
        np.add.at(counts, row_of[is_branch], 1)
        found.append(edges[is_branch])
    branches = Ragged(np.concatenate(found), starts_of(counts))

    # The other strand has each variant too, though often within wider or narrower bounds.
    # The strand that the plain table lists goes first, so that the toggle does not flip it.
    in_plain_table = np.zeros(graph.vertex_count, np.bool_)
    in_plain_table[plain.entrance[~plain.trivial]] = True

    def turn(row: int) -> tuple[bool, int, int]:
        is_in_plain = in_plain_table[graph.tail[branches[row]]].any()
        return not is_in_plain, -len(branches[row]), paired.level[row]

    listed = paired.trivial.copy()
    seen: set[bytes] = set()
    mirrored = np.zeros(graph.edge_count, np.bool_)
    for row in sorted(rows.tolist(), key=turn):
        edges, parent = branches[row], paired.parent[row]
        is_other_strand = mirrored[edges].all() and not (parent >= 0 and listed[parent])
        if edges.tobytes() not in seen and not is_other_strand:
            listed[row] = True
            seen.add(edges.tobytes())
            if graph.edge_mirror is not None:
                mirrored[graph.edge_mirror[edges]] = True
                seen.add(np.sort(graph.edge_mirror[edges]).astype(edges.dtype).tobytes())
    return Loci(plain, paired, listed, branches)


def _is_repeated(values: np.ndarray) -> np.ndarray:
    ordered = np.sort(values)
    return np.searchsorted(ordered, values, side="right") - np.searchsorted(ordered, values) > 1


def _projected(paired: Sites, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sorted pairs of a paired superbubble's row and a plain edge that lies under it."""
    graph = cast(PairedGraph, paired.graph)
    under, count = graph.projection.plain_edges.take(paired.edges_in(rows)), graph.plain.edge_count
    row_of = rows.repeat(paired.edges[rows]).repeat(under.lengths)
    return np.divmod(distinct(row_of * count + under.values), count)


def _walks_over(graph: PairedGraph, plain_edges: np.ndarray) -> Bubble | None:
    """The stretches of paired edges that lie on these plain edges, given in topological order."""
    projection = graph.projection
    on_plain = projection.by_plain_edge.take(plain_edges)
    if not len(on_plain.values):
        return None

    # Consecutive stretches of one paired edge are one label.
    starts = projection.plain_edges.starts
    labels: dict[int, list] = {}  # by the stretch that would come next: edge, offset, length, turn
    for turn, stretch in enumerate(on_plain.values.tolist()):
        edge = int(projection.plain_edges.row_of(np.array(stretch)))
        goes_on = stretch > starts[edge] and stretch in labels
        offset = projection.length[starts[edge] : stretch].sum()
        label = labels.pop(stretch) if goes_on else [edge, offset, 0, turn]
        label[2] += projection.length[stretch]
        labels[stretch + 1] = label

    junctions: dict[object, int] = {}
    ends = []
    for edge, offset, length, turn in sorted(labels.values(), key=lambda label: label[3]):
        tail = graph.tail[edge] if offset == 0 else ("before", turn)
        head = graph.head[edge] if offset + length == graph.length[edge] else ("after", turn)
        junctions.setdefault(tail, len(junctions) + 1)
        ends.append((tail, head, edge, offset, length))
    for _, head, *_ in ends:
        junctions.setdefault(head, len(junctions) + 1)
    edges = [
        Edge(junctions[tail], junctions[head], Role.LABEL, edge, offset, length, graph.depth[edge])
        for tail, head, edge, offset, length in ends
    ]
    tails, heads, sink = {e.tail for e in edges}, {e.head for e in edges}, len(junctions) + 1
    edges += [Edge(0, junction, Role.HIDDEN) for junction in sorted(tails - heads)]
    edges += [Edge(junction, sink, Role.HIDDEN) for junction in sorted(heads - tails)]
    return bubble_of(graph, edges)
