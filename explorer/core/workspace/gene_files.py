"""Adding genes to an open workspace, and keeping them in a project."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from explorer.core.errors import DataError
from explorer.core.formats.detect import Format, detect
from explorer.core.formats.features import (
    MAX_POSITION,
    Features,
    is_named_as_features,
    read_features,
)
from explorer.core.formats.source import Source
from explorer.core.genes.hosts import UNMATCHED, first_reference, is_matched, unmatched_warnings
from explorer.core.progress import Progress
from explorer.core.workspace.archive import Archive, require
from explorer.core.workspace.revision import Revision
from explorer.core.workspace.workspace import Workspace


def holds_features(path: Path) -> bool:
    """Whether a file is BED, GFF or GTF: by its content, or by its name if that leaves a doubt."""
    with suppress(DataError):
        if path.is_file():
            found = detect(source := Source(path))
            return found is Format.FEATURES or (
                found is Format.EDGE_LIST and is_named_as_features(source)
            )
    return False


def with_genes(workspace: Workspace, paths: Sequence[Path], progress: Progress) -> list[Revision]:
    """A workspace's revisions with the genes of these files, in place of any that they had."""
    history, graph = workspace.history, workspace.current.graph
    old, features = history[0].inputs, read_features(list(map(Source, paths)), progress)
    warnings = [warning for warning in old.warnings if UNMATCHED not in warning]
    unmatched = unmatched_warnings(features, graph)
    if old.features and not is_matched(features, graph).any():
        raise DataError(f"{unmatched[0]} The genes stay as they were.")
    warnings += unmatched
    inputs = replace(old, paths=[*old.graph_paths, *paths], features=features, warnings=warnings)
    return [revision.with_inputs(inputs, progress) for revision in history]


def with_first_reference(history: list[Revision]) -> list[Revision]:
    """The same revisions, with the file's own reference or that of the genes if they have none."""
    name = first_reference(history[0].graph, history[0].inputs.features)
    return [old.with_reference(name) if name and not old.reference else old for old in history]


def features_entry(features: Features) -> dict[str, Any]:
    """The features' fields, as `write_archive` takes them."""
    return {field.name: getattr(features, field.name) for field in fields(features)}


def stored_features(archive: Archive, entry: dict[str, Any]) -> Features:
    """The features that `features_entry` stored, checked."""
    files, sequences = (list(map(str, entry[name])) for name in ("files", "sequences"))
    sequence = archive.array(entry["sequence"], np.int64, None, len(sequences))
    count = len(sequence)
    start, end = (archive.array(entry[n], np.int64, count, MAX_POSITION) for n in ("start", "end"))
    exons = archive.ragged(entry["exons"], np.int64, count, MAX_POSITION)
    is_sound = files and count and (start <= end).all() and not (exons.lengths % 2).any()
    require(is_sound, "its genes are out of order")
    direction = archive.array(entry["direction"], np.int64, count, 2, -1)
    names = archive.ragged(entry["names"], count=count)
    return Features(files, sequences, sequence, start, end, direction, names, exons)
