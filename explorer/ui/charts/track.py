"""The superbubbles along one chromosome of the reference: that of the selected one."""

import html
from collections.abc import Callable

import numpy as np

from explorer.ui.charts.listing import Listing, PointPlot

_GRID = 600, 20


class Track(PointPlot):
    """Each superbubble's size against its position on the reference."""

    title = "Position"

    def __init__(self) -> None:
        super().__init__("position", "size")
        self.setToolTip("Click to select; the wheel zooms")
        self.setMouseEnabled(True, False)
        self.set_ticks("left", [(np.log10(n), f"{n:,}") for n in (2, 10, 100, 1000, 10_000)])
        self._chroms: np.ndarray | None = None
        self._chrom = ""

    def prepare(self, listing: Listing) -> Callable[[], None]:
        """Choose the chromosome, and return the function that shows its points."""
        table, chroms, chrom = listing.table, listing.table.get("chrom"), ""
        xs = np.full(len(table), -1.0)
        if chroms is not None:
            start = table["start"]
            chosen = [listing.selected] * (listing.selected is not None)
            for row in (*chosen, *listing.rows[start[listing.rows] >= 0][:1]):
                chrom = chrom or str(chroms[row])
            xs = np.where((chroms == chrom) & (start >= 0), start / 1000, xs)
        show_points = self.prepare_points(listing, xs, np.log10(table.size), _GRID)

        def show() -> None:
            self._chroms, self._chrom = chroms, chrom
            show_points()
            why = "no reference is chosen" if chroms is None else "nothing listed lies on it"
            name = html.escape(f"{chrom[:30]} (kb)")
            self.names["bottom"] = name if chrom else f"position: {why}"
            self.restyle()
            self.getAxis("bottom").setTicks(None if chrom else [[]])
            self.setRange(xRange=(0, 1), yRange=(0, 1))  # without points, the last range would stay
            self.autoRange(items=[self.hidden, *self.listed])

        return show

    def is_elsewhere(self, row: int | None) -> bool:
        """Whether a row lies on another chromosome than the one that is shown."""
        chroms = self._chroms
        if chroms is None or row is None or row >= len(chroms):
            return False
        return chroms[row] not in ("", self._chrom)
