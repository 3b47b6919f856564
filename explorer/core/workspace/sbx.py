"""Saving a workspace as a project, and reading it back. docs/projects.md describes the format."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from explorer.core.debruijn.spectrum import Counts
from explorer.core.editing.compacting import Edit
from explorer.core.graph import Graph
from explorer.core.kernels import Workers
from explorer.core.options import Options
from explorer.core.paired.graph import Pairing
from explorer.core.paired.loci import Loci
from explorer.core.paired.pairing import carried
from explorer.core.positions import paths_named
from explorer.core.progress import Progress
from explorer.core.table.columns import COLUMNS
from explorer.core.table.table import Table
from explorer.core.workspace import stored_graph
from explorer.core.workspace.archive import Archive, reading, require, write_archive
from explorer.core.workspace.examples import example_named
from explorer.core.workspace.gene_files import features_entry, stored_features
from explorer.core.workspace.inputs import Inputs
from explorer.core.workspace.revision import Revision
from explorer.core.workspace.stored_graph import Entry
from explorer.core.workspace.stored_markup import markup_entry, read_markup
from explorer.core.workspace.workspace import Ends, Note, Workspace

_STORED = [column for column in COLUMNS.values() if column.is_stored]


def save_project(workspace: Workspace, path: Path, progress: Progress) -> None:
    """Write a workspace, with all its revisions, as an .sbx file."""
    inputs, folder = workspace.inputs, Path(os.path.realpath(path)).parent
    counts, mates = inputs.counts, tuple(_near(Path(m), folder) for m in inputs.options.mates)
    contents = {
        "inputs": [_near(source, folder) for source in inputs.paths],
        "options": replace(inputs.options, mates=mates).as_json(),
        "example": inputs.example and inputs.example.pattern,
        "warnings": inputs.warnings,
        "genes": inputs.features and features_entry(inputs.features),
        "counts": counts and vars(counts),
        "documents": [_revision_entry(r.prepare(progress)) for r in workspace.history],
        "current": workspace.position,
        "notes": [ends._asdict() | note._asdict() for ends, note in workspace.notes.items()],
        "view": workspace.view,
    }
    write_archive(contents, path, progress)


def _near(source: Path, folder: Path) -> str:
    """Relative, so that a project and its inputs can move together."""
    with suppress(ValueError):  # on another drive
        source = Path(os.path.relpath(source.resolve(), folder))
    return source.as_posix()


def _revision_entry(revision: Revision) -> Entry:
    def table_entry(table: Table) -> Entry:
        count = len(table.superbubbles)
        return {c.name: table[c.name][:count] for c in _STORED if table.is_complete(c.name)}

    pairs, origin = None, revision.origin
    if revision.pairing and (loci := revision.loci):
        source = revision.pairing.pairs
        pairs = stored_graph.pairing_entry(revision.pairing) | {
            "columns": table_entry(revision.table(True)),
            # An edit's pairs follow from those before it, and are by far the largest part.
            "source": source and not origin and stored_graph.source_entry(source),
            "markup": markup_entry(revision.markups.get(True)),
            "listed": loci.listed,
            "branches": loci.branches,
            "contig_lengths": revision.contig_lengths,
        }
    return {
        "graph": stored_graph.graph_entry(revision.graph),
        "segments": revision.segments and stored_graph.graph_entry(revision.segments),
        "columns": table_entry(revision.plain),
        "pairs": pairs,
        "markup": markup_entry(revision.markups.get(False)),
        "genes": revision.moved_features and features_entry(revision.moved_features),
        "log": revision.log,
        "reference": revision.reference,
        "origin": origin and {"begins": origin.begins, "ends": origin.ends},
    }


def read_project(path: Path, progress: Progress) -> Workspace:
    """The workspace that an .sbx file holds."""
    with reading(path, progress) as archive:
        contents, inputs = archive.contents, _read_inputs(archive, path.resolve().parent)
        workspace = Workspace([], contents["current"], view=dict(contents["view"]), path=path)
        for entry in contents["documents"]:
            workspace.history.append(
                _read_revision(archive, entry, inputs, workspace.history, progress)
            )
        require(
            type(workspace.position) is int and 0 <= workspace.position < len(workspace.history),
            "it has no graph",
        )
        for entry in contents["notes"]:
            ends = Ends(bool(entry["paired"]), int(entry["entrance"]), int(entry["exit"]))
            require(workspace.has_vertices(ends), "a note is on no vertex of the graph")
            workspace.notes[ends] = Note(bool(entry["starred"]), str(entry["text"]))
    return workspace


def _read_inputs(archive: Archive, folder: Path) -> Inputs:
    def found(name: str) -> Path:
        return Path(os.path.normpath(folder / name))

    contents = archive.contents
    example, options = example_named(contents["example"]), Options.from_json(contents["options"])
    options = replace(options, mates=tuple(str(found(name)) for name in options.mates))
    paths = example.paths if example else list(map(found, contents["inputs"]))
    require(paths, "it names no input")
    inputs = Inputs(paths, options, example, warnings=list(map(str, contents["warnings"])))
    if stored := contents.get("genes"):
        inputs.features = stored_features(archive, stored)
        if example:
            inputs.paths = [*paths, *map(found, contents["inputs"][len(paths) :])]
        require(inputs.graph_paths, "it names no input")
    if counts := contents["counts"]:
        require(counts["input_type"] in ("reads", "genomes"), "its counts do not fit its graph")
        spectrum = archive.array(counts["spectrum"], np.int64)
        inputs.counts = Counts(
            counts["input_type"],
            spectrum,
            int(counts["min_count"]),
            int(counts["longest"]),
            None if (rate := counts.get("error_rate")) is None else float(rate),
        )
    return inputs


def _read_pairing(
    archive: Archive, entry: Entry, graph: Graph, earlier: list[Revision], progress: Progress
) -> Pairing:
    pairing = stored_graph.read_pairing(archive, entry, graph)
    if entry.get("source"):
        return replace(pairing, pairs=stored_graph.read_source(archive, entry["source"], pairing))
    if earlier and (before := earlier[-1].pairing) and before.pairs:
        pairs = carried(before.pairs, earlier[-1].graph, graph, Workers(1, progress))
        return replace(pairing, pairs=pairs)
    return pairing


def _read_revision(
    archive: Archive, entry: Entry, inputs: Inputs, earlier: list[Revision], progress: Progress
) -> Revision:
    graph = stored_graph.read_graph(archive, entry["graph"])
    if archive.version == 1:
        # An edit may have cut a path's ends off, so all take their lengths from the first graph.
        first = earlier[0].graph.paths if earlier else None
        first = first or stored_graph.measured_paths(graph, entry["graph"]["paths"]["circular"])
        require(len(first) == len(graph.paths), "an edit has other paths")
        graph = replace(
            graph, paths=replace(graph.paths, lengths=first.lengths, circles=first.circles)
        )
    revision = Revision(inputs, graph, list(map(str, entry["log"])))
    revision.moved_features = entry.get("genes") and stored_features(archive, entry["genes"])
    revision.segments = entry["segments"] and stored_graph.read_graph(archive, entry["segments"])
    if inputs.counts:
        require(graph.k, "its counts do not fit its graph")
        stored_graph.require_de_bruijn(graph, progress)

    def table(of: Graph, stored: Entry) -> Table:
        found = revision.new_table(of, progress)
        for column in _STORED:
            # Columns that are computed together are of no use apart, as version 1 may have them.
            together = (
                [c for c in _STORED if c.compute is column.compute] if column.compute else [column]
            )
            if all(c.name in stored for c in together):
                found.fill(
                    {column.name: archive.array(stored[column.name], column.dtype, len(found))}
                )
        return found

    if pairs := entry["pairs"]:
        revision.pairing = _read_pairing(archive, pairs, graph, earlier, progress)
    revision.tables.append(table(graph, entry["columns"]))
    if revision.pairing:
        revision.plain.compute(["verdict"], progress)  # version 1 stored some, by another rule
        revision.tables.append(paired := table(revision.pairing.graph, pairs["columns"]))
        listed = archive.array(pairs["listed"], np.bool_, len(paired))
        branches = archive.ragged(pairs["branches"], np.int64, len(paired), graph.edge_count)
        revision.loci = Loci(revision.plain, paired, listed, branches)
        revision.contig_lengths = [
            archive.array(name, np.int64) for name in pairs["contig_lengths"]
        ]
    for is_paired, holder in ((False, entry), (True, pairs or {})):
        if markup := holder.get("markup"):
            own = revision.table(is_paired).graph
            revision.markups[is_paired] = read_markup(archive, markup, own)
    require(bool(entry["origin"]) == bool(earlier), "its edits are out of order")
    if stored := entry["origin"]:
        before = earlier[0].graph.vertex_count
        begins, ends = (
            archive.array(stored[n], np.int32, graph.vertex_count, before)
            for n in ("begins", "ends")
        )
        revision.origin = Edit(graph, begins, ends)
    if (name := entry["reference"]) not in (None, *revision.references):
        chosen = paths_named(graph, name)  # version 1 split some names in another way
        require(chosen and archive.version == 1, "its reference is no path")
        name = graph.path_names[chosen[0]].haplotype
    return revision.with_reference(name)
