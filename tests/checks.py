"""Assertions that several test files make."""

import numpy as np

from explorer.core.alignment.bubble import cut_out
from explorer.core.alignment.columns import align
from explorer.core.drawing.placement import lay_out
from explorer.core.drawing.rows import enumerated_rows
from explorer.core.progress import Progress


def assert_drawable(table, row):
    """Columns rise along every path and give the labels back; no two boxes overlap."""
    bubble = cut_out(table, row)
    drawn = lay_out(bubble, Progress())
    assert (drawn.at[bubble.tail] <= drawn.start).all()
    assert (drawn.start + bubble.length <= drawn.stop).all()
    assert (drawn.stop <= drawn.at[bubble.head]).all()
    assert (drawn.lane[drawn.ears[0]] == 0).all()
    assert sorted(np.concatenate(drawn.ears)) == list(range(len(bubble.tail)))

    boxes = np.flatnonzero(bubble.length)
    boxes = boxes[np.lexsort((drawn.start[boxes], drawn.lane[boxes]))]
    assert (
        (np.diff(drawn.lane[boxes]) > 0) | (drawn.stop[boxes[:-1]] <= drawn.start[boxes[1:]])
    ).all()

    lengths = [
        bubble.length[bubble.measured(r.edges)].sum()
        for r in enumerated_rows(bubble, drawn.ears, 3)
    ]
    assert (min(lengths), max(lengths)) == (table.shortest[row], table.longest[row])
    if bubble.has_bases and drawn.alignment is None:
        assert align(bubble, drawn.ears, Progress()).unrelated
    assert bubble.has_bases or drawn.alignment is None
    for edge in boxes if drawn.alignment else ():
        columns = drawn.alignment.columns[edge]
        assert drawn.start[edge] <= columns[0] and columns[-1] < drawn.stop[edge]
        assert (columns[1:] > columns[:-1]).all()
        gapped = drawn.alignment.gapped(np.array([edge]), drawn.start[edge], drawn.stop[edge])
        assert gapped.tobytes().replace(b"-", b"") == bubble.label(edge).tobytes()
