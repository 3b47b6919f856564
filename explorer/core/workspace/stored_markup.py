"""A graph's markup as an entry of a project, and back."""

import numpy as np

from explorer.core.graph import Graph
from explorer.core.maps.choosing import once_each
from explorer.core.maps.markup import Arrangement, Markup
from explorer.core.workspace.archive import Archive, require
from explorer.core.workspace.stored_graph import Entry

_FARTHEST = 1e12


def markup_entry(markup: Markup | None) -> Entry | None:
    """The arrays and values that a project keeps of a markup."""
    if markup is None:
        return None
    return vars(markup) | {"arrangements": [a._asdict() for a in markup.arrangements]}


def read_markup(archive: Archive, entry: Entry, graph: Graph) -> Markup:
    """The markup of an entry, checked against its graph."""
    count, texts = len(graph.strand_mirror), tuple(map(str, entry["texts"]))

    def strands(name: str) -> np.ndarray:
        found = archive.array(name, np.int64, None, count)
        require(0 < len(found) == len(once_each(graph, found)), f"{name} is not of its graph")
        return found

    def for_strands(name: str, below: int) -> np.ndarray:
        values = archive.array(name, np.uint32, None, below)
        require(len(values) in (0, count), f"{name} has the wrong length")
        return values

    def level(stored: Entry) -> int | None:
        require(stored["level"] is None or -1 <= stored["level"] < 2**31, "a level is unknown")
        return None if stored["level"] is None else int(stored["level"])

    def arrangement(stored: Entry) -> Arrangement:
        drawn = strands(stored["strands"])
        courses = archive.ragged(stored["courses"], np.complex64, len(drawn))
        is_sound = courses.lengths.min() >= 2 and (abs(courses.values) < _FARTHEST).all()
        require(is_sound, "a sequence is arranged nowhere")
        return Arrangement(
            drawn, courses, bool(stored["is_part"]), level(stored), int(stored["hidden"])
        )

    return Markup(
        None if entry["shown"] is None else strands(entry["shown"]),
        level(entry),
        tuple(map(arrangement, entry["arrangements"])),
        for_strands(entry["colour"], 2**32),
        for_strands(entry["label"], len(texts) + 1),
        texts,
    )
