"""The view as a project keeps it. What is unknown, or does not fit the project, is passed over."""

from dataclasses import asdict
from typing import Any

from explorer.core.graph import Mark
from explorer.core.maps.colouring import SCHEMES
from explorer.core.table.columns import IN_WINDOW
from explorer.core.table.filters import Filter
from explorer.ui.model.state import Place, State
from explorer.ui.views import Views

_SWITCHES = ("side_by_side", "every_paired", "named_rows", "descending")


def current_view(state: State, views: Views) -> dict[str, Any]:
    default = asdict(Filter())
    return (
        state.place._asdict()
        | {name: bool(getattr(state, name)) for name in _SWITCHES}
        | {
            "filter": {name: v for name, v in asdict(state.filter).items() if v != default[name]},
            "sort_column": state.sort_column,
            "tab": views.tabs.tabText(views.tabs.currentIndex()),
            "plot": views.plots.which.currentText(),
            "plot_colour": views.plots.colour.currentText(),
            "colouring": views.colours.scheme,
            "marks": views.colours.marks,
        }
    )


def restore_view(view: dict[str, Any], state: State, views: Views) -> None:
    revision = state.revision
    assert revision

    def saved(name: str, kind: type, default: Any = None) -> Any:
        return view[name] if type(view.get(name)) is kind else default

    def row(name: str, count: int) -> int | None:
        return saved(name, int) if 0 <= saved(name, int, -1) < count else None

    for name in _SWITCHES:
        setattr(state, name, saved(name, bool, getattr(state, name)))
    state.sort_column = (
        view["sort_column"] if saved("sort_column", str) in [c.name for c in IN_WINDOW] else "id"
    )
    bounds = saved("filter", dict, {})
    state.filter = Filter(
        **{n: bounds[n] for n, like in asdict(Filter()).items() if _is_like(bounds.get(n), like)}
    )
    paired = saved("paired", bool, False) and revision.loci is not None
    table, other = revision.table(paired), revision.table(not paired)
    other_side = row("other_side", len(other) if revision.loci else 0)
    state.show_revision(
        Place(
            paired, row("selected", len(table)), other_side, row("focus", table.graph.vertex_count)
        )
    )

    marks = saved("marks", dict, {})
    views.colours.marks = {
        n: Mark(*map(str, m[:2])) for n, m in marks.items() if isinstance(m, list)
    }
    views.colours.choose(view["colouring"] if saved("colouring", str) in SCHEMES else SCHEMES[0])
    views.plots.which.setCurrentText(saved("plot", str, ""))
    views.plots.colour.setCurrentText(saved("plot_colour", str, ""))
    for index in range(views.tabs.count()):
        if views.tabs.tabText(index) == view.get("tab") and views.tabs.isTabVisible(index):
            views.tabs.setCurrentIndex(index)


def _is_like(value: object, default: object) -> bool:
    if default is None or isinstance(default, bool):
        return type(value) is (str if default is None else bool)
    return isinstance(value, int | float) and 0 <= value < 2**53
