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
from explorer.core.alignment.canonical import canonical
from explorer.core.alignment.columns import align, differences, measured_columns
from explorer.core.graph import Graph
from explorer.core.interpretation import changes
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
_NAMES = np.array([*KINDS, ""])
_LEAST_FOR_IDENTITY = 20  # bases in the shortest path
_CONTEXT = 100  # bases on each side, in which to look for more copies of a repeat
_SHORT_ARM = 1_000
_SHORT_MNP = 10  # up to here, gaps that cancel out are an accident of the scores
_LEAST_INVERSION = 5
_UNRELATED = 0.3  # the share of differing columns
_ALLELES_COMPARED = 20
_ROWS_PER_BATCH = 20_000
_SECONDS_PER_ROW = 1e-5  # between previews, as a long table takes long to list and plot again


def kinds(table: Sites, progress: Progress) -> dict[str, np.ndarray]:
    """The columns `kind`, `differing`, `identity` and `changes`.

    `kind` is previewed once the bulk is done, and then ever less often as it fills in.
    """
    kind, differing = np.full((2, len(table)), _NONE)
    width, changed = table.longest.astype(np.float64), np.zeros(len(table), np.dtypes.StringDType())

    def columns() -> dict[str, np.ndarray]:
        is_telling = (differing >= 0) & (table.shortest >= _LEAST_FOR_IDENTITY)
        identity = np.where(is_telling, 1 - differing / np.maximum(width, 1), np.nan)
        texts = changed.astype(f"U{np.strings.str_len(changed).max(initial=1)}")
        return {
            "kind": _NAMES[kind],
            "differing": differing,
            "identity": identity,
            "changes": texts,
        }

    by_shape = _kinds_by_shape(table)
    kind[:], is_open = by_shape, (by_shape == _NONE) & (table.paths > 1)
    if not len(table.graph.sequences.values):
        return columns()
    overlap = largest_overlap(table.graph, table.entrance, table.exit)
    simple = _two_short_arms(table)
    for first, last in spans(len(simple), _ROWS_PER_BATCH):
        progress.report("Comparing paths", first / len(simple))
        rows = simple[first:last]
        kind[rows], differing[rows], changed[rows] = _in_bulk(table, rows, overlap[rows])
    rest = np.flatnonzero((differing < 0) & is_open)
    is_large = (table.edges[rest] > MAX_EDGES) | (table.longest[rest] > MAX_BASES)
    large, rest = rest[is_large], rest[~is_large]
    is_uneven = table.longest[large] - table.shortest[large] >= STRUCTURAL_BASES
    kind[large] = np.where(is_uneven, STRUCTURAL, COMPLEX)
    changed[large] = changes.by_lengths(table.shortest[large], table.longest[large])
    kind[rest] = _NONE  # the bulk only guessed at these
    started, due = time.monotonic(), 0.0
    for done, row in enumerate(rest.tolist()):
        if (spent := time.monotonic() - started) >= due:
            progress.preview({"kind": _NAMES[kind]})
            due = max(2 * spent, 1 + len(table) * _SECONDS_PER_ROW)
        progress.report("Aligning superbubbles", done / len(rest))
        kind[row], differing[row], width[row], changed[row] = _aligned(
            table, row, overlap[row : row + 1], progress
        )
    return columns()


def _kinds_by_shape(table: Sites) -> np.ndarray:
    """The kinds that a snarl's walks show without its bases.

    An inversion or a cycle in a snarl further in is that one's kind, and makes this one complex.
    """
    kind = np.full(len(table), _NONE)
    if snarls := table.snarls:
        rows = np.arange(len(table.superbubbles), len(table))
        holds_one = np.isin(rows, table.parent[rows[snarls.inverts]])
        is_bound = np.isfinite(table.paths[rows])
        cases = snarls.inverts & ~holds_one & is_bound, snarls.loops & ~snarls.inverts
        kind[rows] = np.select([*cases, holds_one | ~is_bound], [INVERSION, TANDEM, COMPLEX], _NONE)
    return kind


def _contexts(
    graph: Graph, entrances: np.ndarray, exits: np.ndarray, overlap: np.ndarray
) -> tuple[Ragged, Ragged]:
    """The bases just before and after the stretch that each superbubble's lengths measure.

    That stretch ends in the exit's first bases, and the entrance gives as many on the other side.
    """
    size = np.clip(graph.vertex_lengths(exits) - overlap, 0, _CONTEXT)
    after = graph.stretches(graph.vertex_strands(exits).clip(0), overlap, size)
    return graph.vertex_ends(entrances, _CONTEXT + overlap), after


def _two_short_arms(table: Sites) -> np.ndarray:
    """The rows with two paths, each one label with known bases, or a bare link."""
    graph = table.graph
    rows = np.flatnonzero((table.edges <= 4) & (table.paths == 2) & (table.longest <= _SHORT_ARM))
    rows = rows[~table.is_snarl(rows)]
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


def _in_bulk(table: Sites, rows: np.ndarray, overlap: np.ndarray) -> tuple[np.ndarray, ...]:
    """The kinds, differing columns and changes of superbubbles of two arms."""
    graph, texts, depths = table.graph, [], []
    before, after = _contexts(graph, table.entrance[rows], table.exit[rows], overlap)
    for arm in range(2):
        edges = graph.out_start[table.entrance[rows]] + arm
        strands, skip = graph.added_strands(edges), graph.edge_overlap[edges]
        is_bare = strands == graph.vertex_strands(table.exit[rows])
        label = graph.stretches(strands, skip, (graph.lengths_of(strands) - skip) * ~is_bare)
        texts.append(Ragged.side_by_side([before, label, after]))
        depth = np.fmin(graph.depths_of(np.where(is_bare, -1, strands)), graph.edge_depth[edges])
        depths.append(np.where(np.isnan(depth), np.inf, depth))
    a, b = texts
    kind, columns, shared, shared_after = _compare_all(a.values, a.starts, b.values, b.starts).T
    # As in the drawing, the best path is the deeper, and then the shorter.
    is_second = np.where(depths[0] == depths[1], b.lengths < a.lengths, depths[1] > depths[0])
    gain = (b.lengths - a.lengths) * np.where(is_second, -1, 1)
    one, other = (np.append(t.values, 0)[t.starts[:-1] + shared] * (kind == SNP) for t in texts)
    size = np.where(kind == INVERSION, a.lengths - shared - shared_after, columns)
    facts = np.array([kind, gain, size, *np.where(is_second, [other, one], [one, other])])
    distinct, which = np.unique(facts, axis=1, return_inverse=True)
    words = [_two_arms_in_words(*column) for column in distinct.T.tolist()]
    return kind, columns, np.array(words, np.dtypes.StringDType())[which.ravel()]


def _two_arms_in_words(kind: int, gain: int, size: int, old: int, new: int) -> str:
    if gain:
        return changes.length_changes([gain])
    if kind == SNP:
        return changes.substitution(chr(old), [chr(new)])
    return changes.inversion(size) if kind == INVERSION else changes.counts(max(size, 0), 0)


def _aligned(
    table: Sites, row: int, overlap: np.ndarray, progress: Progress
) -> tuple[int, int, float, str]:
    """The kind, the differing columns, all columns (NaN if arms are unrelated), and the changes."""
    graph, (bubble, is_mirrored) = table.graph, canonical(table, row)
    if not bubble.has_bases:
        return _NONE, _NONE, 0, ""
    ears = routes.ears(bubble)
    alignment = align(bubble, ears, progress.silent())
    mismatch, indel = differences(bubble, alignment)
    start, stop = measured_columns(bubble, alignment)
    if not (mismatch.any() or indel.any()):
        return _NONE, 0, stop - start, ""
    vertices = table.vertices(row, is_mirrored)
    before, after = (c.values for c in _contexts(graph, vertices[:1], vertices[-1:], overlap))
    best, *others = (
        np.concatenate([before, alignment.labels.take(bubble.measured(path)).values, after])
        for path in islice(routes.path_through(bubble, ears), _ALLELES_COMPARED)
    )
    a, b = (Ragged.from_rows(rows, np.uint8) for rows in ([best] * len(others), others))
    found = _compare_all(a.values, a.starts, b.values, b.starts)
    kind = _kind_of(best, others, found, mismatch, indel)
    gains, inner = (
        b.lengths - len(best),
        np.minimum(b.lengths, len(best)) - found[:, 2:].sum(axis=1),
    )
    if kind == SNP:
        words = _substitution_in_words(table, row)
    elif kind == INVERSION:
        words = changes.inversion(int(inner.max()))
    elif alignment.unrelated:
        words = changes.unrelated(alignment.unrelated)
    elif not inner.any() and len(runs_of(indel)) == 1 and not mismatch.any():
        words = changes.length_changes(gains[gains != 0].tolist() or [0])
    else:
        words = changes.counts(int(np.count_nonzero(mismatch)), len(runs_of(indel)))
    width = np.nan if alignment.unrelated else stop - start
    return kind, int(np.count_nonzero(mismatch | indel)), width, words


def _substitution_in_words(table: Sites, row: int) -> str:
    """On the strand that is listed, and from the path that is drawn straight."""
    bubble = cut_out(table, row)
    paths = islice(routes.path_through(bubble, routes.ears(bubble)), _ALLELES_COMPARED)
    texts = np.array([bubble.spell(path) for path in paths])
    letters = dna.text_of(texts[:, (texts != texts[0]).any(axis=0).argmax()])
    return changes.substitution(letters[0], list(letters[1:]))


def _kind_of(
    best: np.ndarray,
    others: list[np.ndarray],
    found: np.ndarray,
    mismatch: np.ndarray,
    indel: np.ndarray,
) -> int:
    """From how each other path differs from the best, and from the alignment's columns."""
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
