"""The distances by which the pointer finds a stroke."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer.core.maps.sketch import distances


@given(st.lists(st.integers(-5, 5), min_size=6, max_size=6))
def test_the_distance_to_a_line_is_that_to_its_nearest_point(numbers):
    a, b, place = xy = np.array(numbers, np.float64).reshape(3, 2)
    nearest = np.hypot(*(np.linspace(a, b, 2001) - place).T).min()
    assert distances(xy, np.array([[0, 0, 1]]), *place)[0] == pytest.approx(nearest, abs=0.01)
