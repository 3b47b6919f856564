"""The example that comes built."""

from explorer.core.exports.gfa import gfa_lines
from explorer.core.progress import Progress
from explorer.core.workspace.examples import EXAMPLES
from explorer.core.workspace.opening import open_workspace


def test_the_first_example_opens_as_it_would_be_built():
    example = EXAMPLES[0]
    stored, built = (
        open_workspace(example.paths, example.options.without_pairs(), Progress(), named)
        for named in (example, None)
    )
    assert list(gfa_lines(stored.current.graph)) == list(gfa_lines(built.current.graph))
    assert stored.current.tables and not built.current.tables  # only a project comes with them
    assert stored.current.summaries == built.current.summaries
    assert stored.current.log == built.current.log
    assert stored.inputs.options == built.inputs.options and stored.inputs.paths == example.paths
    assert stored.path is None and stored.inputs.title == example.title
