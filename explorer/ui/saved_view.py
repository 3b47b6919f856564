"""The view as a project keeps it. What is unknown, or does not fit the project, is passed over."""

import re
from dataclasses import asdict
from typing import Any

from explorer.core.graph import Mark
from explorer.core.maps.colouring import BY_TAG, SCHEMES
from explorer.core.table.columns import IN_WINDOW
from explorer.core.table.filters import Filter
from explorer.ui.model.selection import Selection
from explorer.ui.model.state import State
from explorer.ui.views import Views

_TAG = re.compile(BY_TAG + "[!-~]{2}")


def _switches(state: State) -> dict[str, object]:
    """The name of each saved on-or-off setting, and the object that has it."""
    listed = state.listed
    return {
        "side_by_side": state,
        "every_paired": listed,
        "named_rows": state,
        "descending": listed,
    }


def current_view(state: State, views: Views) -> dict[str, Any]:
    """The selection, filter, tabs and colours, as JSON values for a project to keep."""
    default, selection, wanted = asdict(Filter()), state.selection, asdict(state.listed.filter)
    return {
        "paired": selection.paired,
        "snarls": state.with_snarls,
        "selected": selection.drawn,
        "other_side": selection.other_side,
        "focus": selection.vertex,
        **{name: bool(getattr(owner, name)) for name, owner in _switches(state).items()},
        "filter": {name: value for name, value in wanted.items() if value != default[name]},
        "sort_column": state.listed.sort_column,
        "tab": views.tabs.tabText(views.tabs.currentIndex()),
        "plot": views.plots.which.currentText(),
        "plot_colour": views.plots.colour.currentText(),
        "colouring": views.colours.scheme,
        "marks": views.colours.marks,
        "labels": [name for name, action in views.whole.fields.items() if action.isChecked()],
    }


def restore_view(view: dict[str, Any], state: State, views: Views) -> None:
    """Apply what `current_view` returned to the workspace that has just opened."""
    revision = state.revision
    assert revision

    def saved(name: str, kind: type, default: Any = None) -> Any:
        return view[name] if type(view.get(name)) is kind else default

    def row(name: str, count: int) -> int | None:
        return saved(name, int) if 0 <= saved(name, int, -1) < count else None

    for name, owner in _switches(state).items():
        setattr(owner, name, saved(name, bool, getattr(owner, name)))
    column = saved("sort_column", str)
    state.listed.sort_column = column if column in [c.name for c in IN_WINDOW] else "id"
    bounds = saved("filter", dict, {})
    state.listed.filter = Filter(
        **{n: bounds[n] for n, like in asdict(Filter()).items() if _is_like(bounds.get(n), like)}
    )
    state.with_snarls = revision.shows_snarls = saved("snarls", bool, False)
    paired = saved("paired", bool, False) and revision.loci is not None
    table, other = revision.table(paired), revision.plain if paired else revision.table(True)
    other_side = row("other_side", len(other) if revision.loci else 0)
    selection = Selection.of(row("selected", len(table)), paired, other_side)
    vertex = row("focus", table.graph.vertex_count)
    state.show_revision(selection if vertex is None else selection.with_vertices(vertex))

    marks = saved("marks", dict, {})
    views.colours.marks = {
        n: Mark(*map(str, m[:2])) for n, m in marks.items() if isinstance(m, list)
    }
    scheme = saved("colouring", str, "")
    views.colours.choose(scheme if scheme in SCHEMES or _TAG.fullmatch(scheme) else SCHEMES[0])
    for name, action in views.whole.fields.items():
        action.setChecked(name in saved("labels", list, ["name"]))
    views.plots.which.setCurrentText(saved("plot", str, ""))
    views.plots.colour.setCurrentText(saved("plot_colour", str, ""))
    for index in range(views.tabs.count()):
        if views.tabs.tabText(index) == view.get("tab") and views.tabs.isTabVisible(index):
            views.tabs.setCurrentIndex(index)


def _is_like(value: object, default: object) -> bool:
    if default is None or isinstance(default, bool):
        return type(value) is (str if default is None else bool)
    return isinstance(value, int | float) and 0 <= value < 2**53
