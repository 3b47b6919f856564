"""Figures without a window. Qt is imported late, so that the other commands never need it."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from explorer.core.bubble import parts_of
from explorer.core.colouring import colour_by
from explorer.core.errors import DataError
from explorer.core.overview.neighbourhood import around
from explorer.core.overview.sketch import whole_graph
from explorer.core.picture import Picture
from explorer.core.progress import Progress
from explorer.core.superbubbles.membership import owners
from explorer.core.superbubbles.table import Superbubbles


def draw_superbubble(picture: Picture, path: Path) -> None:
    with qt_libraries():
        from explorer.ui.application import application
        from explorer.ui.drawing.figure import save_figure

    application(for_window=False)
    save_figure(picture, path)


def draw_map(table: Superbubbles, row: int, arguments: Namespace, progress: Progress) -> None:
    """`row` is -1 if no superbubble is to be marked."""
    with qt_libraries():
        from explorer.ui.application import application
        from explorer.ui.maps.figure import save_scene
        from explorer.ui.maps.scene import Scene

    graph, is_close_up = table.graph, arguments.view == "neighbourhood"
    if is_close_up:
        sketch = around(graph, table.vertices(row).tolist(), arguments.steps, [], progress).sketch
    else:
        *_, sketch = whole_graph(graph, progress)
    scene = Scene(
        sketch, colour_by("motif", table, None, {}), owners(table).of_part >= 0, is_close_up
    )
    if row >= 0:
        scene.selected = parts_of(table, row)
    application(for_window=False)
    title = f"Around superbubble {row + 1}" if is_close_up else "Whole graph"
    save_scene(scene, title, arguments.inputs[0].name, arguments.output)


@contextmanager
def qt_libraries() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise DataError(
            f"Qt cannot start ({error}). On Debian or Ubuntu, install its system libraries: "
            "sudo apt install libegl1 libgl1 libxkbcommon0 libdbus-1-3 libfontconfig1 libglib2.0-0"
        ) from None
