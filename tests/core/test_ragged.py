"""The array helpers, against the plain way to do the same."""

from itertools import groupby

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from explorer.core.ragged import distinct, runs_of


@given(st.lists(st.integers(-3, 3)))
def test_distinct_values_and_runs(values):
    assert distinct(np.array(values, np.int64)).tolist() == sorted(set(values))
    groups = groupby(range(len(values)), lambda i: values[i] > 0)
    runs = [list(places) for is_run, places in groups if is_run]
    assert runs_of(np.array(values) > 0).tolist() == [[run[0], run[-1] + 1] for run in runs]
