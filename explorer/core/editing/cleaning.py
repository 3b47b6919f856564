"""Cleaning a graph: each step gives a new one, and leaves the old as it was."""

from collections.abc import Collection

import numpy as np

from explorer.core import units
from explorer.core.editing.compacting import Edit, compact, remove_edges, remove_strands
from explorer.core.editing.popping import off_best_paths
from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.interpretation.causes import causes
from explorer.core.interpretation.genome import Priors
from explorer.core.interpretation.motifs import tip_strands
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.ragged import distinct
from explorer.core.sites.membership import owners
from explorer.core.sites.table import Sites, find_superbubbles

Outcome = tuple[Edit, str]  # and what was done, as a sentence


def clean(graph: Graph, options: Options, priors: Priors, progress: Progress) -> Outcome:
    """Clip tips and pop superbubbles as the options ask, until neither finds any more.

    Tips hide superbubbles, and superbubbles hide tips.
    """
    edit, tips, popped = Edit.none(graph), 0, 0
    while True:
        if options.clip_tips:
            step, count = _clip_tips(edit.graph, options.tip_length, progress)
            edit, tips = edit.then(step), tips + count
        if not options.pop:
            break
        step, count = _pop_by_cause(edit.graph, options.pop, priors, progress)
        if not count:
            break
        edit, popped = edit.then(step), popped + count
    done = [f"Clipped {units.plural(tips, 'tip')}."] * options.clip_tips
    if options.pop:
        where = "errors in " * (set(options.pop) == {"error"})
        done.append(f"Popped {where}{units.plural(popped, 'superbubble')}.")
    return edit, " ".join(done)


def drop_shallow(graph: Graph, depth: float, progress: Progress) -> Outcome:
    """Remove the edges or segments below a depth, and compact."""
    is_low = graph.depth[graph.strand_rows] < depth
    is_low |= is_low[graph.strand_mirror]
    if np.isnan(graph.depth).all():
        raise DataError("This graph has no depths to go by.")
    if is_low.all():
        raise DataError(f"Nothing has a depth of {depth:g} or more. Choose a lower one.")
    count = _count_once(graph, is_low)
    edit = compact(graph, ~is_low, progress) if count else Edit.none(graph)
    return edit, f"Dropped {units.plural(count, 'sequence')} below {depth:g}×."


def remove_sequences(graph: Graph, strands: np.ndarray, progress: Progress) -> Outcome:
    """Remove these sequences, on both strands."""
    keep = np.ones(len(graph.strand_rows), np.bool_)
    keep[strands] = keep[graph.strand_mirror[strands]] = False
    if not keep.any():
        raise DataError("That would remove the whole graph. Select less.")
    what = units.plural(_count_once(graph, ~keep), "sequence")
    length = graph.lengths_of(strands).sum()
    return remove_strands(graph, keep, progress), f"Removed {what} of {length:,} bp."


def clip_dead_end(graph: Graph, vertex: int, progress: Progress) -> Outcome:
    """Remove the sequence that ends at a vertex, however long or deep it is, and compact."""
    strands = graph.strands_among([vertex], graph.in_edges[vertex])
    keep = np.ones(len(graph.strand_rows), np.bool_)
    keep[strands] = keep[graph.strand_mirror[strands]] = False
    length = graph.lengths_of(strands).sum()
    return compact(graph, keep, progress), f"Clipped a dead end of {length:,} bp."


def _clip_tips(graph: Graph, length: int | None, progress: Progress) -> tuple[Edit, int]:
    edit, count = compact(graph, np.ones(len(graph.strand_rows), np.bool_), progress), 0
    while (is_tip := tip_strands(edit.graph, length)).any():
        progress.report("Clipping tips")
        count += _count_once(edit.graph, is_tip)
        edit = edit.then(compact(edit.graph, ~is_tip, progress))
    return edit if count else Edit.none(graph), count


def _pop_by_cause(
    graph: Graph, wanted: Collection[str], priors: Priors, progress: Progress
) -> tuple[Edit, int]:
    """Pop the superbubbles of these causes, and count them. Error branches go from any."""
    table = find_superbubbles(graph, progress=progress)
    progress.report("Popping superbubbles")
    found = causes(table, priors, progress.silent())
    rows = np.flatnonzero(np.isin(found.columns["cause"], list(set(wanted) - {"error"})))
    edges = off_best_paths(table, rows)
    if "error" in wanted and not edges.any():  # in turn, as their choices need not agree
        edges = found.is_error
    count = len(distinct(owners(table).of_edge[edges]))
    return remove_edges(graph, edges, progress), count


def _count_once(graph: Graph, strands: np.ndarray) -> int:
    return int(np.count_nonzero(strands & (np.arange(len(strands)) <= graph.strand_mirror)))


def former_ids(old: Sites, edit: Edit, new: Sites) -> np.ndarray:
    """For each new superbubble, the id of the old one with the same ends; -1 if there was none."""
    exit_of, id_at = np.full((2, old.graph.vertex_count), -1)
    rows = np.flatnonzero(~old.trivial)
    exit_of[old.entrance[rows]], id_at[old.entrance[rows]] = old.exit[rows], rows + 1
    if (mirror := old.graph.mirror) is not None:
        turned = mirror[old.exit[rows]]
        exit_of[turned], id_at[turned] = mirror[old.entrance[rows]], rows + 1
    entrances = edit.ends[new.entrance]
    return np.where(
        (exit_of[entrances] == edit.begins[new.exit]) & ~new.trivial, id_at[entrances], -1
    )


def row_from(old: Graph, vertex: int, edit: Edit, new: Sites) -> int | None:
    """The new superbubble that starts at a vertex of the old graph, on either strand."""
    starts_there = edit.ends[new.entrance] == vertex
    if old.mirror is not None:
        starts_there |= edit.begins[new.exit] == old.mirror[vertex]
    rows = np.flatnonzero(starts_there & ~new.trivial)
    return int(rows[0]) if len(rows) else None
