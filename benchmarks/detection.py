"""Detection beside a bare depth-first search, and on a graph of Onodera et al.'s size.

`./run benchmark detection`, and `./run benchmark detection human`
"""

import resource
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks import graphs
from benchmarks.common import machine, seconds, verdict
from explorer.core.graph import Graph, UnipathGraph
from explorer.core.interpretation.summary import HUMAN
from explorer.core.kernels import kernel, spans, unsigned
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.sites import linear, onodera
from explorer.core.sites.order import interval_order
from explorer.core.sites.table import find_superbubbles
from explorer.core.workspace.opening import open_workspace

SPACING = 1400  # vertices from one planted superbubble to the next: the paper found about as many
PLANTED = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (3, 4)]  # from 0 to 4


def bare_graph(count: int, tail: np.ndarray, head: np.ndarray) -> UnipathGraph:
    """Without names or bases. Each edge has length 1."""
    return UnipathGraph(
        tail=tail.astype(np.int32, copy=False),
        head=head.astype(np.int32, copy=False),
        names=Ragged.blank(count),
        sequences=Ragged.blank(len(tail)),
        length=np.ones(len(tail), np.int64),
        depth=np.zeros(len(tail), np.float32),
    )


def ladder(count: int) -> UnipathGraph:
    """The sweep's worst case: from any vertex it runs to the far end, and only then fails.

    Each rung is a vertex whose side edge leads to the last one, which has another way in too.
    """
    rungs = np.arange(count - 2)
    ends = np.column_stack([rungs + 1, np.full(count - 2, count - 1)])
    ends[-1, 0] = count - 1
    tail, head = np.append(np.repeat(rungs, 2), count - 2), np.append(ends, count - 1)
    return bare_graph(count, tail, head)


def ring(count: int) -> UnipathGraph:
    """A circular chain of bubbles, which has no source to start from."""
    return bare_graph(count, np.arange(count).repeat(2), np.roll(np.arange(count), -1).repeat(2))


def tangle(count: int, edges: int) -> tuple[UnipathGraph, np.ndarray]:
    """Random edges, and the entrances of the superbubbles that are planted among them."""
    random = np.random.default_rng(1)
    entrances = np.arange(0, count - SPACING, SPACING)
    tails, heads = np.array(PLANTED).T
    degree = np.full(count, 2, np.int8)
    degree[entrances[:, None] + np.arange(4)] = np.bincount(tails)
    free = np.flatnonzero(np.arange(count, dtype=np.int32) % SPACING > 4)
    degree[free[random.choice(len(free), 2 * count - edges, replace=False)]] = 1
    del free
    tail, head = np.repeat(np.arange(count, dtype=np.int32), degree), np.empty(edges, np.int32)
    for first, last in spans(edges, 1 << 22):
        to = random.integers(0, count, last - first, np.int32)
        is_inside = (to % SPACING <= 4) & (to < entrances[-1] + 5)
        head[first:last] = to - to % SPACING * is_inside  # then it goes to the entrance
    first = np.searchsorted(tail, entrances.astype(np.int32))
    head[first[:, None] + np.arange(len(heads))] = entrances[:, None] + heads
    # An edge from the exit back to the entrance would spoil it.
    out = first[:, None] + len(heads) + np.arange(2)
    head[out] += 5 * (head[out] == entrances[:, None])
    return bare_graph(count, tail, head), entrances


def bare_search(graph: Graph) -> None:
    cursor = np.full(graph.vertex_count, -1, np.int32)
    _search(graph.out_start, graph.head, cursor, np.empty_like(cursor), np.empty_like(cursor))


@kernel
def _search(out_start, head, cursor, stack, post):
    count = 0
    for root in range(len(cursor)):
        if cursor[root] >= 0:
            continue
        top, stack[0], cursor[root] = 0, root, out_start[root]
        while top >= 0:
            v = unsigned(stack[unsigned(top)])
            if cursor[v] == out_start[v + unsigned(1)]:
                post[unsigned(count)] = v
                count, top = count + 1, top - 1
                continue
            child = unsigned(head[unsigned(cursor[v])])
            cursor[v] += 1
            if cursor[child] < 0:
                top += 1
                cursor[child], stack[unsigned(top)] = out_start[child], child


def detect(graph: Graph) -> None:
    vars(graph).pop("in_degree", None)  # so that counting them is timed too
    linear.detect(graph, interval_order(graph))


def human_size() -> None:
    graph, entrances = tangle(HUMAN["vertices"], HUMAN["edges"])
    start = time.perf_counter()
    table = find_superbubbles(graph)
    print(f"{graph.vertex_count:,} vertices, {graph.edge_count:,} edges: ", end="")
    print(f"{time.perf_counter() - start:.0f} s, where Onodera et al. took 742 s")
    is_planted = (table.size == 5) & (table.edges == len(PLANTED)) & (table.paths == 8)
    found = np.isin(entrances, table.entrance[is_planted & (table.exit == table.entrance + 4)])
    verdict(f"Found of {len(entrances):,} planted, %", 100 * found.mean(), "100", found.all())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    verdict("Peak memory with the graph, GB", peak, "≤ 8", peak <= 8)


def main() -> None:
    print(machine())
    files = {"chain": graphs.chain(10**6), "shuffled chain": graphs.awkward_chain(10**6, 50)}
    files |= {path.stem: path for path in graphs.tiled_pangenomes(10**6)}
    makers: dict[str, Callable[[], Graph]] = {
        name: lambda path=path: (
            open_workspace([path], Options(), Progress(), with_paths=False).current.graph
        )
        for name, path in files.items()
    }
    makers["tangle"] = lambda: tangle(2_000_000, 3_900_000)[0]
    makers["sweep's worst case"] = partial(ladder, 2_000_000)
    makers["ring"] = partial(ring, 2_000_000)
    for name, make in makers.items():
        graph = make()
        bare, ours = (seconds(partial(work, graph)) for work in (bare_search, detect))
        title = f"{name}: {1000 * ours:.0f} ms over {1000 * bare:.0f} ms"
        verdict(title, ours / bare, "≤ 3", ours <= 3 * bare)
    for count in (10_000, 20_000):
        sweeps = seconds(partial(onodera.detect, ladder(count), Progress()), 3)
        print(f"The sweep itself on {count:,} vertices of that case: {sweeps:.2f} s")


if __name__ == "__main__":
    human_size() if sys.argv[1:] == ["human"] else main()
