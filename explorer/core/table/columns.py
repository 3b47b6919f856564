"""Every column of the table, declared once: its name, type, meaning, format and computation.

The command line, the window, the filters, the plots, the exports and projects all read `COLUMNS`.
"""

import json
import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

import numpy as np

from explorer.core.genes.sites import gene_column
from explorer.core.interpretation.causes import causes
from explorer.core.interpretation.kinds import kinds
from explorer.core.interpretation.reasons import reason_for
from explorer.core.options import CAUSES, KINDS
from explorer.core.paired.loci import mate_only
from explorer.core.paired.verdicts import VERDICTS, verdicts
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.sites.crossings import positions
from explorer.core.sites.table import EXACT_BELOW, SHAPES, UNBOUNDED
from explorer.core.table import cells

if TYPE_CHECKING:
    from explorer.core.table.table import Table

Values = dict[str, np.ndarray]


@dataclass(frozen=True)
class Column:
    """One column. Empty text, -1 and NaN stand for no value."""

    name: str
    dtype: type
    meaning: str
    # Gives its values by name, perhaps with those of other columns. Without one, it is an
    # attribute of the sites, or the workspace fills it in.
    compute: Callable[["Table", Progress], Values] | None = None
    _: KW_ONLY
    applies: Callable[["Table"], object] = lambda table: True
    option: str = ""  # of `find`, that adds it; "window" if none does
    of_superbubbles: bool = False  # other snarls have no value
    is_slow: bool = False  # the window fills it in behind the table
    is_stored: bool = False  # in a project
    choices: tuple[str, ...] = ()  # the texts that it can hold
    shown: str | Callable[["Table", int], str] = "{:,}"  # to people: a format, or a row's text
    written: Callable[["Table", np.ndarray, str], Ragged] | None = None  # rows, in a file format
    place: int | None = None  # among the window's columns
    widest: str | None = None  # its text, if that is known without looking
    rises: bool = False  # at the first click on its header
    caption: str = ""  # in the details and the report, with {} for the value


def _kinds(table: "Table", progress: Progress) -> Values:
    return kinds(table, progress, table.threads)


def _causes(table: "Table", progress: Progress) -> Values:
    progress.report("Weighing the evidence")
    verdict = table["verdict"] if table.has("verdict") else None
    return causes(table, table.priors, progress, verdict).columns


def _verdicts(table: "Table", _: Progress) -> Values:
    assert table.pairing
    return verdicts(table, table.pairing)


def _positions(table: "Table", _: Progress) -> Values:
    assert table.reference
    return positions(table, table.reference)


def _genes(table: "Table", _: Progress) -> Values:
    assert table.placed_genes
    return {"genes": gene_column(table, table.placed_genes)}


def _show_genes(table: "Table", row: int) -> str:
    names = table["genes"][row].split(",")
    return ",".join(names[:2]) + f" +{len(names) - 2:,}" * (len(names) > 2)


def _end(name: str, meaning: str, place: int) -> Column:
    return Column(
        name, np.int32, meaning, place=place, rises=True,
        shown=lambda t, row: t.graph.vertex_name(t[name][row]),
        written=lambda t, rows, style: cells.escaped(t.graph.vertex_names(t[name][rows]), style),
    )  # fmt: skip


def _show_paths(table: "Table", row: int) -> str:
    count = table.path_count(row)
    return f"{count:,}" if isinstance(count, int) else count.replace("inf", "∞")


def _write_paths(table: "Table", rows: np.ndarray, style: str) -> Ragged:
    is_exact = (table.paths_exponent[rows] == 0) & (table.paths[rows] < EXACT_BELOW)
    exact = cells.decimal(np.where(is_exact, table.paths[rows], -1))
    if is_exact.all():
        return exact
    others = Ragged.from_texts(cells.cell(table.path_count(row), style) for row in rows[~is_exact])
    return Ragged.side_by_side([exact, others.take(np.cumsum(~is_exact) * ~is_exact - 1)])


def _show_longest(table: "Table", row: int) -> str:
    return "∞" if table.longest[row] == UNBOUNDED else f"{table.longest[row]:,}"


def _write_longest(table: "Table", rows: np.ndarray, style: str) -> Ragged:
    longest = table.longest[rows]
    return cells.decimal(np.where(longest == UNBOUNDED, -1, longest), cells.cell("inf", style))


def _write_ratios(table: "Table", rows: np.ndarray, style: str) -> Ragged:
    if style != "json":
        return cells.four_decimals(table.ratio[rows])
    return cells.by_value(
        table.ratio[rows], lambda r: json.dumps(round(r, 4) if math.isfinite(r) else "inf")
    )


def _write_parents(table: "Table", rows: np.ndarray, style: str) -> Ragged:
    return cells.of_values(table.parent[rows] + (table.parent[rows] >= 0), style)


def _show_reason(table: "Table", row: int) -> str:
    return "" if table.trivial[row] else reason_for(table["reason"][row], table.paths[row])


def _write_reasons(table: "Table", rows: np.ndarray, style: str) -> Ragged:
    return Ragged.from_texts(cells.cell(_show_reason(table, r) or None, style) for r in rows)


def _write_notes(table: "Table", rows: np.ndarray, style: str) -> Ragged:
    def text(note: str) -> str:
        return cells.cell((note if style == "json" else " ".join(note.split())) or None, style)

    return cells.by_value(table["note"][rows], text)


# In the order in which they are written. A new one goes after those that `find` has.
# fmt: off
_DECLARED = (
    Column("id", np.int64, "Sites are numbered in the order of their entrances",
           shown="{}", place=1, rises=True),
    _end("entrance", "The vertex where its paths part", 90),
    _end("exit", "The vertex where they all meet again", 91),
    Column("size", np.int32, "Vertices, with the entrance and the exit",
           place=2, caption="Size: {} vertices"),
    Column("edges", np.int64, "Edges between its vertices", place=80),
    Column("paths", np.float64, "Paths from the entrance to the exit",
           shown=_show_paths, written=_write_paths, place=30, widest="99,999", caption="Paths: {}"),
    Column("shortest", np.int64, "The length of the shortest path, in bases",
           place=31, caption="Shortest: {} bp"),
    Column("longest", np.int64, "The length of the longest path, in bases",
           shown=_show_longest, written=_write_longest, place=32, caption="Longest: {} bp"),
    Column("ratio", np.float64, "The longest path over the shortest",
           shown="{:.4f}", written=_write_ratios, place=3, caption="Ratio: {}"),
    Column("level", np.int32, "How many sites enclose this one", place=60, widest=""),
    Column("parent", np.int32, "The innermost site that encloses this one",
           shown=lambda t, row: str(t.parent[row] + 1 or ""), written=_write_parents, place=61),
    Column("hairpin", np.bool_, "Whether the exit is the entrance on the other strand", place=81),
    Column("verdict", np.str_, "Whether pairs leave the choice of branch open", _verdicts,
           applies=lambda t: t.pairing, of_superbubbles=True, choices=VERDICTS, place=13),
    Column("pairs", np.int64, "Read pairs (or k-mer pairs) on its weakest branch", _verdicts,
           applies=lambda t: t.pairing, of_superbubbles=True, place=50),
    Column("mate_only", np.bool_, "Whether its paths differ in their mates alone",
           lambda t, _: {"mate_only": mate_only(t)},
           applies=lambda t: t.graph.mates is not None, of_superbubbles=True,
           is_stored=True, place=51),
    Column("kind", np.str_, "What kind of variant its paths are of each other", _kinds,
           option="classify", is_slow=True, is_stored=True, choices=KINDS, place=11),
    Column("cause", np.str_, "Why it is there: a sequencing error, alleles, or copies of a repeat",
           _causes, option="classify", is_slow=True, choices=CAUSES, place=12),
    Column("differing", np.int64, "Columns of its alignment with a substitution or a gap", _kinds,
           option="evidence", is_slow=True, is_stored=True, place=40, widest="",
           caption="Differing columns: {}"),
    Column("identity", np.float64, "The share of its alignment's columns in which all paths agree",
           _kinds, option="evidence", is_slow=True, is_stored=True, shown="{:.1%}", place=41,
           widest="", caption="Identity: {}"),
    Column("balance", np.float64, "The lesser allele's share of the depth, or of the haplotypes",
           _causes, option="evidence", is_slow=True, shown="{:.2f}", place=42, widest=""),
    Column("ploidy", np.int64, "The ploidy that its balance suggests", _causes,
           option="evidence", is_slow=True, place=43, widest=""),
    Column("reason", np.void, "The evidence for its cause", _causes,
           option="evidence", is_slow=True, shown=_show_reason, written=_write_reasons),
    Column("chrom", np.str_, "The reference's chromosome", _positions,
           applies=lambda t: t.reference, place=70, rises=True, caption="Chromosome: {}"),
    Column("start", np.int64, "Where it lies on the reference, from 0", _positions,
           applies=lambda t: t.reference, place=20, rises=True, caption="Position: {}"),
    Column("end", np.int64, "Where it ends on the reference", _positions,
           applies=lambda t: t.reference),
    Column("new", np.bool_, "Whether the last edit made it appear",
           option="window", is_stored=True, place=10),
    Column("starred", np.bool_, "Starred (★), or with a note (✎)", option="window", place=0,
           widest="★",
           shown=lambda t, row: "★" if t["starred"][row] else "✎" * bool(t["note"][row])),
    Column("note", np.str_, "The user's note", option="window", written=_write_notes),
    Column("changes", np.str_, "How its other paths differ from the best-supported one", _kinds,
           option="evidence", is_slow=True, is_stored=True, place=14, widest="30 subst., 1 indel",
           caption="Changes: {}"),
    Column("shape", np.str_, "A superbubble; or a snarl with an inversion, a cycle or a tip in it",
           applies=lambda t: t.snarls, choices=SHAPES, place=4),
    Column("former", np.int64, "Its id before the last edit", option="window", is_stored=True,
           shown="{}", place=9, rises=True, caption="Former id: {}"),
    Column("genes", np.str_, "The genes that share a base with it", _genes,
           applies=lambda t: t.features, shown=_show_genes, place=5, widest="ABCD12",
           rises=True, caption="Genes: {}"),
)
# fmt: on
COLUMNS = {column.name: column for column in _DECLARED}
IN_WINDOW = sorted((c for c in _DECLARED if c.place is not None), key=lambda c: c.place or 0)
