"""One graph in a workspace's history, with its pairs and its tables of superbubbles."""

from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from explorer.core.alignment.bubble import MAX_EDGES
from explorer.core.contigs import contig_lengths
from explorer.core.debruijn.index import KmerIndex
from explorer.core.editing.cleaning import clean, former_ids
from explorer.core.editing.compacting import Edit
from explorer.core.errors import DataError
from explorer.core.formats.features import Features
from explorer.core.genes.edits import on_edited
from explorer.core.graph import Graph
from explorer.core.interpretation.summary import n50_of, summarise, summarise_contigs
from explorer.core.kernels import Workers
from explorer.core.maps.markup import Markup
from explorer.core.paired.finishing import finished
from explorer.core.paired.graph import PairedGraph, Pairing
from explorer.core.paired.loci import Loci, relate
from explorer.core.paired.pairing import carried, lay_pairs
from explorer.core.positions import own_references, reference_named, reference_names
from explorer.core.progress import Progress
from explorer.core.sites.table import find_superbubbles
from explorer.core.table.cells import padded
from explorer.core.table.table import Table
from explorer.core.workspace.inputs import Inputs

_CANDIDATES = 100_000  # rows among which to choose the first to show


@dataclass(eq=False)
class Revision:
    """The graph as it was opened, or after an edit. Its tables are made when first needed."""

    inputs: Inputs
    graph: Graph
    log: list[str] = field(default_factory=list)  # the choices and edits that led to this graph
    origin: Edit | None = None  # how it came from the graph that was opened, if it is another
    index: KmerIndex | None = None
    pairing: Pairing | None = None
    segments: Graph | None = None  # what was opened, if it was made unipaths only for its pairs
    reference: str | None = None
    moved_features: Features | None = None  # the genes, if edits have joined their segments
    # Filled in by `prepare`. The lists hold the plain graph's, then any paired graph's.
    tables: list[Table] = field(default_factory=list)
    loci: Loci | None = None
    contig_lengths: list[np.ndarray] = field(default_factory=list)  # only if there are pairs
    snarled: Table | None = None  # the plain table with the other snarls, once they are found
    shows_snarls: bool = False  # whether that stands in for the plain table
    markups: dict[bool, Markup] = field(default_factory=dict)  # by whether the graph is paired

    @property
    def paired(self) -> PairedGraph | None:
        """The paired graph, if there are pairs."""
        return self.pairing.graph if self.pairing else None

    @property
    def features(self) -> Features | None:
        """The genes, as they lie on this graph."""
        return self.moved_features or self.inputs.features

    @property
    def plain(self) -> Table:
        """The plain graph's table, of superbubbles alone."""
        return (self.tables or self.prepare(Progress()).tables)[0]

    @cached_property
    def summaries(self) -> list[dict[str, Any]]:
        """The statistics of the plain graph, then of any paired graph."""
        found = list(map(summarise, self.tables or self.prepare(Progress()).tables))
        for summary, lengths in zip(found, self.contig_lengths, strict=False):
            summary |= summarise_contigs(lengths)
        return found

    @cached_property
    def references(self) -> list[str]:
        """The names of the paths and samples that can serve as a reference."""
        return list(dict.fromkeys([*own_references(self.graph), *reference_names(self.graph)]))

    @property
    def graph_names(self) -> list[str]:
        """A heading for each of `summaries`."""
        paired = "Paired graph" if self.inputs.options.single_strand else "Paired, both strands"
        return ["Plain graph", paired] if self.pairing else ["This graph"]

    def table(self, paired: bool) -> Table:
        """The paired graph's table if that is asked for and exists; otherwise the plain one's."""
        if self.shows_snarls and self.snarled is not None and not (paired and self.pairing):
            return self.snarled
        return (self.tables or self.prepare(Progress()).tables)[-1 if paired else 0]

    def find_snarls(self, progress: Progress) -> Table:
        """The plain table with the other snarls, which is kept."""
        if self.snarled is None:
            plain = self.plain
            table = plain.with_snarls(progress)
            same = (name for name in ("verdict", "pairs", "new", "former") if plain.has(name))
            table.fill({name: padded(plain[name], len(table)) for name in same})
            table.compute(["start", "genes"], progress)
            self.snarled = table
        return self.snarled

    def new_table(
        self, graph: Graph, progress: Progress, algorithm: str = "linear", verdicts: bool = True
    ) -> Table:
        """Find the superbubbles of one of this revision's graphs. The table is not kept."""
        pairing = self.pairing if verdicts and graph is not self.paired else None
        sites = find_superbubbles(graph, algorithm, progress)
        features = None if graph is self.paired else self.features
        priors, threads = self.inputs.priors, self.inputs.options.thread_count
        return Table.of(sites, priors=priors, pairing=pairing, features=features, threads=threads)

    def prepare(self, progress: Progress) -> "Revision":
        """Work out now whatever is otherwise left until it is needed, and return this revision."""
        if not self.tables:
            tables = [plain := self.new_table(self.graph, progress)]
            progress.report("Summarising")
            plain.compute(["genes"], progress)
            if self.paired:
                plain.compute(["verdict"], progress)
                tables.append(paired := self.new_table(self.paired, progress))
                self.loci = relate(plain, paired, paired["mate_only"], progress)
                graphs = (self.graph_for_contigs(which, progress) for which in (False, True))
                self.contig_lengths = list(map(contig_lengths, graphs))
            self.tables = tables
        _ = self.summaries, self.references
        return self

    def graph_for_contigs(self, paired: bool, progress: Progress) -> Graph:
        """The graph whose unipaths are the plain or the paired contigs."""
        return finished(self.pairing, progress) if paired and self.pairing else self.graph

    def clean(self, progress: Progress) -> None:
        """Clip tips and pop in place, as the options ask. Nothing may rest on the graph yet."""
        options = self.inputs.options
        if options.clip_tips or options.pop:
            edit, done = clean(self.graph, options, self.inputs.priors, progress)
            self.log.append(f"{done} N50 {n50_of(self.graph):,} → {n50_of(edit.graph):,}.")
            if edit.graph is not self.graph:
                self.moved_features = self._features_after(edit)
                self.graph, self.index = edit.graph, None

    def _features_after(self, edit: Edit) -> Features | None:
        if not self.features or edit.members is None:
            return self.moved_features
        moved = on_edited(self.features, self.graph, edit.graph, edit.members)
        return None if moved is self.inputs.features else moved

    def add_pairs(self, pairing: Pairing, done: str, warnings: list[str]) -> None:
        """Take the result of `pair_reads` or `lay_pairs`, before any table is made."""
        self.pairing = pairing
        self.log.append(done)
        self.inputs.warnings += warnings

    def take_pairs_of(self, old: "Revision", progress: Progress) -> None:
        """Lay the pairs of an earlier revision on this one's graph, before any table is made."""
        if not (old.pairing and old.pairing.pairs):
            return
        inputs, workers = self.inputs, Workers(self.inputs.options.thread_count, progress)
        pairs = carried(old.pairing.pairs, old.graph, self.graph, workers)
        try:
            self.pairing, *_ = lay_pairs(
                self.graph, pairs, inputs.counts, inputs.options, inputs.title, workers
            )
        except DataError:  # the edit itself is sound
            self.log.append("Too few pairs are left on this graph to pair it.")

    def with_reference(self, name: str | None) -> "Revision":
        """A copy whose plain superbubbles have positions on this path or sample, or on none."""
        plain = self.plain.with_reference(reference_named(self.graph, name) if name else None)
        plain.compute(["start", "genes"], Progress())
        revision = copy(self)
        revision.reference, revision.tables = name, [plain, *self.tables[1:]]
        revision.snarled = None  # they follow the reference
        if self.shows_snarls:
            revision.find_snarls(Progress())
        return revision

    def with_inputs(self, inputs: Inputs, progress: Progress) -> "Revision":
        """A copy for the same inputs with other genes."""

        def annotated(table: Table) -> Table:
            table = table.with_features(inputs.features)
            table.compute(["genes"], progress)
            return table

        revision = copy(self)
        revision.inputs, revision.tables = (
            inputs,
            self.tables and [annotated(self.plain), *self.tables[1:]],
        )
        revision.moved_features = None
        revision.snarled = None if self.snarled is None else annotated(self.snarled)
        return revision

    def edited(self, edit: Edit, done: str, progress: Progress) -> "Revision":
        """The revision that an edit leads to, with `done` in its log. The pairs are laid on it."""
        origin = self.origin.then(edit) if self.origin else edit
        new = Revision(self.inputs, edit.graph, [*self.log, done], origin._replace(members=None))
        if (markup := self.markups.get(False)) and edit.members is not None:
            new.markups[False] = markup.carried(self.graph, edit.graph, edit.members)
        new.moved_features = self._features_after(edit)
        new.take_pairs_of(self, progress)
        former = former_ids(self.plain, edit, new.prepare(progress).plain)
        new.plain.fill({"former": former, "new": (former < 0) & ~new.plain.trivial})
        new = new.with_reference(self.reference)
        if self.shows_snarls:
            new.shows_snarls, table = True, new.find_snarls(progress)
            table.fill({"former": former_ids(self.table(False), edit, table)})
            table["new"][len(former) :] = ((table["former"] < 0) & ~table.trivial)[len(former) :]
        return new

    def compared_with(self, old: "Revision") -> str:
        """How the number of superbubbles and the N50 have changed since `old`, in words."""
        before, after = (revision.summaries[0]["superbubbles"] for revision in (old, self))
        n50s = f"{n50_of(old.graph):,} → {n50_of(self.graph):,}"
        return f"Superbubbles: {before:,} → {after:,}. N50: {n50s} bp."

    def first_snarl(self) -> int | None:
        """The most telling of the other snarls: the largest, if haplotypes run through it."""
        if (table := self.snarled) is None:
            return None
        rows = np.flatnonzero(table.is_snarl(table.id - 1) & ~table.trivial)
        size = table.size[rows]
        # Without them a large one is just a tangle.
        fit = (
            size * (table.edges[rows] <= MAX_EDGES) if self.graph.paths.samples else -abs(size - 8)
        )
        return int(rows[fit.argmax()]) if len(rows) else None

    def first_row(self) -> int | None:
        """A superbubble to show first: branching enough to interest, short enough to read."""
        table, example = self.plain, self.inputs.example
        if table.trivial.all():
            return None
        if table.has("new") and table["new"].any():
            return int(table["new"].argmax())
        options = self.inputs.options.without_pairs()
        is_as_shipped = example and options == example.options.without_pairs() and not self.origin
        if example and example.first_id and is_as_shipped:
            return example.first_id - 1
        size, longest = table.size[:_CANDIDATES], table.longest[:_CANDIDATES]
        oddness = np.abs(np.log(size / 8)) + np.log(np.maximum(longest / 40, 1))
        return int(np.where(table.trivial[:_CANDIDATES], np.inf, oddness).argmin())
