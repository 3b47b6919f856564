"""Features that were given on segments, after an edit has joined those."""

from dataclasses import replace

import numpy as np

from explorer.core.formats.features import Features
from explorer.core.genes.hosts import paths_by_sequence, strands_named
from explorer.core.graph import Graph
from explorer.core.positions import link_overlaps, offsets_of
from explorer.core.ragged import Ragged


def on_edited(features: Features, old: Graph, new: Graph, members: Ragged) -> Features:
    """The features on a graph each of whose strands joins these `members` of the old one.

    Those on paths stay as they are, since an edit keeps a path's coordinates.
    """
    strand = strands_named(features, old, paths_by_sequence(features, old))
    place = np.full(len(old.strand_mirror) + 1, -1)
    place[members.values] = np.arange(len(members.values))
    if not len(moving := np.flatnonzero(place[strand] >= 0)):
        return features
    place, shift, sequence = place[strand[moving]], 0 * features.start, features.sequence.copy()
    shift[moving] = offsets_of(old, members, link_overlaps(old, members))[place]
    joined, which = np.unique(members.row_of(place), return_inverse=True)
    sequence[moving] = len(features.sequences) + which
    used, sequence = np.unique(sequence, return_inverse=True)
    names = [*features.sequences, *map(new.strand_name, joined.tolist())]
    exons = features.exons
    return replace(
        features,
        sequences=[names[i] for i in used.tolist()],
        sequence=sequence,
        start=features.start + shift,
        end=features.end + shift,
        exons=Ragged(exons.values + np.repeat(shift, exons.lengths), exons.starts),
    )
