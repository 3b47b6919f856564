"""The commands in the docs run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from explorer.cli import main
from explorer.core.workspace.examples import EXAMPLES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def commands_of(page):
    """Those of the program itself that need no window."""
    lines = re.findall(
        r"(?m)^\./run ((?:find|stats|show|why|build|simulate) .*)", page.read_text("utf-8")
    )
    return [shlex.split(line.partition(" > ")[0], comments=True) for line in lines]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With files of the names that the docs use."""
    folder = tmp_path_factory.mktemp("docs")
    recipe = "--paired --length 20000 --repeats 4 --ploidy 2 --variants 40 --depth 60"
    reads = [str(folder / f"reads_{mate}.fq") for mate in (1, 2)]
    for command in (
        ["simulate", "-o", folder / "reads", *recipe.split()],
        ["build", *reads, "-o", folder / "assembly.gfa"],
        ["build", *EXAMPLES[0].paths, "-o", folder / "pangenome.gfa"],
    ):
        assert main(list(map(str, command))) == 0
    (folder / "unitigs.gfa").write_bytes((folder / "assembly.gfa").read_bytes())
    return folder


@pytest.mark.parametrize("page", list(filter(commands_of, PAGES)), ids=lambda page: page.name)
def test_the_commands_run(page, folder, cli, monkeypatch):
    monkeypatch.chdir(folder)
    for command in commands_of(page):
        before, printed = set(folder.iterdir()), cli(*command).out
        written = set(folder.iterdir()) - before
        assert printed or (written and all(path.stat().st_size for path in written)), command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.is_file(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w-]", "", h.replace(" ", "-")) for h in headings]
