"""Arrays that grow at their end, so that a file's blocks need not all be held and then joined."""

import numpy as np
from numpy.typing import DTypeLike

from explorer.core.ragged import Ragged

_GROWTH = 3


class Growing:
    """An array under construction. Room that is unused, or holds only zeros, takes no memory."""

    def __init__(self, dtype: DTypeLike, size: int = 0, room: int = 0) -> None:
        """It starts as `size` zeros. `room` spares the copying, if the final size is known."""
        self.size, self._written = size, 0
        self._room = np.zeros(size + room, dtype)

    def append(self, values: np.ndarray) -> None:
        """Add values at the end."""
        start, self.size = self.size, self.size + len(values)
        if self.size > len(self._room):
            old, self._room = self._room, np.zeros(_GROWTH * self.size, self._room.dtype)
            self._room[: self._written] = old[: self._written]
        if len(values) and (values[-1] or values.any()):
            self._room[start : self.size], self._written = values, self.size

    def values(self) -> np.ndarray:
        """The finished array."""
        self._room.resize(self.size, refcheck=False)
        return self._room


class GrowingRows:
    """A Ragged under construction."""

    def __init__(self, dtype: DTypeLike = np.uint8, rows: int = 0, values: int = 0) -> None:
        self._values, self._starts = Growing(dtype, 0, values), Growing(np.int64, 1, rows)

    def append(self, rows: Ragged) -> None:
        """Add rows at the end."""
        self._starts.append(rows.starts[1:] + self._values.size)
        self._values.append(rows.values)

    def rows(self) -> Ragged:
        """The finished rows."""
        return Ragged(self._values.values(), self._starts.values())
