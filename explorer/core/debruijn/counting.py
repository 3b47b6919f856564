"""Counting a partition's k-mers, and compacting the solid ones into pieces of unipaths.

Each group of super-k-mers fills a table of vertices that is small enough for the cache. A vertex
has eight *ports*, one for each k-mer that could leave it (8v + base) or its reverse complement
(8v + 4 + base). A port holds that k-mer's count, and the port at its other end if some
super-k-mer held both. So compacting follows links, and looks nothing up. Every k-mer has two
ports, perhaps in two partitions, but for a palindrome, whose one port is linked to itself.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.debruijn import kmers, packed, pieces, superkmers
from explorer.core.debruijn.pieces import CLOSED, OPEN, TURN
from explorer.core.debruijn.superkmers import HAS_AFTER, HAS_BEFORE, MORE_VERTICES
from explorer.core.errors import DataError
from explorer.core.kernels import even_spans, helper, kernel, signed, unsigned
from explorer.core.progress import Progress

SPECTRUM_BINS = 10_001  # the last holds all higher counts too
KEEP_NONE = 2**62
_MAX_COUNT = 2**32 - 1
_RECORDS_PER_CALL = 50_000
_ROOMY_SLOTS = 100_000
_PORTS, _PALINDROME, _TAKEN = 255, 256, 512  # the bits of `ways`
_LOWEST = np.array([max((bits & -bits).bit_length() - 1, 0) for bits in range(256)], np.uint8)
_IS_INNER = np.array(
    [(bits & 15).bit_count() == 1 == (bits >> 4).bit_count() for bits in range(256)]
)


class Compacted(NamedTuple):
    """What some partitions held. A k-mer is in the spectrum once for each of its two ends."""

    spectrum: np.ndarray
    pieces: np.ndarray
    junctions: int  # the vertices that the graph will keep, a mirror pair once
    ends: int  # the solid k-mers at those


class _Table(NamedTuple):
    text: np.ndarray  # each distinct record, and then its reverse complement
    times: np.ndarray  # how often each occurs
    slots: np.ndarray  # the hash table: a vertex's number, plus 1
    keys: np.ndarray  # each vertex's first word
    places: np.ndarray  # where it is in the text
    ways: np.ndarray  # a bit for each port in use
    ports: np.ndarray  # the count in the high half; in the low the linked port, plus 1


def compact(
    words: np.ndarray, k: int, both_strands: bool, min_count: int, buckets: int, progress: Progress
) -> Compacted:
    """Count and compact the super-k-mers of whole partitions. Open ends are given to `buckets`."""
    groups, width = superkmers.in_groups(words, k), superkmers.record_words(k)
    spectrum, totals, found = np.zeros(SPECTRUM_BINS, np.int64), np.zeros(2, np.int64), []
    for first, last in even_spans(groups.starts, _RECORDS_PER_CALL):
        progress.check()
        # Arrays are sized for the worst, but pages that are never touched cost nothing.
        starts, vertices = groups.starts[first : last + 1].copy(), np.empty(last - first, np.int64)
        count, largest = starts[-1] - starts[0], np.diff(starts).max()
        text, times = np.empty(2 * width * count + 1, np.uint64), np.empty(count, np.int64)
        slots = np.empty(8 * largest + 1, np.uint32)
        _distinct_records(groups.values.ravel(), k, starts, vertices, slots, text, times)
        most = vertices.max()
        if 8 * most >= 2**32:
            raise DataError("Too many different k-mers share one repeat. Use fewer reads.")
        keys, places, ways = (np.empty(most, kind) for kind in (np.uint64, np.int64, np.uint16))
        slots, ports = np.empty(8 * most + 1, np.uint32), np.empty(8 * most, np.uint64)
        table = _Table(text, times, slots, keys, places, ways, ports)
        out = np.empty((starts[-1] + vertices.sum()) * (width + 2) + 2, np.uint64)
        settings = k, both_strands, min_count, buckets
        found.append(out[: _compact(table, starts, vertices, *settings, spectrum, totals, out)])
    return Compacted(spectrum, np.concatenate(found), *totals.tolist())


@kernel
def _compact(
    table: _Table,
    starts: np.ndarray,
    most: np.ndarray,
    k: int,
    both_strands: bool,
    min_count: int,
    buckets: int,
    spectrum: np.ndarray,
    totals: np.ndarray,
    out: np.ndarray,
) -> int:
    used = 0
    for group in range(len(most)):
        vertices = _count(table, starts[group], starts[group + 1], most[group], k, both_strands)
        if _keep_solid(table, vertices, min_count, spectrum):
            used = _write_pieces(table, vertices, k, buckets, totals, out, used)
    return used


@helper
def _clear(slots: np.ndarray, entries: int) -> int:
    """Empty a hash table for so many entries, and return its last slot. A small one is roomy."""
    size = 1
    while size < min(4 * entries, 3 * entries // 2 + _ROOMY_SLOTS):
        size *= 2
    for slot in range(size):
        slots[slot] = 0
    return size - 1


@kernel
def _distinct_records(
    records: np.ndarray,
    k: int,
    starts: np.ndarray,
    vertices: np.ndarray,
    slots: np.ndarray,
    text: np.ndarray,
    times: np.ndarray,
) -> None:
    """Copy each record to the text once, as deep reads repeat most of theirs.

    `starts` then bounds the groups there, and `vertices` has the number in each one's records.
    """
    count, width = 0, (k + 63) // 32
    for group in range(len(vertices)):
        first, stop = starts[group], starts[group + 1]
        last, starts[group], vertices[group] = _clear(slots, stop - first), count, 0
        for record in range(width * first, width * stop, width):
            at, digest, w = 2 * width * count, kmers.ZERO, 0
            while w < width:
                text[unsigned(at + w)] = records[unsigned(record + w)]
                digest = packed.mixed(digest ^ records[unsigned(record + w)])
                w += 1
            slot = signed(digest >> 32) & last
            while slots[unsigned(slot)]:
                other, w = 2 * width * (signed(slots[unsigned(slot)]) - 1), 0
                while w < width and text[unsigned(other + w)] == text[unsigned(at + w)]:
                    w += 1
                if w == width:
                    break
                slot = slot + 1 & last
            if slots[unsigned(slot)]:
                times[unsigned(slots[unsigned(slot)] - 1)] += 1
            else:
                n = (signed(text[unsigned(at + width - 1)]) & MORE_VERTICES) + 1
                packed.copy(text, 32 * at, n + k, True, text, 32 * (at + width))
                vertices[group] += n
                times[count] = 1
                count += 1
                slots[unsigned(slot)] = count
    starts[-1] = count


@helper
def _count(table: _Table, first: int, stop: int, most: int, k: int, both_strands: bool) -> int:
    """Enter these records' vertices and k-mers, and return the number of distinct vertices."""
    text, _, slots, keys, places, ways, ports = table
    last, bits, width, count = _clear(slots, most), kmers.mask(k - 1), (k + 63) // 32, 0
    for record in range(first, stop):
        start, times = 64 * width * record, table.times[record]
        fields = signed(text[unsigned(2 * width * record + width - 1)])
        n, mirror = (fields & MORE_VERTICES) + 1, start + 32 * width
        before, after = packed.window(text, start), packed.window(text, start + k)
        left = -1  # the port by which the last vertex was left
        for i in range(n):
            ahead, back = start + 1 + i, mirror + n - i
            forward, backward = packed.window(text, ahead) & bits, packed.window(text, back) & bits
            flip, is_palindrome = both_strands & bool(backward < forward), False
            if forward == backward and both_strands:
                order = packed.compare(text, ahead, back, k - 1, False)
                flip, is_palindrome = order > 0, order == 0
            key, place = backward if flip else forward, back if flip else ahead

            digest = packed.mixed(key) if k <= 33 else packed.digest(text, place, k - 1)
            slot = signed(digest >> 32) & last
            vertex = signed(slots[unsigned(slot)]) - 1
            while vertex >= 0 and (
                keys[unsigned(vertex)] != key
                or (k > 33 and packed.compare(text, place, places[vertex], k - 1, False) != 0)
            ):
                slot = slot + 1 & last
                vertex = signed(slots[unsigned(slot)]) - 1
            if vertex < 0:
                vertex, count = count, count + 1
                slots[unsigned(slot)] = count
                keys[unsigned(vertex)], places[unsigned(vertex)] = key, place
                ways[unsigned(vertex)] = _PALINDROME * is_palindrome
                for port in range(8):
                    ports[unsigned(8 * vertex + port)] = 0

            # A palindrome is its own reverse complement, and so has only the first four ports.
            entry = 8 * vertex + 4 * (not (flip | is_palindrome)) + 3 - signed(before >> 62)
            if i:
                ports[unsigned(left)] |= np.uint64(entry + 1)
            if i or fields & HAS_BEFORE:
                _add(ways, ports, entry, times, left)
            left = 8 * vertex + 4 * int(flip) + signed(after >> 62)
            if i < n - 1 or fields & HAS_AFTER:
                _add(ways, ports, left, times, -1)
            before, after = before << 2, after << 2
        # A long run is cut into several records, and a palindromic k-mer may lie at the cut.
        may_turn = both_strands and k % 2 == 0 and fields & HAS_AFTER != 0
        if may_turn and not packed.compare(text, start + n, mirror, k, False):
            ports[left] |= np.uint64(left + 1)
    return count


@helper
def _add(ways: np.ndarray, ports: np.ndarray, port: int, times: int, linked: int) -> None:
    count = min(_count_at(ports, port) + times, _MAX_COUNT)
    ports[unsigned(port)] = count << 32 | _linked(ports, port) + 1 | linked + 1
    ways[unsigned(port >> 3)] |= 1 << (port & 7)


@helper
def _count_at(ports: np.ndarray, port: int) -> int:
    return signed(ports[unsigned(port)] >> 32)


@helper
def _linked(ports: np.ndarray, port: int) -> int:
    """The port at a k-mer's other end, or -1."""
    return (signed(ports[unsigned(port)]) & 0xFFFFFFFF) - 1


@helper
def _keep_solid(table: _Table, vertices: int, min_count: int, spectrum: np.ndarray) -> bool:
    """Add all ports to the spectrum, and leave only the solid ones in `ways`. Are there any?"""
    ways, ports, solid = table.ways, table.ports, 0
    for vertex in range(vertices):
        kept = signed(ways[vertex])
        rest = kept & _PORTS
        while rest:
            port = 8 * vertex + _LOWEST[unsigned(rest)]
            count, ends = _count_at(ports, port), 1
            if _linked(ports, port) == port:  # both its ends have counted it here
                count, ends = count >> 1, 2
                ports[port] = count << 32 | port + 1
            spectrum[unsigned(min(count, SPECTRUM_BINS - 1))] += ends
            kept ^= (count < min_count) << (port & 7)
            rest &= rest - 1
        ways[vertex] = kept
        solid |= kept & _PORTS
    return solid != 0


@helper
def _other_port(ways: np.ndarray, port: int) -> int:
    """The second solid port of an inner vertex."""
    return (port & ~7) + _LOWEST[unsigned(ways[unsigned(port >> 3)] & _PORTS ^ 1 << (port & 7))]


@helper
def _onward(ways: np.ndarray, ports: np.ndarray, port: int) -> int:
    """The port by which a piece goes on from the far end of this one's k-mer, or -1."""
    far = _linked(ports, port)
    if far < 0 or far == port or not _IS_INNER[unsigned(ways[unsigned(far >> 3)] & _PORTS)]:
        return -1
    return _other_port(ways, far)


@helper
def _end_state(ways: np.ndarray, ports: np.ndarray, port: int, vertex: int) -> int:
    """How a piece ends: after a port's k-mer or, if that is -1, at the vertex."""
    if port >= 0:
        far = _linked(ports, port)
        if far < 0 or far == port:
            return OPEN if far < 0 else TURN
        vertex = far >> 3
    bits = ways[vertex] & _PORTS
    return TURN if ways[vertex] & _PALINDROME and bits & bits - 1 == 0 else CLOSED


@helper
def _mass(ports: np.ndarray, port: int) -> int:
    """The counts at those ends of a port's k-mer that lie in this table."""
    far = _linked(ports, port)
    return _count_at(ports, port) << ((far >= 0) & (far != port))


@helper
def _rewind(ways: np.ndarray, ports: np.ndarray, vertex: int) -> int:
    """The port by which the piece through an inner vertex enters its first inner vertex."""
    back = 8 * vertex + _LOWEST[unsigned(ways[vertex] & 0xF0)]
    while True:
        further = _onward(ways, ports, back)
        if further < 0:
            return back
        if further >> 3 == vertex:  # a bare cycle is cut open, to be closed by joining
            far = _linked(ports, back)
            ports[back] = ports[far] = _count_at(ports, back) << 32
            return back
        back = further


@helper
def _write_pieces(
    table: _Table,
    vertices: int,
    k: int,
    buckets: int,
    totals: np.ndarray,
    out: np.ndarray,
    used: int,
) -> int:
    """Write each solid k-mer's piece once. With one strand, pieces run forwards."""
    ways, ports = table.ways, table.ports
    for vertex in range(vertices):
        rest = 0 if ways[vertex] & _TAKEN else signed(ways[vertex]) & _PORTS
        is_inner = _IS_INNER[unsigned(rest)]
        totals[0] += rest != 0 and not is_inner
        while rest:
            port = 8 * vertex + _LOWEST[unsigned(rest)]
            if is_inner:
                back, rest = _rewind(ways, ports, vertex), 0
                ahead = _other_port(ways, back)
            else:  # only a k-mer that leads to no inner vertex is a piece of its own
                totals[1], rest = totals[1] + 1, rest & rest - 1
                if _onward(ways, ports, port) >= 0 or 0 <= _linked(ports, port) < port:
                    continue
                back, ahead = port if port & 4 else -1, -1 if port & 4 else port
            used = _write_piece(table, back, ahead, k, buckets, out, used)
    return used


@helper
def _write_piece(
    table: _Table, back: int, ahead: int, k: int, buckets: int, out: np.ndarray, used: int
) -> int:
    """Write the piece that enters a vertex by one port and leaves by another. Either may be -1."""
    ways, ports, vertex = table.ways, table.ports, max(back, ahead) >> 3
    at = start = 32 * (used + 1)
    mass, flip = 0, ahead >= 0 and ahead & 4 != 0
    if back >= 0:
        packed.put(out, at, np.uint64(3 - (back & 3)) << 62)
        at, mass = at + 1, _mass(ports, back)
    at = packed.copy(table.text, table.places[vertex], k - 1, flip, out, at)
    port = ahead
    while port >= 0:
        packed.put(out, at, np.uint64(port & 3) << 62)
        at, mass, ahead = at + 1, mass + _mass(ports, port), port
        ways[unsigned(port >> 3)] |= _TAKEN
        port = _onward(ways, ports, port)
    first, last = _end_state(ways, ports, back, vertex), _end_state(ways, ports, ahead, vertex)
    if first == OPEN:
        first = pieces.open_state(out, start, k, buckets)
    if last == OPEN:
        last = pieces.open_state(out, at - k, k, buckets)
    return pieces.seal(out, used, at, first, last, mass)
