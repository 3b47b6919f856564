"""What kind of variant each superbubble is, and how much its paths differ.

Most superbubbles are two short arms with a SNP or an indel between them. Their alignment is
known without making it, so they are done in bulk; the others are aligned as they are drawn.
"""

import time
from itertools import islice

import numpy as np

from explorer.core import dna
from explorer.core.alignment import routes
from explorer.core.alignment.bubble import cut_out
from explorer.core.alignment.columns import align, differences, measured_columns
from explorer.core.kernels import helper, kernel, spans
from explorer.core.options import KINDS
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, runs_of
from explorer.core.sites.metrics import largest_overlap
from explorer.core.sites.table import Sites

SNP, MNP, INDEL, TANDEM, INVERSION, STRUCTURAL, COMPLEX = range(len(KINDS))
STRUCTURAL_BASES = 50
MAX_EDGES, MAX_BASES = 1_000, 2_000_000  # past these, the lengths alone give the kind
_NONE = -1
_CONTEXT = 100  # bases on each side, in which to look for more copies of a repeat
_SHORT_ARM = 1_000
_SHORT_MNP = 10  # up to here, gaps that cancel out are an accident of the scores
_LEAST_INVERSION = 5
_UNRELATED = 0.3  # the share of differing columns
_ALLELES_COMPARED = 20
_ROWS_PER_BATCH = 20_000
_SECONDS_PER_ROW = 1e-5  # between previews, as a long table takes long to list and plot again


def kinds(table: Sites, progress: Progress) -> dict[str, np.ndarray]:
    """The columns `kind`, `differing` and `identity`: empty, -1 and NaN where there is none.

    `kind` is previewed once the bulk is done, and then ever less often as it fills in.
    """
    kind, differing = np.full((2, len(table)), _NONE)
    width = table.longest.copy()

    def columns() -> dict[str, np.ndarray]:
        identity = np.where(differing < 0, np.nan, 1 - differing / np.maximum(width, 1))
        names = np.array([*KINDS, ""])
        return {"kind": names[kind], "differing": differing, "identity": identity}

    if not len(table.graph.sequences.values):
        return columns()
    contexts = _Contexts(table)
    simple = _two_short_arms(table)
    for first, last in spans(len(simple), _ROWS_PER_BATCH):
        progress.report("Comparing paths", first / len(simple))
        rows = simple[first:last]
        kind[rows], differing[rows] = _in_bulk(table, rows, contexts)
    rest = np.flatnonzero((differing < 0) & ~table.trivial)
    is_large = (table.edges[rest] > MAX_EDGES) | (table.longest[rest] > MAX_BASES)
    large, rest = rest[is_large], rest[~is_large]
    is_uneven = table.longest[large] - table.shortest[large] >= STRUCTURAL_BASES
    kind[large] = np.where(is_uneven, STRUCTURAL, COMPLEX)
    kind[rest] = _NONE  # the bulk only guessed at these
    started, due = time.monotonic(), 0.0
    for done, row in enumerate(rest.tolist()):
        if (spent := time.monotonic() - started) >= due:
            progress.preview({"kind": columns()["kind"]})
            due = max(2 * spent, 1 + len(table) * _SECONDS_PER_ROW)
        progress.report("Aligning superbubbles", done / len(rest))
        kind[row], differing[row], width[row] = _aligned(table, row, contexts, progress)
    return columns()


class _Contexts:
    """The bases just before and after the stretch that a superbubble's lengths measure."""

    def __init__(self, table: Sites) -> None:
        self._table = table
        self._overlap = largest_overlap(table.graph, table.entrance, table.exit)

    def around(self, rows: np.ndarray) -> tuple[Ragged, Ragged]:
        """For these rows. Nothing follows a junction, as the labels end in its bases."""
        graph, exits, overlap = self._table.graph, self._table.exit[rows], self._overlap[rows]
        size = np.clip(graph.vertex_lengths(exits) - overlap, 0, _CONTEXT)
        after = graph.stretches(graph.vertex_strands(exits).clip(0), overlap, size)
        return graph.vertex_ends(self._table.entrance[rows], _CONTEXT), after


def _two_short_arms(table: Sites) -> np.ndarray:
    """The rows with two paths, each one label with known bases, or a bare link."""
    graph = table.graph
    rows = np.flatnonzero((table.edges <= 4) & (table.paths == 2) & (table.longest <= _SHORT_ARM))
    edges = graph.out_start[table.entrance[rows], None] + np.arange(2)
    arms, exit_ = graph.head[edges], table.exit[rows, None]
    onward = np.where((arms == exit_) | graph.is_junction(arms), edges, graph.out_start[arms])
    overlaps = graph.edge_overlap[np.hstack([edges, onward])]
    ends = graph.vertex_strands(np.column_stack([table.entrance[rows], exit_]))
    strands = np.hstack([graph.added_strands(edges), ends])
    is_spelled = (graph.sequences.lengths == graph.length)[graph.rows_of(strands)] | (strands < 0)
    return rows[
        (graph.head[onward] == exit_).all(axis=1)
        & (overlaps == np.maximum(overlaps[:, :1], 0)).all(axis=1)
        & is_spelled.all(axis=1)
    ]


def _in_bulk(table: Sites, rows: np.ndarray, contexts: _Contexts) -> np.ndarray:
    graph, (before, after) = table.graph, contexts.around(rows)
    texts = []
    for arm in range(2):
        edges = graph.out_start[table.entrance[rows]] + arm
        strands, skip = graph.added_strands(edges), graph.edge_overlap[edges]
        is_bare = strands == graph.vertex_strands(table.exit[rows])
        label = graph.stretches(strands, skip, (graph.lengths_of(strands) - skip) * ~is_bare)
        texts.append(Ragged.side_by_side([before, label, after]))
    found = _compare_all(texts[0].values, texts[0].starts, texts[1].values, texts[1].starts)
    return found[:, :2].T


def _aligned(
    table: Sites, row: int, contexts: _Contexts, progress: Progress
) -> tuple[int, int, int]:
    """The kind, the differing columns, and all columns."""
    bubble = cut_out(table, row)
    if not bubble.has_bases:
        return _NONE, _NONE, 0
    ears = routes.ears(bubble)
    alignment = align(bubble, ears, progress.silent())
    mismatch, indel = differences(bubble, alignment)
    start, stop = measured_columns(bubble, alignment)
    if not (mismatch.any() or indel.any()):
        return _NONE, 0, stop - start
    before, after = (context.values for context in contexts.around(np.array([row])))
    best, *others = (
        np.concatenate([before, alignment.labels.take(bubble.measured(path)).values, after])
        for path in islice(routes.path_through(bubble, ears), _ALLELES_COMPARED)
    )
    kind = _kind_of(best, others, mismatch, indel)
    return kind, int(np.count_nonzero(mismatch | indel)), stop - start


def _kind_of(
    best: np.ndarray, others: list[np.ndarray], mismatch: np.ndarray, indel: np.ndarray
) -> int:
    """From how each other path differs from the best, and from the alignment's columns."""
    a, b = (Ragged.from_rows(rows, np.uint8) for rows in ([best] * len(others), others))
    found = _compare_all(a.values, a.starts, b.values, b.starts)
    each = set(found[:, 0].tolist()) - {_NONE}
    columns, gaps = np.flatnonzero(mismatch | indel), runs_of(indel)
    span = columns[-1] - columns[0] + 1
    if each == {TANDEM} or each == {INVERSION}:
        return each.pop()
    if len(others) == 1:
        _, _, before, after = found[0]
        one, other = (text[before : len(text) - after] for text in (best, others[0]))
        if _are_inverse(one, other):
            return INVERSION
    is_unrelated = len(columns) >= max(STRUCTURAL_BASES, _UNRELATED * span)
    if np.diff(gaps).max(initial=0) >= STRUCTURAL_BASES or is_unrelated:
        return STRUCTURAL
    is_one_site = len(others) == 1 or span == len(columns)
    if (
        is_one_site
        and each <= {SNP, MNP}
        and span < (_SHORT_MNP if len(gaps) else STRUCTURAL_BASES)
    ):
        return SNP if span == 1 else MNP
    return INDEL if each <= {INDEL, TANDEM} and span == len(columns) else COMPLEX


def _are_inverse(a: np.ndarray, b: np.ndarray, word: int = 14, words: int = 30) -> bool:
    """Whether most words of one text are in the other reversed, and fewer as they are."""
    if min(len(a), len(b)) < 2 * word or max(len(a), len(b)) > 2 * min(len(a), len(b)):
        return False
    places = np.linspace(0, len(a) - word, words).astype(int).tolist()
    forward, backward = (
        sum(a[at : at + word].tobytes() in text for at in places)
        for text in (b.tobytes(), dna.reverse_complement(b).tobytes())
    )
    return backward >= max(0.4 * words, 2 * forward)


@kernel
def _compare_all(
    a: np.ndarray, a_starts: np.ndarray, b: np.ndarray, b_starts: np.ndarray
) -> np.ndarray:
    """For each pair of texts: the kind of their difference; its columns, if they are sure without
    aligning; and the bases that they share before and after it."""
    found = np.empty((len(a_starts) - 1, 4), np.int64)
    for i in range(len(found)):
        x, y = a[a_starts[i] : a_starts[i + 1]], b[b_starts[i] : b_starts[i + 1]]
        long, short = (x, y) if len(x) >= len(y) else (y, x)
        before = after = 0
        while before < len(short) and long[before] == short[before]:
            before += 1
        while before + after < len(short) and long[-1 - after] == short[-1 - after]:
            after += 1
        if len(long) == len(short):
            kind, columns = _substitution(x[before : len(x) - after], y[before : len(y) - after])
        elif before + after == len(short):
            columns = len(long) - len(short)
            kind = _insertion(long, before, columns)
        else:
            kind, columns = COMPLEX, _NONE
        found[i, 0], found[i, 1], found[i, 2], found[i, 3] = kind, columns, before, after
    return found


@helper
def _substitution(a: np.ndarray, b: np.ndarray) -> tuple[int, int]:
    mismatches, is_inverse = 0, len(a) >= _LEAST_INVERSION
    for i in range(len(a)):
        mismatches += a[i] != b[i]
        is_inverse &= a[i] == dna.COMPLEMENT[b[len(b) - 1 - i]]
    if len(a) < 2:
        return SNP if len(a) else _NONE, mismatches
    kind = INVERSION if is_inverse else MNP if len(a) < STRUCTURAL_BASES else COMPLEX
    return kind, mismatches if mismatches <= 2 else _NONE  # two gaps cost more than two mismatches


@helper
def _insertion(text: np.ndarray, start: int, size: int) -> int:
    """It lies as far right as it can, so any other copies of its unit are on its left."""
    for unit in range(1, size + 1):
        at = start + size - unit
        while size % unit == 0 and at > 0 and text[at - 1] == text[at - 1 + unit]:
            at -= 1
        if size % unit == 0 and start - at >= max(unit, min(unit + 2, 4)):
            return TANDEM
    return STRUCTURAL if size >= STRUCTURAL_BASES else INDEL
