"""Writing and sorting many cells at once, against Python's own way."""

import csv
import io
import json
import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from explorer.core.exports import table as table_export
from explorer.core.table import cells
from explorer.core.workspace.examples import EXAMPLES
from tests.graphs import SNP_GFA, table_of


@given(st.lists(st.tuples(st.integers(0, 10**13), st.integers(0, 10**5)), min_size=1))
@example([(100_005, 100_000), (100_015, 100_000), (33, 32), (20_001, 20_000), (5, 0)])
def test_ratios_are_written_as_python_would(pairs):
    ratios = [a / b if b else math.inf for a, b in pairs]
    assert cells.four_decimals(np.array(ratios)).texts() == [f"{ratio:.4f}" for ratio in ratios]


@given(st.lists(st.integers(-1, 2**63 - 1)))
def test_whole_numbers_are_written_as_python_would(numbers):
    written = cells.decimal(np.array(numbers, np.int64), "null").texts()
    assert written == ["null" if number < 0 else str(number) for number in numbers]


@pytest.mark.parametrize("name", ["a", 'a"b', "a,b", "a\\b", "é"])
def test_tables_in_chunks_read_back_in_every_style(write, monkeypatch, name):
    monkeypatch.setattr(table_export, "_ROWS_PER_CHUNK", 1)
    text = SNP_GFA.replace("\ta\t", f"\t{name}\t") + "S\te\tT\nL\td\t+\te\t+\t0M\n"
    table = table_of(write("g.gfa", text))
    tsv, commas, records = (
        b"".join(table_export.table_chunks(table, np.arange(2), style, table.columns())).decode()
        for style in ("tsv", "csv", "json")
    )
    rows = [line.split("\t") for line in tsv.splitlines()]
    assert rows == list(csv.reader(io.StringIO(commas)))
    assert [row[1] for row in rows] == ["entrance", f"{name}+", "d+"]
    assert [(r["id"], r["entrance"], r["parent"], r["hairpin"]) for r in json.loads(records)] == [
        (1, f"{name}+", None, False),
        (2, "d+", None, False),
    ]


@given(
    st.lists(st.sampled_from(["", "snp", "indel", "mnp"]), min_size=1, max_size=9), st.booleans()
)
def test_texts_sort_stably_with_the_missing_last(texts, descending):
    texts = [texts[0]] * 2500 + texts  # so that a sample misses some
    table = table_of(EXAMPLES[3].paths[0])
    table.fill({"kind": np.array(texts)})
    order = sorted(range(len(texts)), key=texts.__getitem__, reverse=descending)
    expected = sorted(order, key=lambda row: not texts[row])
    assert table.sorted(np.arange(len(texts)), "kind", descending).tolist() == expected
