import doctest
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import explorer
from explorer.core.workspace.examples import RESOURCES
from tests.samples import ALL

ROOT = Path(__file__).parent.parent


def test_the_examples_in_the_docs(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, tried = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False)
    assert failed == 0 and tried > 8


def test_the_public_names_need_no_qt():
    script = "import sys; from explorer import *; print('PySide6' in sys.modules, align.__name__)"
    assert (
        subprocess.check_output(
            [sys.executable, "-c", f"import sys; sys.path[:0] = ['.']; {script}"],
            cwd=ROOT,
            text=True,
        )
        == "False align\n"
    )


@pytest.mark.parametrize("name", ALL)
def test_networkx_round_trips(write, name):
    graph = explorer.read(write("graph", ALL[name]))
    again = explorer.from_networkx(explorer.to_networkx(graph))
    assert list(explorer.find(again, trivial=True)) == list(explorer.find(graph, trivial=True))
    assert nx.utils.graphs_equal(explorer.to_networkx(again), explorer.to_networkx(graph))


def test_a_built_graph_keeps_its_strands_through_networkx():
    graph = explorer.build(RESOURCES / "examples" / "three-reads.fa", k=5)
    (bubble,), (again,) = (
        explorer.find(g) for g in (graph, explorer.from_networkx(explorer.to_networkx(graph)))
    )
    assert again == bubble and explorer.align(again) == explorer.align(bubble)


def test_errors_and_warnings(write):
    with pytest.raises(explorer.ExplorerError, match="no such file"):
        explorer.read("missing.gfa")
    with pytest.raises(explorer.ExplorerError, match="no graph"):
        explorer.read(write("r.fa", ">a\nACGT\n"))
    with pytest.raises(explorer.ExplorerError, match="not FASTA or FASTQ"):
        explorer.build(write("g.gfa", ALL["gfa"]))
    with pytest.raises(explorer.ExplorerError, match="undirected"):
        explorer.from_networkx(nx.path_graph(3))
    with pytest.warns(UserWarning, match="undefined segment"):
        explorer.read(write("g.gfa", ALL["gfa"] + "L\t1\t+\tz\t+\t0M\n"))
