"""Chains: runs of sites in which each one's exit is the next one's entrance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.core.kernels import kernel
from explorer.core.sites.table import Sites


class Chain(NamedTuple):
    """Sites from left to right, trivial ones too."""

    rows: np.ndarray
    is_mirrored: np.ndarray  # the chain crosses it from its exit to its entrance

    def turned(self) -> "Chain":
        """The same chain on the other strand."""
        return Chain(self.rows[::-1], ~self.is_mirrored[::-1])

    def ends(self, table: Sites) -> tuple[int, int]:
        """The first site's entrance and the last one's exit, on the chain's strand."""
        first, last, mirror = self.rows[0], self.rows[-1], table.graph.mirror
        if mirror is None:
            return table.entrance[first], table.exit[last]
        return (
            mirror[table.exit[first]] if self.is_mirrored[0] else table.entrance[first],
            mirror[table.entrance[last]] if self.is_mirrored[-1] else table.exit[last],
        )

    def over(self, table: Sites, rows: Sequence[int]) -> "Chain | None":
        """The shortest part that holds these sites. None if there is none with two ends."""
        places = np.flatnonzero(np.isin(self.rows, rows))
        if len(places) < len(rows) or table.hairpin[self.rows[places]].any():
            return None
        part = Chain(*(column[places[0] : places[-1] + 1] for column in self))
        return part if len(set(part.ends(table))) > 1 else None


class Chains(NamedTuple):
    """All chains, one after the other."""

    sites: np.ndarray  # twice the row, and one more for its mirror image
    number: np.ndarray  # for each row, where in `sites` its chain starts

    def of(self, row: int) -> Chain:
        """The chain that holds a site."""
        start = self.number[row]
        sites = self.sites[start : start + np.count_nonzero(self.number == start)]
        return Chain(sites >> 1, (sites & 1).astype(np.bool_))


def find_chains(table: Sites) -> Chains:
    """Each chain runs as its site of the lowest id does. A ring starts with that site."""
    mirror, count = table.graph.mirror, table.graph.vertex_count
    entrance, exit_ = np.full((2, 2 * len(table)), count)
    entrance[::2], exit_[::2] = table.entrance, table.exit
    if mirror is not None:
        entrance[1::2], exit_[1::2] = mirror[table.exit], mirror[table.entrance]
    opens, closes = np.full((2, count + 1), -1)
    # A hairpin can share its entrance with a site inside it, and then its neighbours are its own.
    sites, parent = np.argsort(-np.repeat(table.level, 2)), np.repeat(table.parent, 2)
    opens[entrance[sites]] = closes[exit_[sites]] = sites
    opens[count] = closes[count] = -1
    neighbours = opens[exit_], closes[entrance]
    return Chains(*_follow(*(np.where(parent[n] == parent, n, -1) for n in neighbours)))


@kernel
def _follow(after: np.ndarray, before: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    sites, number = np.empty(len(after) // 2, np.int64), np.full(len(after) // 2, -1)
    size = 0
    for row in range(len(number)):
        start, site = size, 2 * row
        while site >= 0 and number[site >> 1] < 0:
            sites[size], number[site >> 1] = site, start
            size, site = size + 1, after[site]
        middle, site = size, before[2 * row]
        while size > start and site >= 0 and number[site >> 1] < 0:
            sites[size], number[site >> 1] = site, start
            size, site = size + 1, before[site]
        for first, last in ((start, middle - 1), (start, size - 1)):  # what was before goes first
            for i in range((last - first + 1) // 2):
                sites[first + i], sites[last - i] = sites[last - i], sites[first + i]
    return sites, number
