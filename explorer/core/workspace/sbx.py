"""Saving and opening projects. docs/projects.md describes the format."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from explorer.core.editing.cleaning import clean
from explorer.core.editing.compacting import Edit
from explorer.core.errors import UsageError
from explorer.core.graph import Graph
from explorer.core.options import Options
from explorer.core.paired.loci import Loci
from explorer.core.positions import paths_named
from explorer.core.progress import Progress
from explorer.core.table.columns import COLUMNS
from explorer.core.table.table import Table
from explorer.core.workspace import stored_graph
from explorer.core.workspace.archive import Archive, is_project, reading, require, write_archive
from explorer.core.workspace.dataset import Counts, Dataset
from explorer.core.workspace.document import Document, open_document, table_of
from explorer.core.workspace.examples import Example, example_named
from explorer.core.workspace.loading import load
from explorer.core.workspace.project import Ends, Note, Project
from explorer.core.workspace.stored_graph import Entry

_STORED = [column for column in COLUMNS.values() if column.is_stored]


def open_project(
    paths: Sequence[Path], options: Options, progress: Progress, example: Example | None = None
) -> Project:
    """A new project on these inputs; or a saved one, with any cleaning as a further edit."""
    if not (saved := project_among(paths)):
        return Project([open_document(paths, options, progress, example)])
    cleaning = Options(clip_tips=options.clip_tips, tip_length=options.tip_length, pop=options.pop)
    if replace(options, paired=False, threads=None, memory=None) != cleaning:
        raise UsageError(
            f"{saved} is a project, and is built already. Leave out the build options."
        )
    project = read_project(saved, progress)
    if options.clip_tips or options.pop:
        old = project.document
        edit, note = clean(old.plain.graph, options, old.dataset.input_type, progress)
        project.add_edit(old.edited(edit, note, progress))
        project.view = {}
    if options.paired and not project.document.loci:
        raise UsageError(f"{saved} has no paired graph, or none once edited. Leave out --paired.")
    return project


def open_dataset(
    paths: Sequence[Path], options: Options, progress: Progress, with_paths: bool = False
) -> Dataset:
    """As `load`, but a project file gives its graph as it was last edited."""
    if project_among(paths):
        return open_project(paths, options, progress).document.dataset
    return load(paths, options, progress, with_paths=with_paths)


def project_among(paths: Sequence[Path]) -> Path | None:
    saved = next(filter(is_project, paths), None)
    if saved and len(paths) > 1:
        raise UsageError(f"{saved} is a project, and must be the only input.")
    return saved


def save_project(project: Project, path: Path, progress: Progress) -> None:
    first, folder = project.documents[0], Path(os.path.realpath(path)).parent
    counts, mates = first.dataset.counts, tuple(_near(Path(m), folder) for m in first.options.mates)
    contents = {
        "inputs": [_near(source, folder) for source in first.paths],
        "options": replace(first.options, mates=mates).as_json(),
        "example": first.example and first.example.pattern,
        "warnings": first.dataset.warnings,
        "counts": counts
        and {
            name: getattr(counts, name)
            for name in ("input_type", "spectrum", "min_count", "longest")
        },
        "documents": list(map(_document_entry, project.documents)),
        "current": project.current,
        "notes": [ends._asdict() | note._asdict() for ends, note in project.notes.items()],
        "view": project.view,
    }
    write_archive(contents, path, progress)


def _near(source: Path, folder: Path) -> str:
    """Relative, so that a project and its inputs can move together."""
    with suppress(ValueError):  # on another drive
        source = Path(os.path.relpath(source.resolve(), folder))
    return source.as_posix()


def _document_entry(document: Document) -> Entry:
    dataset, loci, origin = document.dataset, document.loci, document.origin

    def table_entry(table: Table) -> Entry:
        return {c.name: table[c.name] for c in _STORED if table.is_complete(c.name)}

    pairs = None
    if dataset.pairing and loci and document.paired is not None:
        pairs = stored_graph.pairing_entry(dataset.pairing) | {
            "columns": table_entry(document.paired),
            "listed": loci.listed,
            "branches": loci.branches,
            "contig_lengths": document.contig_lengths,
        }
    return {
        "graph": stored_graph.graph_entry(dataset.graph),
        "segments": dataset.segments and stored_graph.graph_entry(dataset.segments),
        "columns": table_entry(document.plain),
        "pairs": pairs,
        "log": dataset.notes,
        "reference": document.reference,
        "origin": origin and {"begins": origin.begins, "ends": origin.ends},
    }


def read_project(path: Path, progress: Progress) -> Project:
    with reading(path, progress) as archive:
        contents, folder = archive.contents, path.resolve().parent
        project = Project([], contents["current"], view=dict(contents["view"]), path=path)
        for entry in contents["documents"]:
            project.documents.append(_document(archive, entry, project, folder, progress))
        require(
            type(project.current) is int and 0 <= project.current < len(project.documents),
            "it has no graph",
        )
        for entry in contents["notes"]:
            ends = Ends(bool(entry["paired"]), int(entry["entrance"]), int(entry["exit"]))
            require(project.has_vertices(ends), "a note is on no vertex of the graph")
            project.notes[ends] = Note(bool(entry["starred"]), str(entry["text"]))
    return project


def _document(
    archive: Archive, entry: Entry, project: Project, folder: Path, progress: Progress
) -> Document:
    contents, graph = archive.contents, stored_graph.read_graph(archive, entry["graph"])
    if archive.version == 1:
        # An edit may have cut a path's ends off, so all take their lengths from the first graph.
        first = project.documents[0].plain.graph.paths if project.documents else None
        first = first or stored_graph.measured_paths(graph, entry["graph"]["paths"]["circular"])
        require(len(first) == len(graph.paths), "an edit has other paths")
        graph = replace(
            graph, paths=replace(graph.paths, lengths=first.lengths, circles=first.circles)
        )
    dataset = Dataset(
        graph, notes=list(map(str, entry["log"])), warnings=list(map(str, contents["warnings"]))
    )
    dataset.segments = entry["segments"] and stored_graph.read_graph(archive, entry["segments"])
    if counts := contents["counts"]:
        require(
            graph.k and counts["input_type"] in ("reads", "genomes"),
            "its counts do not fit its graph",
        )
        stored_graph.require_de_bruijn(graph)
        spectrum = archive.array(counts["spectrum"], np.int64)
        dataset.counts = Counts(
            counts["input_type"], spectrum, int(counts["min_count"]), int(counts["longest"])
        )

    def table(of: Graph, stored: Entry) -> Table:
        found = table_of(of, dataset, progress)
        for column in _STORED:
            # Version 1 has kinds that were still being filled in, without their fellow columns.
            if all(c.name in stored for c in _STORED if c.compute is column.compute):
                found.fill(
                    {column.name: archive.array(stored[column.name], column.dtype, len(found))}
                )
        return found

    if pairs := entry["pairs"]:
        dataset.pairing = stored_graph.read_pairing(archive, pairs, graph)
    plain, paired, loci, lengths, origin = table(graph, entry["columns"]), None, None, [], None
    if dataset.pairing:
        paired = table(dataset.pairing.graph, pairs["columns"])
        listed = archive.array(pairs["listed"], np.bool_, len(paired))
        branches = archive.ragged(pairs["branches"], np.int64, len(paired), graph.edge_count)
        loci = Loci(plain, paired, listed, branches)
        lengths = [archive.array(name, np.int64) for name in pairs["contig_lengths"]]
    require(
        bool(entry["origin"]) == bool(project.documents) and not (pairs and entry["origin"]),
        "its edits are out of order",
    )
    if stored := entry["origin"]:
        before = project.documents[0].plain.graph.vertex_count
        begins, ends = (
            archive.array(stored[n], np.int32, graph.vertex_count, before)
            for n in ("begins", "ends")
        )
        origin = Edit(graph, begins, ends)

    def found(name: str) -> Path:
        return Path(os.path.normpath(folder / name))

    example, options = example_named(contents["example"]), Options.from_json(contents["options"])
    options = replace(options, mates=tuple(str(found(name)) for name in options.mates))
    paths = example.paths if example else list(map(found, contents["inputs"]))
    require(paths, "it names no input")
    document = Document(
        paths, options, example, dataset, plain, paired, loci, lengths, origin=origin
    )
    if (name := entry["reference"]) not in (None, *document.references):
        chosen = paths_named(graph, name)  # version 1 split some names in another way
        require(chosen and archive.version == 1, "its reference is no path")
        name = graph.path_names[chosen[0]].haplotype
    return document.with_reference(name)
