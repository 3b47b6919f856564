"""Collapsing superbubbles in a sketch, level by level, and laying out what is left."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.core.disjoint import components
from explorer.core.maps.sketch import Sketch
from explorer.core.maps.stress import place
from explorer.core.progress import Progress
from explorer.core.sites.membership import Owners, enclosing
from explorer.core.sites.table import Sites

CHAINS = -1  # the level at which runs of superbubbles collapse together
_BAR = 2.0  # in lengths of a link


class Folded(NamedTuple):
    """Which strokes and links collapsing hides, and the bars that are drawn in their place."""

    hidden_strokes: np.ndarray
    hidden_links: np.ndarray
    bars: np.ndarray  # rows of a superbubble, and two points between which it is drawn as a bar
    bar_lengths: np.ndarray
    inner: np.ndarray  # rows of a hidden point, and the two points of its bar

    def tucked(self, sketch: Sketch) -> Sketch:
        """The sketch with its hidden points on the middles of their bars, to be selected there."""
        xy, (point, start, stop) = sketch.xy.copy(), self.inner.T
        xy[point] = (xy[start] + xy[stop]) / 2
        return sketch.at(xy)


def fold(sketch: Sketch, table: Sites, owner: Owners, level: int) -> Folded:
    """Collapse the superbubbles at this level of nesting, leaving those around them open."""
    graph = table.graph
    start, stop = sketch.leave[table.entrance], sketch.enter[table.exit]
    is_closed = (table.level == max(level, 0)) & ~table.trivial & (start >= 0) & (stop >= 0)
    rows = np.flatnonzero(is_closed)
    closed_around = np.append(enclosing(table, rows), -1)
    closed_around[rows] = rows
    site = closed_around[owner.of_strand[sketch.strands]]
    hidden, links = site >= 0, closed_around[owner.of_edge[sketch.links[:, 0]]] >= 0
    bars = np.column_stack([rows, start[rows], stop[rows]])
    site, points = np.repeat(site, sketch.points.lengths), sketch.points.values
    is_seen = np.zeros(len(sketch.xy), np.bool_)
    is_seen[bars[:, 1:]] = is_seen[points[site < 0]] = is_seen[sketch.links[~links, 1:]] = True
    site = site[~is_seen[points]]
    inner = np.column_stack([points[~is_seen[points]], start[site], stop[site]])
    lengths = np.full(len(bars), _BAR)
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
        chain = components(len(sketch.xy), bars[:, 1].copy(), bars[:, 2].copy())[bars[:, 1]]
        count = np.bincount(chain)[chain]
        lengths = _BAR * (1 + np.log2(count)) / count
    return Folded(hidden, links, bars, lengths, inner)


def collapsed_sketches(
    sketch: Sketch, length: np.ndarray, folded: Folded, progress: Progress
) -> Iterator[Sketch]:
    """Ever better placings of what collapsing leaves of a sketch, whose pieces have `length`."""
    is_open, links = ~folded.hidden_strokes[sketch.pieces[:, 0]], sketch.links[~folded.hidden_links]
    springs = np.concatenate([sketch.pieces[is_open], links, folded.bars])[:, 1:]
    length = np.concatenate([length[is_open], np.ones(len(links)), folded.bar_lengths])
    points, springs = np.unique(springs, return_inverse=True)
    for placed in place(len(points), springs.reshape(-1, 2), length, 0, progress):
        xy = np.zeros_like(sketch.xy)
        xy[points] = placed
        yield folded.tucked(sketch.at(xy))
