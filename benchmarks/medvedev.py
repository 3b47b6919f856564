"""Medvedev et al.'s E. coli experiments, Figs. 2 and 5, as docs/medvedev.png and a table.

`./run benchmark medvedev`. Their read length is our k, and the insert size is d + k.
"""

from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QGridLayout, QWidget

from benchmarks.common import DATA, e_coli
from explorer.core.contigs import contigs
from explorer.core.graph import Graph
from explorer.core.interpretation.summary import n50
from explorer.core.options import Options, Recipe
from explorer.core.progress import Progress
from explorer.core.simulation import simulate
from explorer.core.workspace.opening import open_workspace
from explorer.ui.charts.plot import Plot, power_ticks
from explorer.ui.kit import theme
from explorer.ui.kit.application import application

COLOURS = ["#8b94a3", "#0072b2", "#009e73", "#e69f00", "#d55e00", "#cc79a7"]


def graph_of(genome: Path, k: int, distance: int | None = None, delta: int = 0) -> Graph:
    """With Δ, one error-free pair starts at every base, at a distance drawn evenly."""
    paths, settings = [genome], {"circular": True}
    if delta:
        perfect = dict.fromkeys(("paired", "covering", "circular", "single_strand"), True)
        settings = {"delta": delta, "orientation": "ff"}
        recipe = Recipe(read_length=k, error_rate=0, distance=distance, **perfect, **settings)
        paths = simulate(recipe, genome, DATA / "covering", Progress())[:2]
        settings |= {"min_count": 1, "min_pairs": 1}
    options = Options(k=k, single_strand=True, paired=bool(distance), distance=distance, **settings)
    dataset = open_workspace(paths, options, Progress(), with_paths=False).current
    return dataset.paired or dataset.graph


def repeats_plot(genome: Path, title: str, x_name: str, builds: dict[int, tuple]) -> QWidget:
    excess = []
    for x, build in builds.items():
        graph = graph_of(genome, *build)
        excess.append(round(graph.length @ graph.depth.astype(float)) - int(graph.length.sum()))
        print(f"| {title} | {x_name} = {x:,} | {excess[-1]:,} repeated |", flush=True)
    plot = titled(title, x_name, "occurrences after the first (thousands)")
    plot.plot(
        list(builds),
        np.array(excess) / 1000,
        pen=pg.mkPen(theme.ACCENT, width=2),
        antialias=True,
        symbol="o",
        symbolSize=6,
        symbolBrush=theme.ACCENT,
        symbolPen=None,
    )
    return plot


def contigs_plot(genome: Path, title: str, builds: dict[str, tuple]) -> QWidget:
    plot = titled(title, "the x longest contigs", "their total length (Mb)")
    plot.addLegend(offset=(-6, -6), labelTextColor=theme.INK)
    for (name, build), colour in zip(builds.items(), COLOURS, strict=False):
        records = contigs(graph_of(genome, *build), True, Progress())
        lengths = np.array([len(bases) for _, bases in records])
        print(f"| {title} | {name} | {len(lengths):,} contigs, N50 {n50(lengths):,} |", flush=True)
        total = np.cumsum(lengths)[:300] / 1e6
        dot = {"symbol": "o", "symbolBrush": colour, "symbolPen": None} if len(total) == 1 else {}
        plot.plot(
            np.log10(np.arange(len(total)) + 1),
            total,
            pen=pg.mkPen(colour, width=2),
            name=name,
            antialias=True,
            **dot,
        )
    plot.set_ticks("bottom", power_ticks(2))
    return plot


def titled(title: str, x_name: str, y_name: str) -> pg.PlotWidget:
    plot = Plot(x_name, y_name)
    plot.setTitle(title, color=theme.INK.name())
    return plot


def main() -> None:
    application(for_window=False)
    genome, unpaired = e_coli(), {"unpaired, 50": (50,)}
    plots = [
        repeats_plot(
            genome, "2a: repeated k-mers", "k", {k: (k,) for k in (16, 20, 30, 50, 80, 127)}
        ),
        repeats_plot(
            genome,
            "2b: repeated (50, d)-mers",
            "d",
            {d: (50, d) for d in (100, 500, 1000, 2000, 4000, 6000)},
        ),
        contigs_plot(
            genome,
            "5a: insert size",
            unpaired | {f"{n:,}": (50, n - 50) for n in (1000, 2000, 3000, 5000, 6000)},
        ),
        contigs_plot(
            genome,
            "5b: read length, insert 1,000",
            {f"{k}": (k, 1000 - k) for k in (10, 12, 15, 20, 50, 100)},
        ),
        contigs_plot(
            genome,
            "5c: Δ, insert 1,000",
            unpaired | {f"Δ = {n}": (50, 950, n) for n in (0, 20, 100, 200)},
        ),
    ]
    page = QWidget(styleSheet="background: white")
    grid = QGridLayout(page)
    for plot, cell in zip(plots, ((0, 0), (0, 1), (1, 0), (1, 1), (1, 2)), strict=True):
        grid.addWidget(plot, *cell)
    page.resize(1380, 760)
    page.show()
    application(for_window=False).processEvents()
    page.grab().save(str(Path(__file__).resolve().parent.parent / "docs" / "medvedev.png"))


if __name__ == "__main__":
    main()
