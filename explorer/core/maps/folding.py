"""Collapsing superbubbles in a sketch, level by level. The layout stays as it is."""

from typing import NamedTuple

import numpy as np

from explorer.core.maps.sketch import Sketch
from explorer.core.sites.membership import Owners
from explorer.core.sites.table import Sites

CHAINS = -1  # the level at which runs of superbubbles collapse together


class Folded(NamedTuple):
    """Which strokes and links collapsing hides, and the bars that are drawn in their place."""

    hidden_strokes: np.ndarray
    hidden_links: np.ndarray
    bars: np.ndarray  # rows of a superbubble, and two points between which it is drawn as a bar


def fold(sketch: Sketch, table: Sites, owner: Owners, level: int) -> Folded:
    """Collapse the superbubbles at this level of nesting, leaving those around them open."""
    graph, levels = table.graph, np.append(table.level, -1)
    closed = max(level, 0)
    hidden = levels[owner.of_strand[sketch.strands]] >= closed
    rows = np.flatnonzero((table.level == closed) & ~table.trivial)
    start, stop = sketch.leave[table.entrance[rows]], sketch.enter[table.exit[rows]]
    bars = np.column_stack([rows, start, stop])
    links = levels[owner.of_edge[sketch.links[:, 0]]] >= closed
    if level == CHAINS:
        # What lies between the end of one superbubble and the start of the next joins the chain.
        at_point = np.full(len(sketch.xy), -1)
        at_point[bars[:, 1]] = at_point[bars[:, 2]] = rows
        ends = at_point[np.array([sketch.points.firsts, sketch.points.lasts])]
        is_joint = (ends.min(axis=0) >= 0) & ~hidden
        tails, _ = graph.strand_ends(sketch.strands)
        is_joint &= ~graph.is_junction(tails) | (graph.out_degree[tails] == 1)
        joints = sketch.pieces[is_joint[sketch.pieces[:, 0]]]
        bars = np.concatenate([bars, np.column_stack([ends[0][joints[:, 0]], joints[:, 1:]])])
        hidden |= is_joint
    return Folded(hidden, links, bars[bars.min(axis=1, initial=0) >= 0])
