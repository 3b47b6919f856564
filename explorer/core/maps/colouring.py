"""What a graph is coloured by: a class for each strand, and each class's meaning."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.genes.colours import gene_classes
from explorer.core.graph import Graph, Mark
from explorer.core.interpretation.motifs import find_motifs, tip_strands
from explorer.core.maps.properties import base_counts, tag_values
from explorer.core.options import CAUSES, KINDS
from explorer.core.positions import reference_named
from explorer.core.ragged import decode
from explorer.core.sites.membership import owners, strand_components
from explorer.core.table.table import Table

SCHEMES = ("site", "kind", "cause", "depth", "GC", "path", "component", "nesting", "genes", "file")
BY_TAG = "tag "  # a scheme that starts so goes on with the name of a tag
MOST_CLASSES = 7
_WIDE_RANGE = 20  # from this ratio of its ends on, a scale is geometric


class Colouring(NamedTuple):
    """Each strand's class (-1 for no colour), and the classes' names. A `ramp` is a scale."""

    scheme: str
    classes: np.ndarray
    names: list[str]
    ramp: bool = False
    labels: Mapping[int, str] = {}
    # For strands that are coloured only in part: rows of a strand, a class, and the shares of its
    # length at which the colour starts and stops.
    stretches: np.ndarray = np.empty((0, 4))
    edge_classes: np.ndarray | None = None  # for each edge too, if the colours follow walks


def colour_by(
    scheme: str, table: Table, reference: str | None, marks: Mapping[str, Mark]
) -> Colouring:
    """The colouring of the table's graph under one of SCHEMES, or by a tag."""
    graph, owner = table.graph, owners(table)
    strands = np.arange(len(graph.strand_rows))
    found = _marks_of(graph, marks)
    labels = {strand: mark.label for strand, mark in found.items() if mark.label}
    classes, ramp = np.full(len(strands), -1), scheme in ("depth", "GC", "nesting")
    if scheme == "site":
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
        classes, names = _scale(depth, depth[depth > 0], units.depth, True)
    elif scheme == "GC":
        classes, names = _by_gc(graph)
    elif scheme.startswith(BY_TAG):
        classes, names, ramp = _by_tag(graph, scheme.removeprefix(BY_TAG))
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
    elif scheme == "genes":
        classes, names, labels = gene_classes(table.placed_genes, len(strands), MOST_CLASSES)
    elif scheme == "component":
        classes, names = _components(graph)
    elif scheme == "nesting":
        classes = np.minimum(np.append(table.level, -1)[owner.of_strand], MOST_CLASSES - 1)
        names = [f"level {level}" for level in range(classes.max(initial=-1) + 1)]
    else:
        numbers: dict[str, int] = {}
        for strand, mark in found.items():
            classes[strand] = numbers.setdefault(mark.colour, len(numbers)) if mark.colour else -1
        names = list(numbers)
    return Colouring(scheme, classes, names, ramp, labels)


def _scale(
    values: np.ndarray, typical: np.ndarray, wording: Callable[[float], str], geometric: bool
) -> tuple[np.ndarray, list[str]]:
    """Each value's nearest step on a scale over the typical ones, or -1 for NaN; and the names."""
    if not len(typical):
        return np.full(len(values), -1), []
    least, most = np.quantile(typical, [0.02, 0.98]).tolist()
    steps = (np.geomspace if geometric else np.linspace)(least, most, MOST_CLASSES).tolist()
    named = {wording(step): step for step in steps}
    low, high = np.array(list(named.values())[:-1]), np.array(list(named.values())[1:])
    nearest = np.searchsorted(np.sqrt(low * high) if geometric else (low + high) / 2, values)
    return np.where(np.isnan(values), -1, nearest), list(named)


def _by_gc(graph: Graph) -> tuple[np.ndarray, list[str]]:
    """The scale is that of the bases, as a short sequence may have any share of G and C."""
    strong, known = base_counts(graph, np.arange(len(graph.strand_mirror)))
    share = np.where(known > 0, strong / np.maximum(known, 1), np.nan)
    bases = np.linspace(0, known.sum(), 1000 * known.any(), endpoint=False)
    typical = share[np.searchsorted(known.cumsum(), bases, side="right")]
    return _scale(share, typical, lambda step: f"{step:.0%} GC", False)


def _by_tag(graph: Graph, tag: str) -> tuple[np.ndarray, list[str], bool]:
    """A scale for many numbers; otherwise a class for each of the commonest values."""
    rows, values = tag_values(graph, tag)
    if is_number := values.dtype.kind == "f":
        rows, values = rows[np.isfinite(values)], values[np.isfinite(values)]
    found, own, counts = np.unique(values, return_inverse=True, return_counts=True)

    def wording(value: float) -> str:
        return f"{tag} {value:,.0f}" if abs(value) >= 100 else f"{tag} {value:.3g}"

    if is_ramp := is_number and len(found) > MOST_CLASSES:
        own, names = _scale(values, values, wording, 0 < _WIDE_RANGE * found[0] <= found[-1])
    else:
        order = np.argsort(found if is_number else -counts, kind="stable")
        own = np.minimum(np.argsort(order)[own], MOST_CLASSES - 1)
        shown = found[order[:MOST_CLASSES]].tolist()
        names = [f"{tag} {value:.10g}" if is_number else decode(value) for value in shown]
        if len(found) > MOST_CLASSES:
            names[-1] = f"{len(found) - MOST_CLASSES + 1:,} others"
    classes = np.full(len(graph.length), -1)
    classes[rows] = own
    return classes[graph.strand_rows], names, is_ramp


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
        f"component {n + 1}" + ", …" * (n + MOST_CLASSES < len(size))
        for n in range(min(len(size), MOST_CLASSES))
    ]
    return np.argsort(np.argsort(-size, kind="stable"))[component] % MOST_CLASSES, names
