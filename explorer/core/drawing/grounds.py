"""What is drawn to show why pairs resolve a superbubble, or leave it open."""

from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.alignment import routes
from explorer.core.alignment.bubble import parallel
from explorer.core.alignment.columns import align
from explorer.core.drawing.picture import Picture, picture_of
from explorer.core.drawing.rows import rows_for_the_rest
from explorer.core.paired.graph import Pairing
from explorer.core.paired.landings import Link, contigs_of, links_of, mates_of, repeat_length
from explorer.core.paired.verdicts import MIN_BRANCH_PAIRS
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.sites.table import Sites

MAX_BRANCHES = 4
_MATE_BASES = 36
_ALLELE_COLUMNS = 5


class Branch(NamedTuple):
    """One path through the superbubble, with what its pairs say."""

    name: str
    allele: np.ndarray  # its letters in the first columns where the paths differ
    before: Link
    after: Link
    mates: np.ndarray  # aligned with those of the other branches
    contig: tuple[int, int]  # the number and the bases of the paired unipath that it is in


@dataclass(frozen=True, eq=False)
class Grounds:
    """A verdict in a sentence, and the branches that bear it out."""

    verdict: str
    sentence: str
    branches: list[Branch]
    unit: str
    distance: int


def grounds_of(
    sites: Sites, row: int, verdict: str, pairing: Pairing, progress: Progress, named: bool = True
) -> Grounds:
    """The grounds of a plain superbubble's verdict. Its paths are named as in its picture."""
    picture = picture_of(sites, row, progress, named)
    routes_taken = _distinct_paths(picture)
    names, shown = list(routes_taken)[:MAX_BRANCHES], list(routes_taken.values())[:MAX_BRANCHES]
    paths = [picture.bubble.graph_edge[edges] for edges in shown]
    uses = np.bincount(np.concatenate(paths))
    own = [path[uses[path] == uses[path].min()] for path in paths]
    before, after = (links_of(pairing, own, side) for side in (False, True))
    size = min(_MATE_BASES, int(sites.shortest[row]))
    copies = [
        mates_of(pairing, path, edges[-1], link.landed, size)
        for path, edges, link in zip(paths, own, after, strict=True)
    ]
    mates = _aligned(_most_alike(copies), progress)
    facts = names, _alleles(picture, shown), before, after, mates
    branches = list(map(Branch, *facts, contigs_of(pairing, own)))
    sentence = _sentence(verdict, branches, pairing)
    if verdict == "persists" and (length := repeat_length(sites, row, pairing)):
        insert = length + pairing.library.delta + pairing.library.read_length
        sentence += (
            f" The repeat has {units.bases(length)}: inserts of about "
            f"{units.bases(round(insert, 2 - len(str(insert))))} would span it."
        )
    if len(routes_taken) > MAX_BRANCHES:
        sentence += f" The first {MAX_BRANCHES} paths are shown."
    if not pairing.pairs:
        sentence, branches = "This project did not keep its pairs. Build it again to see them.", []
    return Grounds(verdict, sentence, branches, pairing.unit, pairing.library.distance)


def _distinct_paths(picture: Picture) -> dict[str, np.ndarray]:
    """The paths under a picture by their titles, with equal ones once."""
    rows = picture.rows + rows_for_the_rest(picture.layout, picture.rows, MAX_BRANCHES)
    groups: dict[bytes, list] = {}
    for row in rows:
        groups.setdefault(row.edges.astype(np.int64).tobytes(), []).append(row)
    return {
        first.title + f" +{sum(len(row.names) for row in rest)}" * bool(rest): first.edges
        for first, *rest in groups.values()
    }


def _alleles(picture: Picture, paths: list[np.ndarray]) -> np.ndarray:
    if not (alignment := picture.layout.alignment):
        return np.empty((len(paths), 0), np.uint8)
    texts = np.array([alignment.gapped(edges, 0, picture.layout.columns) for edges in paths])
    return texts[:, (texts != texts[0]).any(axis=0)][:, :_ALLELE_COLUMNS]


def _most_alike(copies: list[list[np.ndarray]]) -> list[np.ndarray]:
    """The mates of one copy of each branch: of those that keep the choice open, if any do."""

    def likeness(text: np.ndarray) -> float:
        ratios = ((SequenceMatcher(None, bytes(text), bytes(t)).ratio() for t in c) for c in copies)
        return sum(map(max, ratios))

    return [max(texts, key=likeness) for texts in copies]


def _aligned(texts: list[np.ndarray], progress: Progress) -> list[np.ndarray]:
    """The texts with gaps, aligned as the parallel edges of a bubble would be."""
    if not all(map(len, texts)):
        return [text[:0] for text in texts]
    bubble = parallel(Ragged.from_rows(texts, np.uint8))
    alignment = align(bubble, routes.ears(bubble), progress)
    columns = len(alignment.reference)
    return [alignment.gapped(np.array([edge]), 0, columns) for edge in range(len(texts))]


def _sentence(verdict: str, branches: list[Branch], pairing: Pairing) -> str:
    if verdict == "unknown":
        return (
            f"Some branch has fewer than {MIN_BRANCH_PAIRS} {pairing.unit}s, or they leave a gap."
        )
    tied = sum(any(link.own for link in (branch.before, branch.after)) for branch in branches)
    if verdict == "resolved" and tied == len(branches):
        is_one = len({branch.contig for branch in branches}) == 1
        end = "lie apart in one contig" if is_one else "come apart"
        return f"The mates of each branch land on flanks of its own: the copies {end}."
    if verdict == "resolved":
        return "With pairs its branches make no superbubble, though some share their flanks."
    if all(np.array_equal(branch.mates, branches[0].mates) for branch in branches):
        return "The mates of all branches land on the same sequence, so the choice stays open."
    return "The mates land only on more of the same variation, and the branches meet again."
