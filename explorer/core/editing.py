"""Cleaning a graph: each step gives a new one, and leaves the old as it was."""

import numpy as np

from explorer.core.compacting import Edit, compact
from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.motifs import tip_parts
from explorer.core.progress import Progress
from explorer.core.superbubbles.table import Superbubbles


def clip_tips(graph: Graph, length: int | None, progress: Progress) -> tuple[Edit, int]:
    """Clip and compact until no tip is left. Also returns their number, a mirror pair once."""
    same = np.arange(graph.vertex_count)
    edit, count = compact(graph, np.ones(len(graph.part_rows), np.bool_), progress), 0
    while (is_tip := tip_parts(edit.graph, length)).any():
        progress.report("Clipping tips")
        count += int(np.count_nonzero(is_tip & (np.arange(len(is_tip)) <= edit.graph.part_mirror)))
        edit = edit.then(compact(edit.graph, ~is_tip, progress))
    return edit if count else Edit(graph, same, same), int(count)


def drop_shallow(graph: Graph, depth: float, progress: Progress) -> tuple[Edit, int]:
    """Remove the edges or segments below a depth, and compact."""
    is_low = graph.depth[graph.part_rows] < depth
    is_low |= is_low[graph.part_mirror]
    if np.isnan(graph.depth).all():
        raise DataError("This graph has no depths to go by.")
    if is_low.all():
        raise DataError(f"Nothing has a depth of {depth:g} or more. Choose a lower one.")
    count = np.count_nonzero(is_low & (np.arange(len(is_low)) <= graph.part_mirror))
    same = np.arange(graph.vertex_count)
    return compact(graph, ~is_low, progress) if count else Edit(graph, same, same), int(count)


def appeared(old: Superbubbles, edit: Edit, new: Superbubbles) -> np.ndarray:
    """For each new superbubble, whether its ends did not enclose one before."""
    exit_of = np.full(old.graph.vertex_count, -1)
    rows = np.flatnonzero(~old.trivial)
    exit_of[old.entrance[rows]] = old.exit[rows]
    if (mirror := old.graph.mirror) is not None:
        exit_of[mirror[old.exit[rows]]] = mirror[old.entrance[rows]]
    return (exit_of[edit.ends[new.entrance]] != edit.begins[new.exit]) & ~new.trivial
