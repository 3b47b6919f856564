"""The GBWT, in which a GBZ holds its links and paths: a run-length encoded BWT of their steps.

Each strand of each node has a *record*, which lists where each of its visits goes next. Record 0
is the *endmarker*, from which paths start and at which they end.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.formats.simple_sds import Structures
from explorer.core.kernels import even_spans, helper, kernel, signed
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, decode, last_up_to

_TAG, _METADATA_TAG = 0x6B376B37, 0x6B375E7A
_BIDIRECTIONAL, _HAS_METADATA, _SIMPLE_SDS = 1, 2, 4
_COMPRESSED_FROM = 6  # the version
_MOST = 2**31 - 1  # records, or visits to one
_MEMORY_PER_BYTE = 8  # of records, once they are decoded
_BYTES_PER_CALL = 1 << 23
_STEPS_PER_CALL = 1 << 21
_NO_PHASE = 2**32 - 1


class PathLabel(NamedTuple):
    """What the metadata says of a path."""

    sample: str
    contig: str
    haplotype: int
    start: int


class Records(NamedTuple):
    """The decoded records. A *run* is some consecutive visits that go to the same record."""

    visits: np.ndarray  # for each record
    first_run: np.ndarray  # for each record, and then the total
    first_link: np.ndarray
    run_start: np.ndarray  # its first visit
    run_target: np.ndarray  # the record that it goes to
    run_arrival: np.ndarray  # and the visit there that follows its first
    link_target: np.ndarray
    link_uses: np.ndarray  # in this direction, by the paths and by their reverses


class Gbwt(NamedTuple):
    """Records 2i + 1 and 2i + 2 are the two strands of node `first_node + i`."""

    records: Records
    first_node: int
    labels: list[PathLabel]  # one for each path, or none
    tags: dict[str, str]

    @property
    def path_count(self) -> int:
        """The number of paths. Each is held twice, the second time reversed."""
        return int(self.records.visits[0]) // 2


def read_gbwt(file: Structures, progress: Progress) -> Gbwt:
    """The GBWT that comes next in a file."""
    file.part = "index of paths"
    version = file.version(_TAG, range(5, 7))
    sequences, size, offset, alphabet, flags = file.elements(5).tolist()
    file.require(flags & ~_HAS_METADATA == _BIDIRECTIONAL | _SIMPLE_SDS, "the flags are wrong")
    tags = file.tags()
    starts, length = file.sparse()
    data = file.rows(file.unpacked(length) if version >= _COMPRESSED_FROM else file.bytes(), starts)
    is_paired = len(data) % 2 == offset % 2 == 1 and sequences % 2 == 0
    is_counted = len(data) == alphabet - offset <= _MOST and offset < 1 << 62
    file.require(is_counted and (is_paired or not size), "the header's sizes disagree")
    file.require(size > sequences, "there are no paths, and so no graph")
    file.require_memory(_MEMORY_PER_BYTE * len(data.values))
    records = _records(file, data, offset, progress)
    visits = records.visits
    is_counted = visits[0] == sequences and visits.sum() == size
    file.require(is_counted and (visits[1::2] == visits[2::2]).all(), "the steps do not add up")
    file.skip_optional()  # samples of the document array

    file.part = "names of paths"
    end = 8 * file.number() + file.place
    file.require((end > file.place) == bool(flags & _HAS_METADATA), "the flags are wrong")
    labels = _labels(file) if end > file.place else []
    file.require(file.place == end and len(labels) in (0, sequences // 2), "the sizes disagree")
    return Gbwt(records, (offset + 1) // 2, labels, tags)


def _labels(file: Structures) -> list[PathLabel]:
    file.version(_METADATA_TAG, range(2, 3))
    file.elements(4)
    numbers = file.elements(2 * file.number()).view("<u4").reshape(-1, 4)
    columns = []
    for column in numbers.T[:2]:
        names = file.dictionary()
        file.require(not names or column.max(initial=0) < len(names), "a name is not defined")
        file.require(names.values.min(initial=32) >= 32, "a name is not text")
        columns.append([decode(names[n].tobytes()) if names else str(n) for n in column.tolist()])
    haplotypes = np.where(numbers[:, 2] == _NO_PHASE, 0, numbers[:, 2]).tolist()
    return list(map(PathLabel, *columns, haplotypes, numbers[:, 3].tolist()))


def _records(file: Structures, data: Ragged, offset: int, progress: Progress) -> Records:
    """Decode the records, and check that each visit follows just one other, so all paths end."""
    count, size = len(data), len(data.values)  # a run takes a byte at least, and a link two
    records = Records(
        np.zeros(count, np.int64),
        *(np.zeros(count + 1, np.int64) for _ in range(2)),
        *(np.empty(most, np.int32) for most in (size, size, size, size // 2, size // 2)),
    )
    arrivals, ranks = np.zeros(count, np.int64), np.empty(int(data.lengths.max()), np.int64)
    for span in even_spans(data.starts, _BYTES_PER_CALL):
        progress.report("Reading links", span[0] / count)
        is_sound = _decode(data.values, data.starts, span, offset, records, arrivals, ranks)
        file.require(is_sound, "a node's links cannot be read")
    file.require(np.array_equal(arrivals, records.visits), "the steps do not add up")
    links = records.first_link[-1]
    return records._replace(
        link_target=records.link_target[:links], link_uses=records.link_uses[:links]
    )


@helper
def _number(data: np.ndarray, at: int, end: int) -> tuple[int, int]:
    """A number in seven bits a byte, and the place after it: past `end`, if it cannot be read."""
    value = 0
    for shift in range(0, 56, 7):
        if at >= end:
            break
        value |= (signed(data[at]) & 127) << shift
        at += 1
        if data[at - 1] < 128:
            return value, at
    return 0, end + 1


@kernel
def _decode(
    data: np.ndarray,
    starts: np.ndarray,
    span: tuple[int, int],
    offset: int,
    records: Records,
    arrivals: np.ndarray,
    ranks: np.ndarray,
) -> bool:
    """Fill in some records, and count the `arrivals` at each. False if one is not sound."""
    run, link = records.first_run[span[0]], records.first_link[span[0]]
    for record in range(span[0], span[1]):
        end, node, visits = starts[record + 1], 0, 0
        degree, at = _number(data, starts[record], end)
        if at + 2 * degree > end:
            return False
        for way in range(degree):
            step, at = _number(data, at, end)
            ranks[way], at = _number(data, at, end)
            node += step
            is_node = 0 < node - offset < len(arrivals) and step > 0
            if at > end or not (is_node or node == way == 0):
                return False
            records.link_target[link + way] = node - offset if node else 0
            records.link_uses[link + way] = 0
        while at < end:
            if not degree:
                return False
            if degree < 255:  # the way and a short length share a byte
                length, way = divmod(signed(data[at]), degree)
                at += 1
                if length + 1 == 256 // degree:
                    more, at = _number(data, at, end)
                    length += more
            else:
                way, at = _number(data, at, end)
                length, at = _number(data, at, end)
            if at > end or way >= degree or visits + length >= _MOST:
                return False
            target = records.link_target[link + way]
            if target and arrivals[target] != ranks[way] + records.link_uses[link + way]:
                return False
            records.run_start[run], records.run_target[run] = visits, target
            records.run_arrival[run] = arrivals[target]
            arrivals[target] += length + 1
            records.link_uses[link + way] += length + 1
            run, visits = run + 1, visits + length + 1
        link += degree
        records.visits[record] = visits
        records.first_run[record + 1], records.first_link[record + 1] = run, link
    return True


def follow_paths(
    records: Records, paths: list[int], step_of: np.ndarray, room: int, progress: Progress
) -> Ragged | None:
    """The steps of some paths, by each record's `step_of`, less any -1; None if over `room`."""
    steps, starts, size = np.empty(room, np.int32), [0], 0
    for number, path in enumerate(paths):
        record, visit = 0, 2 * path
        while True:
            progress.report("Reading paths", number / len(paths))
            record, visit, size = _follow(records, step_of, steps, (record, visit, size))
            if size < 0:
                return None
            if not record:
                break
        starts.append(size)
    return Ragged(steps[:size], np.array(starts, np.int64))


@kernel
def _follow(
    records: Records, step_of: np.ndarray, steps: np.ndarray, state: tuple[int, int, int]
) -> tuple[int, int, int]:
    """Go on from a state: a record, its visit, and the steps written (-1 if they do not fit)."""
    record, visit, size = state
    for _ in range(_STEPS_PER_CALL):
        first, last = records.first_run[record], records.first_run[record + 1]
        run = last_up_to(records.run_start, first, last, visit)
        record = signed(records.run_target[run])
        visit += records.run_arrival[run] - records.run_start[run]
        if not record:
            break
        if step_of[record] >= 0:
            if size == len(steps):
                return record, visit, -1
            steps[size] = step_of[record]
            size += 1
    return record, visit, size
