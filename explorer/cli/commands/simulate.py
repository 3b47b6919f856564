"""Make reads, with the truth beside them."""

from argparse import Namespace

from explorer.cli.arguments import recipe_from
from explorer.cli.terminal import progress_line, say
from explorer.core.simulation import simulate


def run(arguments: Namespace) -> None:
    """Write the simulated files, and name them."""
    with progress_line() as progress:
        paths = simulate(recipe_from(arguments), arguments.genome, arguments.output, progress)
    say(f"Wrote {', '.join(map(str, paths))}.")
