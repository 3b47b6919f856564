"""Sites as variants of a reference, with a genotype for each sample."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from os.path import commonprefix
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.alignment import routes
from explorer.core.alignment.bubble import MAX_EDGES, cut_out
from explorer.core.errors import DataError
from explorer.core.exports.gfa import distinct_names
from explorer.core.graph import Graph
from explorer.core.path_names import haplotype_order
from explorer.core.positions import Reference, along, haplotypes, link_overlaps
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, ranges, starts_of
from explorer.core.sites.crossings import Crossings, crossings
from explorer.core.sites.membership import enclosing, levels, outermost
from explorer.core.sites.snarls import add_snarls
from explorer.core.table.table import Table
from explorer.core.version import __version__

_MISSING = -1
_UNSAMPLED_ALLELES = 10
_ONLY_ACGT = bytes(b if b in b"ACGT" else ord("N") for b in range(256))
_UNREADABLE = re.compile(r'[\s,<>"]')  # in a contig's name, by htslib
_INFO = {
    "size": 'Number=1,Type=Integer,Description="Vertices of the site"',
    "kind": 'Number=1,Type=String,Description="The kind of variant"',
    "cause": 'Number=1,Type=String,Description="Error, allele, repeat or unknown"',
    "ac": 'Number=A,Type=Integer,Description="Haplotypes that have each ALT allele"',
    "af": 'Number=A,Type=Float,Description="Their share of the haplotypes that have a genotype"',
    "an": 'Number=1,Type=Integer,Description="Haplotypes that have a genotype"',
    "lv": 'Number=1,Type=Integer,Description="How many records enclose this one"',
    "ps": 'Number=1,Type=String,Description="The ID of the innermost of them"',
}


class _Variant(NamedTuple):
    """A record. Records sort by their first three fields."""

    chrom: str
    start: int  # counted from 0
    site: int
    texts: list[bytes]  # of each of the site's alleles, the reference's first


def vcf_lines(
    table: Table,
    is_listed: np.ndarray,
    reference: Reference,
    progress: Progress,
    tell: Callable[[str], object],
    nested: bool = False,
) -> Iterator[bytes]:
    """A record for each listed site that the reference crosses, where it first does.

    One inside another such site is part of that one's alleles, and a record only if `nested`.
    """
    graph = table.graph
    if (graph.sequences.lengths != graph.length).any():
        raise DataError("VCF needs the graph's bases, and it lacks some. Open it with its FASTA.")
    sites = crossings(table, reference).once()
    sites = sites.take((is_listed & ~table.trivial)[sites.row])
    above = enclosing(table, sites.row)
    sites = sites.take((above[sites.row] < 0) | nested)
    level = levels(above)
    if not table.snarls and (warning := _left_out(table, reference, progress)):
        tell(warning)
    samples = _samples(graph)
    alleles, calls = _genotype(table, sites, reference, samples, progress)
    variants = []
    for site, texts in enumerate(alleles):
        if site % 1000 == 0:
            progress.report("Placing variants", site / len(alleles))
        variants += _variants(reference.unrolled, sites, site, texts)

    chroms = np.unique(reference.chroms).tolist()
    contig = dict(zip(chroms, distinct_names(chroms, _UNREADABLE), strict=True))
    if changed := [chrom for chrom in chroms if contig[chrom] != chrom]:
        tell(f"warning: VCF cannot hold the name {changed[0]}, and has {contig[changed[0]]}.")
    facts = [name for name in ("size", "kind", "cause") if table.is_complete(name)]
    counted = ["ac", "af", "an"] + ["lv", "ps"] * nested
    header = [
        "##fileformat=VCFv4.2",
        f"##source=superbubble-explorer {__version__}",
        *(f"##contig=<ID={name}>" for name in contig.values()),
        *(f"##INFO=<ID={name.upper()},{_INFO[name]}>" for name in [*facts, *counted]),
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        "\t".join(
            ["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO", *["FORMAT"] * bool(samples), *samples]
        ),
    ]
    yield "".join(f"{line}\n" for line in header).encode()
    ploidies = map(len, samples.values())
    genotypes = "\tGT" * bool(samples) + "".join("\t" + "|".join(["{}"] * n) for n in ploidies)
    for done, (chrom, start, site, texts) in enumerate(sorted(variants)):
        if done % 1000 == 0:
            progress.report("Writing variants", done / len(variants))
        row, (old, *new) = sites.row[site], dict.fromkeys(texts)
        numbers = [*map([old, *new].index, texts), "."]
        called = [numbers[call] for call in calls[site].tolist()]
        info = [f"{name.upper()}={v}" for name in facts if (v := table[name][row])]
        info += _counts(called, len(new))
        info += [f"LV={level[row]}"] * nested + [f"PS={above[row] + 1}"] * int(above[row] >= 0)
        fields = contig[chrom], start + 1, row + 1, old.decode(), b",".join(new).decode() or "."
        line = "\t".join(map(str, [*fields, ".", ".", ";".join(info)]))
        yield f"{line}{genotypes.format(*called)}\n".encode()


def _left_out(table: Table, reference: Reference, progress: Progress) -> str:
    """A warning of the other snarls along the reference; empty if there are none that vary."""
    every = add_snarls(table, reference.paths, progress)
    found = crossings(every, reference).once()
    found = found.take(every.is_snarl(found.row) & (every.paths[found.row] > 1))
    found = found.take(np.isin(found.row, outermost(every, found.row)))
    if not len(found.row):
        return ""
    return (
        f"warning: The variation in {units.plural(len(found.row), 'snarl')} with an inversion, a "
        f"cycle or a tip, over {units.bases((found.end - found.start).sum())} of the reference, is "
        "left out but for the superbubbles inside. Add --snarls (in the window, the snarls chip)."
    )


def _samples(graph: Graph) -> dict[str, list[list[int]]]:
    """Each sample's haplotypes in numerical order, each as its paths."""
    found: dict[str, list[list[int]]] = {}
    for paths in haplotypes(graph).values():
        found.setdefault(graph.path_names[paths[0]].sample, []).append(paths)
    for own in found.values():
        own.sort(key=lambda paths: haplotype_order(graph.path_names[paths[0]].haplotype))
    return found


def _counts(called: list, alternatives: int) -> list[str]:
    """The INFO fields AC, AF and AN."""
    counts = [called.count(allele) for allele in range(1, alternatives + 1)]
    total = len(called) - called.count(".")
    shares = ",".join(f"{count / total:.6g}" if total else "." for count in counts)
    return [f"AC={','.join(map(str, counts))}", f"AF={shares}"] * bool(counts) + [f"AN={total}"]


def _genotype(
    table: Table,
    sites: Crossings,
    reference: Reference,
    samples: dict[str, list[list[int]]],
    progress: Progress,
) -> tuple[list[list[bytes]], np.ndarray]:
    """Each site's alleles, and a table of sites by haplotypes with the number of each one's."""
    speller = _Speller(table, sites)
    alleles = [{text: 0} for text in speller.spell(reference.unrolled, sites)]
    everyone = [paths for own in samples.values() for paths in own]
    calls = np.full((len(alleles), len(everyone)), _MISSING, np.int32)
    for number, paths in enumerate(everyone):
        progress.report("Genotyping", number / len(everyone))
        found = crossings(table, walk := along(table.graph, paths))
        found = found.take(speller.site_of[found.row] >= 0)
        at, texts = speller.site_of[found.row], speller.spell(walk.unrolled, found)
        own = [alleles[s].setdefault(t, len(alleles[s])) for s, t in zip(at, texts, strict=True)]
        calls[at, number] = own
        calls[at[calls[at, number] != own], number] = _MISSING  # two crossings that differ
        is_reference = np.isin(reference.paths, paths)[reference.unrolled.path[sites.first]]
        calls[is_reference, number] = 0
    for site, row in enumerate(sites.row.tolist()):
        # Where no sample differs from the reference, the graph's own paths are the alleles.
        if len(alleles[site]) == 1 and table.edges[row] <= MAX_EDGES:
            progress.check()
            alleles[site] |= dict.fromkeys(speller.spell_paths(row), 0)
    return list(map(list, alleles)), calls


class _Speller:
    """Spells crossings on the reference's strand, from the entrance's end to where all agree."""

    def __init__(self, table: Table, sites: Crossings) -> None:
        self._table, self._sites, graph = table, sites, table.graph
        self.site_of = np.full(len(table), -1)
        self.site_of[sites.row] = np.arange(len(sites.row))
        self._mirror = graph.strand_mirror
        self._overlap_into = np.zeros(graph.vertex_count, np.int64)
        np.maximum.at(self._overlap_into, graph.head, graph.edge_overlap)
        if graph.paths.offsets is not None:  # a path may state overlaps of its own
            walk = along(graph, range(len(graph.paths))).unrolled
            overlap = walk.end[:-1] - walk.start[1:]
            is_joined = (np.diff(walk.path) == 0) & graph.follows_on(walk.steps)[1:]
            at = np.flatnonzero((overlap > 0) & is_joined)
            for into in (walk.steps[at + 1], self._mirror[walk.steps[at]]):
                np.maximum.at(self._overlap_into, graph.strand_ends(into)[0], overlap[at])

    def spell(self, walk: Reference, found: Crossings) -> list[bytes]:
        """The allele of each of a walk's crossings."""
        sizes = found.last - found.first + 1
        is_turned = found.is_mirrored != self._sites.is_mirrored[self.site_of[found.row]]
        way = np.repeat(np.where(is_turned, -1, 1), sizes)
        at = np.repeat(np.where(is_turned, found.last, found.first), sizes)
        at += way * ranges(0 * sizes, sizes)
        steps = np.where(way < 0, self._mirror[walk.steps[at]], walk.steps[at])
        later = np.minimum(at + (way < 0), len(walk.steps) - 1)  # of a step and the one before
        overlap = walk.end[later - 1] - walk.start[later]
        return self._texts(Ragged(steps, starts_of(sizes)), overlap)

    def spell_paths(self, row: int) -> list[bytes]:
        """The alleles of a few of a superbubble's own paths."""
        bubble, is_mirrored = cut_out(self._table, row), self._sites.is_mirrored[self.site_of[row]]
        paths = routes.enumerate_paths(bubble, routes.ears(bubble), _UNSAMPLED_ALLELES)
        walks = [bubble.strands_along(path) for path in paths]
        walks = [self._mirror[walk[::-1]] for walk in walks] if is_mirrored else walks
        steps = Ragged.from_rows(walks, np.int32)
        return self._texts(steps, link_overlaps(self._table.graph, steps))

    def _texts(self, steps: Ragged, overlap: np.ndarray) -> list[bytes]:
        graph, strands = self._table.graph, steps.values
        start, stop = overlap, graph.lengths_of(strands)
        firsts, lasts = steps.starts[:-1], steps.starts[1:] - 1
        entrance, exit_ = graph.strand_ends(steps.firsts)[0], graph.strand_ends(steps.lasts)[1]
        start[firsts] = graph.vertex_lengths(entrance)
        stop[lasts] += self._overlap_into[exit_] - graph.vertex_lengths(exit_)
        pieces = graph.stretches(strands, start, np.maximum(stop - start, 0))
        text = pieces.values.tobytes().translate(_ONLY_ACGT)
        return [text[a:b] for a, b in pairwise(pieces.starts[steps.starts].tolist())]


def _variants(walk: Reference, sites: Crossings, site: int, texts: list[bytes]) -> list[_Variant]:
    """A site's record; or one on each side of a circle's origin, if both sides vary."""
    chrom, start, circle = str(sites.chrom[site]), int(sites.start[site]), int(sites.circle[site])
    step = int(sites.first[site])
    entrance, _ = walk.graph.strand_ends(walk.steps[step])
    place = int(walk.start[step] + walk.graph.vertex_lengths(entrance))
    end = place + len(texts[0])
    if start and (before := _base_at(walk, step, place - 1)):
        texts, start = [before + text for text in texts], start - 1
    is_split = 0 < circle < start + len(texts[0])
    if min(map(len, texts)) <= is_split:  # with no base before it, VCF takes the one after
        after = _base_at(walk, step, end) or b"N"
        texts = [text + after for text in texts]
    if not is_split:
        return [_trimmed(_Variant(chrom, start, site, texts))]
    cuts = [(text, min(circle - start, len(text) - 1)) for text in texts]
    halves = [
        _trimmed(_Variant(chrom, start, site, [text[:cut] for text, cut in cuts])),
        _trimmed(_Variant(chrom, 0, site, [text[cut:] for text, cut in cuts])),
    ]
    return [half for half in halves if len(set(half.texts)) > 1] or halves[:1]


def _trimmed(variant: _Variant) -> _Variant:
    """The record without the bases that all alleles share, but for one if an allele needs it."""
    texts = variant.texts
    room = min(map(len, texts)) - 1
    suffix = min(len(commonprefix([text[::-1] for text in texts])), room)
    prefix = min(len(commonprefix(texts)), room - suffix)
    texts = [text[prefix : len(text) - suffix] for text in texts]
    return variant._replace(start=variant.start + prefix, texts=texts)


def _base_at(reference: Reference, near: int, position: int) -> bytes:
    """A base of the path that holds the step `near`; empty if the graph does not have it."""
    graph, steps = reference.graph, reference.steps
    if graph.k and position == reference.start[near] - 1:
        return graph.names[graph.tail[steps[near]]][graph.k - 2].tobytes()
    step, way = near, -1 if position < reference.start[near] else 1
    while (
        0 <= step < len(steps) and steps[step] >= 0 and reference.path[step] == reference.path[near]
    ):
        if reference.start[step] <= position < reference.end[step]:
            offset = position - reference.start[[step]]
            base = graph.stretches(steps[[step]], offset, np.ones(1, np.int64))
            return base.values.tobytes().translate(_ONLY_ACGT)
        step += way
    return b""
