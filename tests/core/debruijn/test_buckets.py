from contextlib import closing

import numpy as np
import pytest

from explorer.core.debruijn.buckets import Buckets
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged


@pytest.mark.parametrize("budget", [0, 30_000, 100_000, 10**7])
def test_buckets_give_back_what_was_put_in(budget, monkeypatch):
    monkeypatch.setattr("explorer.core.debruijn.buckets._FIRST_PAGES", 12)
    random = np.random.default_rng(budget)
    expected = [[] for _ in range(6)]
    with closing(Buckets(6, budget, Progress())) as buckets:
        for _ in range(150):
            first = int(random.integers(6))
            if random.random() < 0.5:
                sizes = random.choice([0, 1, 511, 512, 513, 1500], 6 - first)
                rows = [random.integers(2**60, size=size, dtype=np.uint64) for size in sizes]
                buckets.add(Ragged.from_rows(rows, np.uint64), first)
                for words, row in zip(expected[first:], rows, strict=True):
                    words += row.tolist()
            else:
                keep = random.random() < 0.3
                found = buckets.read(first, first + 1, keep)
                assert np.array_equal(np.sort(found), np.sort(np.array(expected[first], np.uint64)))
                expected[first] *= keep
            assert buckets.sizes.tolist() == list(map(len, expected))
