"""What a graph is coloured by: a class for each strand, and each class's meaning."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.graph import Graph, Mark
from explorer.core.interpretation.motifs import find_motifs, tip_strands
from explorer.core.options import CAUSES, KINDS
from explorer.core.positions import reference_named
from explorer.core.sites.membership import owners, strand_components
from explorer.core.table.table import Table

SCHEMES = ("motif", "kind", "cause", "depth", "path", "component", "nesting", "file")
_MOST_CLASSES = 7


class Colouring(NamedTuple):
    """Each strand's class (-1 for no colour), and the classes' names. A `ramp` is a scale."""

    scheme: str
    classes: np.ndarray
    names: list[str]
    ramp: bool = False
    labels: Mapping[int, str] = {}


def colour_by(
    scheme: str, table: Table, reference: str | None, marks: Mapping[str, Mark]
) -> Colouring:
    """The colouring of the table's graph under one of SCHEMES."""
    graph, owner = table.graph, owners(table)
    strands = np.arange(len(graph.strand_rows))
    found = _marks_of(graph, marks)
    labels = {strand: mark.label for strand, mark in found.items() if mark.label}
    classes = np.full(len(strands), -1)
    if scheme == "motif":
        inner = owners(table.superbubbles) if table.snarls else owner
        links = find_motifs(graph, inner.of_edge >= 0).cross_links
        heads = graph.head[links]
        links = graph.added_strands(links[graph.is_junction(heads) | (graph.in_degree[heads] == 1)])
        classes[owner.of_strand >= 0] = 3
        classes[inner.of_strand >= 0], classes[tip_strands(graph)] = 0, 1
        classes[links] = classes[graph.strand_mirror[links]] = 2
        names = ["in a superbubble", "tip", "cross link"] + ["in another snarl"] * bool(
            table.snarls
        )
    elif scheme == "depth":
        depth = graph.depth[graph.strand_rows]
        known = depth[depth > 0]
        low, high = np.quantile(known, [0.02, 0.98]) if len(known) else (1, 1)
        bounds = np.geomspace(low, high, _MOST_CLASSES if len(known) else 0).tolist()
        bounds = list({units.depth(b): b for b in bounds}.values())
        nearest = np.searchsorted(np.sqrt(np.multiply(bounds[1:], bounds[:-1])), depth)
        classes = np.where(np.isnan(depth) | (not bounds), -1, nearest)
        names = list(map(units.depth, bounds))
    elif scheme == "path":
        steps = reference_named(graph, reference).steps if reference else np.empty(0, np.int32)
        visits = np.bincount(steps[steps >= 0], minlength=len(strands))
        visits += visits[graph.strand_mirror] * (graph.strand_mirror != strands)
        classes = np.minimum(visits, 2) - 1
        names = [f"once on {reference}", "more than once"] if reference else []
    elif scheme in ("kind", "cause"):
        names = list(KINDS if scheme == "kind" else CAUSES[:-1])
        for number, name in enumerate(names):
            is_such = np.zeros(len(table) + 1, np.bool_)
            is_such[:-1] = table.get(scheme) == name
            classes[is_such[owner.of_strand]] = number
    elif scheme == "component":
        classes, names = _components(graph)
    elif scheme == "nesting":
        classes = np.minimum(np.append(table.level, -1)[owner.of_strand], _MOST_CLASSES - 1)
        names = [f"level {level}" for level in range(classes.max(initial=-1) + 1)]
    else:
        numbers: dict[str, int] = {}
        for strand, mark in found.items():
            classes[strand] = numbers.setdefault(mark.colour, len(numbers)) if mark.colour else -1
        names = list(numbers)
    return Colouring(scheme, classes, names, scheme in ("depth", "nesting"), labels)


def _marks_of(graph: Graph, marks: Mapping[str, Mark]) -> dict[int, Mark]:
    """The mark of each strand that has one. A mark is for both strands, whichever it names."""
    found, mirror = {}, graph.strand_mirror
    for strand in range(len(mirror)) if marks else ():
        name = graph.strand_name(strand)
        if mark := marks.get(name) or marks.get(name.removesuffix("+")):
            found[strand] = found[int(mirror[strand])] = mark
    return found


def _components(graph: Graph) -> tuple[np.ndarray, list[str]]:
    """Each strand's component, largest first, and the names. Classes repeat after a few."""
    component = strand_components(graph)
    size = np.bincount(component, graph.length[graph.strand_rows])
    names = [
        f"component {n + 1}" + ", …" * (n + _MOST_CLASSES < len(size))
        for n in range(min(len(size), _MOST_CLASSES))
    ]
    return np.argsort(np.argsort(-size, kind="stable"))[component] % _MOST_CLASSES, names
