"""The sequences that were last searched for, and their hits in the graph that is shown."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal

from explorer.core.progress import Progress
from explorer.core.search.hits import Hit, Hits, find_hits
from explorer.core.search.places import sites_on
from explorer.core.search.queries import Query, read_queries
from explorer.core.sites.membership import with_ancestors
from explorer.ui.model.colours import Colours
from explorer.ui.model.state import State


class Hitlist(QObject):
    """Keeps the hits, their colouring and their sites current. After an edit it searches again."""

    changed = Signal()
    arrived = Signal()  # the hits of a search that the user asked for

    def __init__(self, state: State, colours: Colours) -> None:
        super().__init__(state)
        self._state, self._colours = state, colours
        self._searcher, self._follower = state.jobs.runner(), state.jobs.follower()
        self._chooser = state.jobs.follower()
        self.queries: Sequence[Query] = ()
        self.hits: Hits | None = None
        self._workspace = state.workspace
        state.table_changed.connect(self._follow_table)
        self._searcher.cancelled.connect(self._give_up)
        self._searcher.failed.connect(self._give_up)

    def take(self, hits: Hits) -> None:
        """Show the hits of a new search, or say that there are none."""
        self._searcher.cancel()
        if not hits.found:
            self.clear()
            self._state.told.emit(hits.summary())
            return
        self._show(hits)
        self._colours.paint_hits()
        self.arrived.emit()

    def search_file(self, path: Path) -> None:
        """Search for the sequences of a FASTA or FASTQ file."""
        if self._state.revision:
            self._search(lambda progress: read_queries(path, progress), self.take)

    def clear(self) -> None:
        """Forget the search."""
        self._searcher.cancel()
        self._show(None)

    def choose(self, hit: Hit) -> None:
        """Select a hit's sequences, and draw the first site on it."""
        state, table = self._state, self._state.table
        state.listed.keep_selection()
        state.select_sequences(hit.walk)
        chosen = state.selection

        def show(rows: np.ndarray) -> None:
            is_current = table is state.table and state.selection == chosen
            if is_current and len(rows) and chosen.drawn not in rows:
                state.go_to(chosen._replace(drawn=int(rows[0]), other_side=None))

        self._chooser.work_on(len(table), lambda: sites_on(table, [hit.walk]), show)

    def _search(
        self, queries: Callable[[Progress], Sequence[Query]], then: Callable[[Hits], None]
    ) -> None:
        graph = self._state.table.graph

        def take(hits: Hits) -> None:
            if graph is self._state.table.graph:
                then(hits)

        self._searcher.start(lambda progress: find_hits(graph, queries(progress), progress), take)

    def _give_up(self) -> None:
        if not self.hits:
            self._show(None)

    def _follow_table(self) -> None:
        if self._workspace is not self._state.workspace:
            self._workspace = self._state.workspace
            self.clear()
        elif self.hits and self.hits.graph is self._state.table.graph:
            self._show(self.hits)
        elif queries := self.queries:
            self.hits = None
            self.changed.emit()
            self._search(lambda _: queries, self._show)
        else:
            self._show(None)

    def _show(self, hits: Hits | None) -> None:
        state, listed = self._state, self._state.listed
        self.hits, self.queries = hits, hits.queries if hits else ()
        self._colours.set_hits(hits)
        self._follower.cancel()

        def take(on_hits: np.ndarray | None) -> None:
            was_there, listed.on_hits = listed.on_hits is not None, on_hits
            if on_hits is None and listed.filter.on_hits:
                listed.filter, was_there = replace(listed.filter, on_hits=False), True
            if was_there or on_hits is not None:
                listed.refresh()
            self.changed.emit()

        if hits:
            table, walks = state.table, hits.walks
            self.changed.emit()
            self._follower.work_on(
                len(table), lambda: with_ancestors(table, sites_on(table, walks)), take
            )
        else:
            take(None)
