"""What stops a snarl from being a superbubble: the edges that loop, switch strand or end."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from explorer.core.graph import Graph
from explorer.core.sites.pieces import piece

Ways = dict[int, tuple[float, int]]  # for each vertex reached, the cost and the last edge, or -1


class Combed:
    """A snarl with its segments turned to run, as far as they can, from entrance to exit.

    A segment is `placed` on one strand, or on both if the best walk across reads both.
    """

    def __init__(self, graph: Graph, entrance: int, exit_: int) -> None:
        self.graph, self.entrance, self.exit = graph, int(entrance), int(exit_)
        own = piece(graph, self.entrance, self.exit).edges
        edges = own if graph.edge_mirror is None else np.union1d(own, graph.edge_mirror[own])
        depth = graph.edge_depth[edges]
        depth = np.where(np.isnan(depth), graph.depths_of(graph.added_strands(edges)), depth)
        cost = 1 / (1 + np.nan_to_num(depth).clip(0))
        cost *= 1 + 1e-9 * graph.is_reverse(
            graph.added_strands(edges)
        )  # a tie goes to the file's strand
        # Each has the edges of both strands as its keys.
        self.tail, self.head, self.cost = (
            dict(zip(edges.tolist(), values.tolist(), strict=True))
            for values in (graph.tail[edges], graph.head[edges], cost)
        )
        self.leaving, self.entering = _by_end(self.tail), _by_end(self.head)
        self._from_entrance = self._ways(self.entrance, self.leaving, self.head)
        self._to_exit = self._ways(self.exit, self.entering, self.tail)
        self.best_walk = self.walk_through(self._from_entrance[self.exit][1])
        self.placed = self._place()

    def mirror(self, vertex: int) -> int:
        """A vertex on the other strand; itself if there is none."""
        return vertex if self.graph.mirror is None else int(self.graph.mirror[vertex])

    def edge_mirror(self, edge: int) -> int:
        """An edge on the other strand; itself if there is none."""
        return edge if self.graph.edge_mirror is None else int(self.graph.edge_mirror[edge])

    def is_across(self, edge: int) -> bool:
        """Whether a walk from the entrance to the exit can take this edge."""
        return self.tail[edge] in self._from_entrance and self.head[edge] in self._to_exit

    def walk_through(self, edge: int) -> list[int]:
        """The edges of the best walk across that takes this one, or of one to a dead end."""
        before = self._onward(self.tail[edge], self._from_entrance, self.entering, self.tail)
        after = self._onward(self.head[edge], self._to_exit, self.leaving, self.head)
        return [*reversed(list(before)), edge, *after]

    @cached_property
    def direct(self) -> list[int]:
        """The edges between placed vertices."""
        return [e for e, tail in self.tail.items() if {tail, self.head[e]} <= self.placed]

    @cached_property
    def flips(self) -> list[int]:
        """The edges that switch strand, a mirror pair once."""
        direct = {*self.direct, *map(self.edge_mirror, self.direct)}
        rest = [e for e in self.tail if e not in direct]
        return [e for e in rest if e <= self.edge_mirror(e)]

    @cached_property
    def tips(self) -> list[int]:
        """The edges, on both strands, that no walk across takes on either."""
        return [e for e in self.tail if not any(map(self.is_across, (e, self.edge_mirror(e))))]

    @property
    def ways_round(self) -> list[int]:
        """The edges from the exit straight back to the entrance."""
        return [e for e in self.graph.out_edges(self.exit) if self.graph.head[e] == self.entrance]

    def obstacles(self) -> np.ndarray:
        """The edges that the drawing marks, on at least one strand: loops, flips and tips."""
        loops = [edge for edge, is_loop in self.in_order() if is_loop]
        return np.unique(np.array(loops + self.flips + self.tips + self.ways_round, int))

    def in_order(self) -> Iterator[tuple[int, bool]]:
        """Sort the placed vertices: yields (vertex, False), and (edge, True) for each loop cut."""
        waits: dict[int, set[int]] = {vertex: set() for vertex in sorted(self.placed)}
        for edge in self.direct:
            waits[self.head[edge]].add(edge)
        ready = [v for v, edges in waits.items() if not edges and v != self.entrance]
        ready.append(self.entrance)
        while waits:
            if ready:
                del waits[vertex := ready.pop()]
                if vertex != self.exit:
                    yield vertex, False
                done = self.leaving[vertex]
            else:
                done = [self._loop(waits)]
                yield done[0], True
            for edge in done:
                if edge in (edges := waits.get(self.head[edge], set())):
                    edges.remove(edge)
                    ready += [self.head[edge]] * (not edges)
        yield self.exit, False

    def _loop(self, waits: dict[int, set[int]]) -> int:
        """Of one cycle among the waiting vertices, the edge that leads furthest back."""

        def distance(vertex: int) -> float:
            return self._from_entrance.get(vertex, (-1.0, -1))[0]

        vertex, came = next(iter(waits)), dict[int, int]()
        while vertex not in came:
            came[vertex] = min(waits[vertex], key=self.cost.__getitem__)
            vertex = self.tail[came[vertex]]
        cycle = list(came.values())[list(came).index(vertex) :]
        return max(cycle, key=lambda e: distance(self.tail[e]) - distance(self.head[e]))

    def _ways(self, start: int, edges_at: dict[int, list[int]], far: dict[int, int]) -> Ways:
        found: Ways = {}
        waiting = [(0.0, -1, start)]
        while waiting:
            cost, edge, vertex = heapq.heappop(waiting)
            if vertex not in found:
                found[vertex] = cost, edge
                for edge in edges_at[vertex]:
                    heapq.heappush(waiting, (cost + self.cost[edge], edge, far[edge]))
        return found

    def _onward(
        self, vertex: int, ways: Ways, edges_at: dict[int, list[int]], far: dict[int, int]
    ) -> Iterator[int]:
        seen = set()
        while vertex not in seen and edges_at[vertex]:
            seen.add(vertex)
            edge = ways[vertex][1] if vertex in ways else edges_at[vertex][0]
            yield edge
            vertex = far[edge]

    def _place(self) -> set[int]:
        """Grow from the best walk along the deepest edges, forwards before backwards."""
        placed: set[int] = set()
        waiting: list[tuple[bool, float, int]] = []

        def place(vertex: int) -> None:
            placed.add(vertex)
            for edge in self.leaving[vertex]:
                heapq.heappush(waiting, (False, self.cost[edge], self.head[edge]))
            for edge in self.entering[vertex]:
                heapq.heappush(waiting, (True, self.cost[edge], self.tail[edge]))

        for vertex in (self.entrance, *(self.head[edge] for edge in self.best_walk)):
            place(vertex)
        while waiting:
            vertex = heapq.heappop(waiting)[2]
            if placed.isdisjoint((vertex, self.mirror(vertex))):
                place(vertex)
        return placed


def _by_end(ends: dict[int, int]) -> dict[int, list[int]]:
    edges = defaultdict(list)
    for edge, vertex in ends.items():
        edges[vertex].append(edge)
    return edges
