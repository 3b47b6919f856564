"""Telling a file's format from the first of its text."""

import re
from enum import Enum

from explorer.core.formats.binary import binary_kind
from explorer.core.formats.fastx import first_line
from explorer.core.formats.features import is_named_as_features, starts_as_features
from explorer.core.formats.side_files import FEATURES, side_file_kind
from explorer.core.formats.source import Source


class Format(Enum):
    """The formats that are read, in the order tried, each with a pattern for a file's start."""

    GBZ = rb"(?!)"  # no text, and so told by its source
    FASTG = rb"\A(#FASTG:begin|>([^\s;]+|[^\s;:]+:[^\s;:]*:\w+=.*);[ \t]*$)"
    UNITIGS = (  # polishers state lengths too, but add tags of their own, and keep contigs' names
        rb"\A>(\S+\s.*\b(KC:i|km:f|ab:Z):\d|\d+[ \t]+LN:i:\d+([ \t]+C:\S+)*[ \t]*$"
        rb"|(?s:.*?)[ \t]L:[+-]:\S+:[+-])"
    )
    GAF = (
        rb"\A(@HD\tVN:Z:|(@\w\w\t.*\s+)*+"
        rb"[^\t\n]+(\t(\d+|\*)){3}\t[-+*]\t\S+(\t(\d+|\*)){6})"
    )
    SEQUENCES = rb"\A[>@]"
    GRAPHML = rb"<graphml\b"
    DOT = rb"\A(\s|//.*+|/\*(?s:.*?)\*/)*+(?i:strict\s+)?(?i:(di)?graph)\b[^\[{\n]*\s*\{"
    GML = rb"\A((Creator|Version)\s.*\s+)*graph\s*\["
    VELVET = rb"\A\d+[ \t]+\d+[ \t]+\d+([ \t]+\d+)?\s+(#.*\s+)*NODE\s"
    ASQG = rb"^(HT[ \t]+\w\w:\w:|VT[ \t]+\S+[ \t]+[*A-Za-z]+\s|ED([ \t]+\S+){9})"
    FLYE_INFO = rb"\A#?seq_name[ \t]+length\s"
    GFA2 = (
        rb"^[ \t]*(H[ \t].*VN:Z:2|S[ \t]+\S+[ \t]+\d+[ \t]+[*A-Za-z]+(\s|\Z)"
        rb"|E[ \t]+\S+([ \t]+\S+[+-]){2}[ \t]+\d)"
    )
    GFA = (
        rb"^[ \t]*(H[ \t]+\w\w:\w:|S[ \t]+\S+[ \t]+[*A-Za-z]|L[ \t]+\S+[ \t]+[+-]\s"
        rb"|P[ \t]+\S+[ \t]+[^\s,]+[+-][,;\s]|W([ \t]+\S+){5}[ \t]+[<>])"
    )
    CONTIG_PATHS = rb"\ANODE_\S+\s+\d+[+-]"
    VERKKO_PATHS = (  # a lone step such as b+ could end an edge, unless a haplotype follows it
        rb"\Aname[ \t]+path([ \t]+assignment)?[ \t]*$"
        rb"|\A\S*[^\s+-][ \t]+[^\s,]+[+-][ \t]+[A-Za-z]\w*[ \t]*$"
        rb"|^[^\s,]+[ \t]+(\[N\d+N|[<>]\w|[^\s,]+[+-],(\[N\d+N|[^\s,]+[+-](,|\s)))"
    )
    FEATURES = rb"\A([^\t\n]+\t){3}\d+\t\d+\t\S+\t[-+.?]\t[.012](\t|$)"  # GFF; BED has no pattern
    EDGE_LIST = rb""


_ADVICE = "Give a graph (GFA, FASTG, DOT, an edge list, …), or FASTA or FASTQ sequences."
_READS_FIRST = "Turn its reads into FASTQ first, with `samtools fastq`."
_REFUSED = {
    rb"\A(BAM\x01|CRAM)": f"this is a BAM or CRAM file of alignments. {_READS_FIRST}",
    rb"\A(?!%s)@(HD|SQ|RG|PG)\t\w\w:" % Format.GAF.value: "this is a SAM file of alignments. "
    + _READS_FIRST,
    rb"\A(##fileformat=VCF|BCF\x02|#CHROM\s)": "this is a VCF file of variants, not a graph. "
    "Make a GFA from it first, with `vg construct` for example.",
    rb"(?i)\A\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|error)\b": "this is a web page "
    "(HTML), probably a failed download. Download the raw file again.",
    rb"\Aversion https://git-lfs": "this is a Git LFS pointer, not the file itself. "
    "Fetch that with `git lfs pull`.",
    rb"(?s)\APK.{20,28}project\.json": "this is a project. Open it alone, and by its name.",
    rb"(?s)\A(PK\x03\x04|.{257}ustar)": "this is an archive (zip or tar). Unpack it first.",
}
_LEADING_COMMENTS = re.compile(rb"(\s+|(?!#seq_name\s|#FASTG:begin)[#;].*)*+")


def detect(source: Source) -> Format:
    """The file's format. One that is known but not read is refused, with what to do instead."""
    if source.is_gbz:
        return Format.GBZ
    head = source.head
    for pattern, cause in _REFUSED.items():
        if re.search(pattern, head):
            raise source.error(cause, 1)
    binary = re.search(rb"[\x00-\x08]", head)
    if binary and (kind := binary_kind(source)):
        raise source.error(kind)
    if not first_line(source):
        if is_named_as_features(source):
            raise source.error("it holds no genes or other features. Leave it out.")
        but = ", but for comments" if head.strip() else ""
        raise source.error(f"the file is empty{but}. {_ADVICE}")
    if binary:
        line = 1 + head.count(b"\n", 0, binary.start())
        raise source.error(f"binary data, not text. {_ADVICE}", line)
    head = _LEADING_COMMENTS.sub(b"", head, count=1)
    found = next(format_ for format_ in Format if re.search(format_.value, head, re.MULTILINE))
    if found is Format.EDGE_LIST and re.match(rb"[HSLPW](\t.*)?\s*\Z", head):
        return Format.GFA  # cut short within its first line
    if found is Format.EDGE_LIST and (kind := side_file_kind(source)):
        if kind == FEATURES:
            return Format.FEATURES
        raise source.error(kind)
    return found


def split_features(sources: list[Source]) -> tuple[list[Source], list[Source]]:
    """The files of a graph or of sequences, and those of genes or other features.

    A BED file can pass for an edge list, and is taken for one only if nothing else is a graph.
    """
    formats = {source: detect(source) for source in sources}
    features = [source for source in sources if formats[source] is Format.FEATURES]
    tables = [source for source in sources if formats[source] is Format.EDGE_LIST]
    tables.sort(key=lambda source: (is_named_as_features(source), starts_as_features(source)))
    has_graph = len(features) + len(tables) < len(sources)
    features += [
        source
        for source in tables[0 if has_graph else 1 :]
        if is_named_as_features(source) or starts_as_features(source)
    ]
    return [s for s in sources if s not in features], [s for s in sources if s in features]


def require_sequences(sources: list[Source]) -> list[Source]:
    """The same sources, if all are FASTA or FASTQ."""
    for source in sources:
        if detect(source) not in (Format.SEQUENCES, Format.UNITIGS):
            raise source.error("this is not FASTA or FASTQ, and sequences are needed here.")
    return sources
