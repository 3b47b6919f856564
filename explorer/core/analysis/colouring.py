"""What the parts of a graph are coloured by: a class for each part, and each class's meaning."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.analysis.motifs import find_motifs, tip_parts
from explorer.core.disjoint import components
from explorer.core.graph import Graph, Mark, SegmentGraph
from explorer.core.options import CAUSES, KINDS
from explorer.core.positions import reference_named
from explorer.core.superbubbles.membership import owners
from explorer.core.superbubbles.table import Superbubbles

SCHEMES = ("motif", "kind", "cause", "depth", "path", "component", "nesting", "file")
_MOST_CLASSES = 7


class Colouring(NamedTuple):
    """Class -1 is what has no colour. A `ramp` is a scale, and otherwise classes are kinds."""

    scheme: str
    classes: np.ndarray
    names: list[str]
    ramp: bool = False
    labels: Mapping[int, str] = {}


def colour_by(
    scheme: str, table: Superbubbles, reference: str | None, marks: Mapping[str, Mark]
) -> Colouring:
    graph, owner = table.graph, owners(table)
    parts = np.arange(len(graph.part_rows))
    found = _marks_of(graph, marks)
    labels = {part: mark.label for part, mark in found.items() if mark.label}
    classes = np.full(len(parts), -1)
    if scheme == "motif":
        links = find_motifs(graph, owner.of_edge >= 0).cross_links
        if isinstance(graph, SegmentGraph):
            links = graph.head[links][graph.in_degree[graph.head[links]] == 1]
        classes[owner.of_part >= 0], classes[tip_parts(graph)] = 0, 1
        classes[links] = classes[graph.part_mirror[links]] = 2
        names = ["in a superbubble", "tip", "cross link"]
    elif scheme == "depth":
        depth = graph.depth[graph.part_rows]
        known = depth[depth > 0]
        low, high = np.quantile(known, [0.02, 0.98]) if len(known) else (1, 1)
        bounds = np.geomspace(low, high, _MOST_CLASSES if len(known) else 0).tolist()
        bounds = list({units.depth(b): b for b in bounds}.values())
        classes = np.where(
            np.isnan(depth) | (not bounds),
            -1,
            np.searchsorted(np.sqrt(np.multiply(bounds[1:], bounds[:-1])), depth),
        )
        names = list(map(units.depth, bounds))
    elif scheme == "path":
        steps = reference_named(graph, reference).steps if reference else np.empty(0, np.int32)
        visits = np.bincount(steps[steps >= 0], minlength=len(parts))
        classes = (
            np.minimum(visits + visits[graph.part_mirror] * (graph.part_mirror != parts), 2) - 1
        )
        names = [f"once on {reference}", "more than once"] if reference else []
    elif scheme in ("kind", "cause"):
        names = list(KINDS if scheme == "kind" else CAUSES[:-1])
        for number, name in enumerate(names):
            is_such = np.zeros(len(table) + 1, np.bool_)
            is_such[:-1] = table.extra.get(scheme) == name
            classes[is_such[owner.of_part]] = number
    elif scheme == "component":
        classes, names = _components(graph)
    elif scheme == "nesting":
        classes = np.minimum(np.append(table.level, -1)[owner.of_part], _MOST_CLASSES - 1)
        names = [f"level {level}" for level in range(classes.max(initial=-1) + 1)]
    else:
        numbers: dict[str, int] = {}
        for part, mark in found.items():
            classes[part] = numbers.setdefault(mark.colour, len(numbers)) if mark.colour else -1
        names = list(numbers)
    return Colouring(scheme, classes, names, scheme in ("depth", "nesting"), labels)


def _marks_of(graph: Graph, marks: Mapping[str, Mark]) -> dict[int, Mark]:
    """A mark is for both strands, whichever of them it names."""
    found, mirror = {}, graph.part_mirror
    for part in range(len(mirror)) if marks else ():
        name = graph.part_name(part)
        if mark := marks.get(name) or marks.get(name.removesuffix("+")):
            found[part] = found[int(mirror[part])] = mark
    return found


def _components(graph: Graph) -> tuple[np.ndarray, list[str]]:
    """By size; the colours come round again after the largest few."""
    vertex = np.arange(graph.vertex_count)
    mirror = vertex if graph.mirror is None else graph.mirror
    label = components(
        len(vertex), np.append(graph.tail, vertex), np.append(graph.head, mirror).astype(np.int64)
    )
    label = label if isinstance(graph, SegmentGraph) else label[graph.tail]
    _, component = np.unique(label, return_inverse=True)
    size = np.bincount(component, graph.length[graph.part_rows])
    names = [
        f"component {n + 1}" + ", …" * (n + _MOST_CLASSES < len(size))
        for n in range(min(len(size), _MOST_CLASSES))
    ]
    return np.argsort(np.argsort(-size, kind="stable"))[component] % _MOST_CLASSES, names
