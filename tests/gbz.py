"""A slow, literal writer of GBZ, after the specifications of GBZ, GBWT and Simple-SDS."""

import struct
from collections import Counter, defaultdict
from itertools import accumulate, groupby

from explorer.core.formats.compression import zstd

GENERIC = "_gbwt_ref"


def elements(*numbers):
    return struct.pack(f"<{len(numbers)}Q", *numbers)


def byte_vector(data):
    return elements(len(data)) + data + bytes(-len(data) % 8)


def bits(digits):
    """From a text of 0 and 1, the lowest bit first."""
    words = (len(digits) + 63) // 64
    return elements(len(digits), words) + int(digits[::-1] or "0", 2).to_bytes(8 * words, "little")


def integers(values, width):
    return elements(len(values), width) + bits("".join(f"{v:0{width}b}"[::-1] for v in values))


def sparse(values, bound):
    width = max((bound // max(len(values), 1)).bit_length() - 1, 1)
    buckets = Counter(value >> width for value in values)
    high = "".join("1" * buckets[b] + "0" for b in range(-(-bound >> width)))
    low = integers([value % (1 << width) for value in values], width)
    return elements(bound, len(values)) + bits(high) + elements(0, 0, 0) + low


def index(rows, bound=None):
    starts = [0, *accumulate(map(len, rows))][:-1]
    return sparse(starts, bound or max(starts, default=-1) + 1)


def strings(texts, is_compressed=False):
    rows = [text.encode() for text in texts]
    data = b"".join(rows)
    if is_compressed:
        return index(rows) + elements(len(data)) + byte_vector(zstd.compress(data))
    alphabet = bytes(sorted(set(data)))
    width = max((len(alphabet) - 1).bit_length(), 1)
    return index(rows) + byte_vector(alphabet) + integers(list(map(alphabet.index, data)), width)


def dictionary(texts):
    return strings(texts) + integers(sorted(range(len(texts)), key=texts.__getitem__), 32)


def byte_code(number):
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + byte_code(number >> 7)


def run(value, length, sigma):
    if sigma >= 255:
        return byte_code(value) + byte_code(length - 1)
    threshold = 256 // sigma
    more = byte_code(length - threshold) if length >= threshold else b""
    return bytes([value + sigma * (min(length, threshold) - 1)]) + more


def records(sequences, nodes):
    """A node's visits are sorted by the steps before them, read backwards."""
    visits = defaultdict(list)
    for number, steps in enumerate(sequences):
        for i, (node, after) in enumerate(zip([0, *steps], [*steps, 0], strict=True)):
            visits[node].append(([*steps[: max(i - 1, 0)][::-1], 0], number, after))
    return encoded({node: [v[2] for v in sorted(own)] for node, own in visits.items()}, nodes)


def encoded(successors, nodes):
    """The records of these nodes, from where each one's visits go next."""
    seen, found = Counter(), []
    for node in nodes:
        body = successors.get(node, [])
        ways = sorted(set(body))
        record = byte_code(len(ways))
        for before, way in zip([0, *ways], ways, strict=False):
            record += byte_code(way - before) + byte_code(seen[way] if way else 0)
        for way, same in groupby(body):
            record += run(ways.index(way), len(list(same)), len(ways))
        seen.update(body)
        found.append(record)
    return found


def gbz(segments, paths, version=2, chop=None, references="", records=records):
    """From {name: bases}, and {(sample, haplotype, contig, start): steps such as `a+`}.

    Names must be numbers, unless segments are cut into nodes of at most `chop` bases.
    """
    bases, nodes_of = {}, {}
    for name, text in segments.items():
        pieces = [text[i : i + chop] for i in range(0, len(text), chop)] if chop else [text]
        first = len(bases) + 1 if chop else int(name)
        bases |= dict(enumerate(pieces, first))
        nodes_of[name + "+"] = [2 * node for node in range(first, first + len(pieces))]
        nodes_of[name + "-"] = [node + 1 for node in nodes_of[name + "+"][::-1]]
    sequences = []
    for steps in paths.values():
        forward = [node for step in steps for node in nodes_of.get(step, [step])]
        sequences += [forward, [node ^ 1 for node in forward[::-1]]]
    used = {node // 2 for steps in sequences for node in steps}
    offset, alphabet = 2 * min(used) - 1, 2 * max(used) + 2
    bwt = records(sequences, [0, *range(offset + 1, alphabet)])
    data = b"".join(bwt)

    samples, contigs = (list(dict.fromkeys(label[i] for label in paths)) for i in (0, 2))
    metadata = struct.pack("<II5Q", 0x6B375E7A, 2, len(samples), 0, len(contigs), 7, len(paths))
    for sample, haplotype, contig, start in paths:
        metadata += struct.pack(
            "<4I", samples.index(sample), contigs.index(contig), haplotype, start
        )
    metadata += dictionary(samples) + dictionary(contigs)
    size = sum(map(len, sequences)) + len(sequences)
    firsts = [nodes_of[name + "+"][0] // 2 for name in segments] if chop else []
    parts = [
        struct.pack("<4sIQ", b"GBZ ", version, 0) + strings([]),
        struct.pack("<II", 0x6B376B37, 5 + (version > 2)),
        elements(len(sequences), size, offset, alphabet, 7),
        strings(["reference_samples", references]),
        index(bwt, len(data)) + byte_vector(zstd.compress(data) if version > 2 else data),
        elements(0, len(metadata) // 8) + metadata,
        struct.pack("<II2Q", 0x6B3764AF, 3 + (version > 1), len(used), 2 + bool(chop)),
        strings(
            [bases[n] if n in used else "" for n in range(min(used), max(used) + 1)], version > 1
        ),
        strings(list(segments) if chop else []) + sparse(firsts, len(bases) + 1 if chop else 0),
    ]
    return b"".join(parts)


SEGMENTS = {"3": "GATTACA", "4": "C", "5": "GG", "7": "TTGCA", "8": "A"}
PATHS = {
    (GENERIC, 0, "x", 0): ["3+", "4+", "7+"],
    ("ref", 0, "chr1", 100): ["3+", "4+", "7+"],
    ("NA1", 1, "a", 0): ["7-", "5-", "3-"],
    ("NA1", 2, "b", 5): ["3+", "4+", "7+", "8-", "8-"],
}
