"""The binary files of vg and odgi, which are not read: what each is, and what to do with it."""

import re
import shlex

from explorer.core.formats.source import Source

# vg's container is groups of messages: a count, then each one's size and bytes. The first is a
# tag, except in old files. Without the container, a file starts with its class's own number.
_NUMBER = rb"[\x80-\xff]{0,9}[\x00-\x7f]"
_FIRST_FIELD = _NUMBER * 2 + rb"\x0a" + _NUMBER
_VG = "Convert it first: `vg convert -f {} > converted.gfa`."
_KINDS = {
    rb"\x76\x80\xbd\xba": "an odgi graph (.og). "
    "Convert it first: `odgi view -g -i {} > converted.gfa`.",
    rb"\xf6\xf5\x96\xa1|NGXG|XG\x00|%s\x02XG" % _NUMBER: f"an XG graph (.xg). {_VG}",
    # PackedGraph, its memory-mapped form, HashGraph; any of vg's own in the container.
    rb"\xb7\x9e\xf7\x5d|\x28\x11\x5c\x8f|\x28\x4d\x4f\x38|%s(\x02VG|\x0bPackedGraph|\x09HashGraph)"
    rb"|%s\x0a%s[ACGTNacgtn]" % (_NUMBER, _FIRST_FIELD, _NUMBER): f"a vg graph (.vg). {_VG}",
    rb"%s\x03GAM|%s[ACGTN]{8}" % (_NUMBER, _FIRST_FIELD): "a GAM file of alignments. Convert it "
    "with `vg convert -G {} GRAPH > converted.gaf`, and give that after the graph.",
}


def binary_kind(source: Source) -> str | None:
    """What a binary file is, and the command that converts it; None if it is unknown."""
    name = "FILE" if str(source.path) == "-" else shlex.quote(source.name)
    kinds = (kind for start, kind in _KINDS.items() if re.match(start, source.magic))
    return next((f"this is {kind.format(name)}" for kind in kinds), None)
