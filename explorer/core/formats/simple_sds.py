"""The structures of Simple-SDS, of which a GBZ is made. No size is trusted until it is checked."""

import numpy as np

from explorer.core import units
from explorer.core.errors import DataError
from explorer.core.formats.compression import zstd
from explorer.core.formats.source import Source
from explorer.core.kernels import kernel, signed
from explorer.core.memory import free_memory
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged

_UNPACKED_BYTES = 16 << 20  # at a time


class Structures:
    """Reads one structure after another from a file's bytes. An *element* is a 64-bit number."""

    def __init__(self, source: Source, data: np.ndarray, progress: Progress) -> None:
        self._source, self._data, self._progress = source, data, progress
        self.place = 0
        self.part = "header"  # what is being read, for messages

    def require(self, is_sound: object, fault: str) -> None:
        """Refuse the file unless it is sound."""
        if not is_sound:
            raise self.damage(fault)

    def damage(self, fault: str) -> DataError:
        """The error for a fault in the current part."""
        return self._source.error(
            f"this GBZ is damaged or truncated: {fault}, in its {self.part}. "
            "Copy or download it again."
        )

    def require_memory(self, size: int) -> None:
        """Refuse the file if so many bytes are not free."""
        if size > _UNPACKED_BYTES and size > (free := free_memory()):
            raise self._source.error(
                f"its {self.part} would take {units.memory(size)} of memory, and "
                f"{units.memory(free)} are free. Use a larger machine, or one chromosome's graph."
            )

    @property
    def is_at_end(self) -> bool:
        """Whether all has been read."""
        return self.place == len(self._data)

    def elements(self, count: int) -> np.ndarray:
        """The next so many elements."""
        start, self.place = self.place, self.place + 8 * count
        self.require(self.place <= len(self._data), "a size runs past the end of the file")
        self._progress.check()
        return self._data[start : self.place].view("<u8")

    def number(self) -> int:
        """The next element."""
        return int(self.elements(1)[0])

    def version(self, tag: int, versions: range) -> int:
        """The version in a header's first element, which must have this tag."""
        version, found = divmod(self.number(), 1 << 32)
        self.require(found == tag, "the header is not where it should be")
        if version not in versions:
            raise self._source.error(
                f"this GBZ's {self.part} is of version {version}, which is not known. "
                "The file is damaged, or newer than this program."
            )
        return version

    def skip_optional(self) -> None:
        """Pass over an optional structure."""
        self.elements(self.number())

    def bytes(self) -> np.ndarray:
        """A vector of bytes."""
        size = self.number()
        return self.elements((size + 7) // 8).view(np.uint8)[:size]

    def unpacked(self, size: int) -> np.ndarray:
        """A vector of bytes compressed with zstd, which should hold `size`."""
        packed, stream, plain = self.bytes(), zstd.ZstdDecompressor(), bytearray()
        self.require_memory(size)
        try:
            while len(plain) <= size and not stream.eof and (len(packed) or not stream.needs_input):
                self._progress.check()
                taken = _UNPACKED_BYTES * stream.needs_input
                plain += stream.decompress(packed[:taken].data, _UNPACKED_BYTES)
                packed = packed[taken:]
        except zstd.ZstdError:
            raise self.damage("compressed data cannot be unpacked") from None
        self.require(len(plain) == size, "compressed data has the wrong length")
        return np.frombuffer(plain, np.uint8)

    def integers(self, dtype: type = np.int64) -> np.ndarray:
        """A vector of integers packed into bits, which must fit `dtype`."""
        count, width = self.number(), self.number()
        words, bits = self._bits()
        is_narrow = width <= 8 * np.dtype(dtype).itemsize
        self.require(width and is_narrow and bits == count * width, "a vector's sizes disagree")
        self.require_memory(count * np.dtype(dtype).itemsize)
        values: np.ndarray = np.empty(count, dtype)
        _unpack(words, width, values)
        return values

    def sparse(self) -> tuple[np.ndarray, int]:
        """A sorted vector of integers (Elias-Fano), and the bound that it states."""
        bound, count = self.number(), self.number()
        high, _ = self._bits()
        for _ in range(3):
            self.skip_optional()
        width = int(self._data[self.place + 8 : self.place + 9].sum())
        values = self.integers()
        is_counted = len(values) == count == np.bitwise_count(high).sum()
        self.require(is_counted and bound < 1 << 62, "an index's sizes disagree")
        _add_high_parts(high, min(width, 63), values)
        is_sorted = (values[1:] >= values[:-1]).all() and values.min(initial=0) >= 0
        self.require(is_sorted, "an index is out of order")
        return values, bound

    def strings(self, is_compressed: bool = False) -> Ragged:
        """An array of strings."""
        starts, _ = self.sparse()
        if is_compressed:
            return self.rows(self.unpacked(self.number()), starts)
        alphabet, codes = self.bytes(), self.integers(np.uint8)
        self.require(not len(codes) or codes.max() < len(alphabet), "a letter is not defined")
        table = alphabet[:256].tobytes().ljust(256)
        return self.rows(np.frombuffer(bytearray(codes.data).translate(table), np.uint8), starts)

    def rows(self, values: np.ndarray, starts: np.ndarray) -> Ragged:
        """The rows that start at these places."""
        starts = np.append(starts, len(values))
        self.require(starts[0] == 0 and starts.max() == len(values), "an index misses its data")
        return Ragged(values, starts)

    def dictionary(self) -> Ragged:
        """The strings of a dictionary, by their numbers."""
        strings = self.strings()
        self.require(len(self.integers()) == len(strings), "a dictionary's sizes disagree")
        return strings

    def tags(self) -> dict[str, str]:
        """Keys, in lower case, and their values."""
        texts = self.strings().texts()
        return dict(zip(map(str.lower, texts[::2]), texts[1::2], strict=False))

    def _bits(self) -> tuple[np.ndarray, int]:
        bits, words = self.number(), self.elements(self.number())
        self.require(len(words) == (bits + 63) // 64, "a vector's sizes disagree")
        return words, bits


@kernel
def _unpack(words: np.ndarray, width: int, values: np.ndarray) -> None:
    mask = ~np.uint64(0) >> np.uint64(64 - width)
    for i in range(len(values)):
        word, shift = i * width >> 6, i * width & 63
        value = words[word] >> np.uint64(shift)
        if shift + width > 64:
            value |= words[word + 1] << np.uint64(64 - shift)
        values[i] = value & mask


@kernel
def _add_high_parts(high: np.ndarray, width: int, values: np.ndarray) -> None:
    """The high part of value i is the number of zeros before the i-th one."""
    i = 0
    for word in range(len(high)):
        for bit in range(64):
            if signed(high[word]) >> bit & 1:
                values[i] += (64 * word + bit - i) << width
                i += 1
