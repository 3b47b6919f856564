"""The contigs of built graphs."""

import pytest

from explorer.core.contigs import contigs
from explorer.core.progress import Progress
from explorer.core.workspace.examples import EXAMPLES
from explorer.core.workspace.opening import open_workspace


@pytest.mark.parametrize("shipped", EXAMPLES[:2], ids=lambda shipped: shipped.pattern)
def test_contig_lengths_are_those_of_the_contigs(shipped):
    document = open_workspace(shipped.paths, shipped.options, Progress()).current.prepare(
        Progress()
    )
    for paired, lengths in enumerate(document.contig_lengths):
        records = contigs(document.graph_for_contigs(paired, Progress()), False, Progress())
        assert lengths.tolist() == [len(bases) for _, bases in records]
