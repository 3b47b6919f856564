"""Small and random inputs that many tests share."""

import numpy as np

from explorer.core import dna
from explorer.core.graph import UnipathGraph
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.sites.table import find_superbubbles
from explorer.core.table.table import Table
from explorer.core.workspace.opening import open_workspace
from tests.reference import reverse_complement

SNP_GFA = """\
H\tVN:Z:1.0
S\ta\tGATTACA\tDP:f:10
S\tb\tC\tDP:f:7
S\tc\tG\tDP:f:3
S\td\tTTGCA\tDP:f:10
L\ta\t+\tb\t+\t0M
L\ta\t+\tc\t+\t0M
L\tb\t+\td\t+\t0M
L\tc\t+\td\t+\t0M
"""


def loaded(*paths, with_paths=False, **options):
    return open_workspace(paths, Options(**options), Progress(), with_paths=with_paths).current


def table_of(*paths, **options):
    dataset = loaded(*paths, **options)
    return Table.of(find_superbubbles(dataset.paired or dataset.graph))


def fasta(sequences):
    return "".join(f">s{i}\n{text}\n" for i, text in enumerate(sequences))


def fastq(sequences):
    return "".join(f"@r{i}\n{text}\n+\n{'I' * len(text)}\n" for i, text in enumerate(sequences))


def gfa(segments, links):
    """From {name: bases} and (tail, head, overlap), where a vertex is like `a+`."""
    lines = [f"S\t{name}\t{bases}" for name, bases in segments.items()]
    lines += [f"L\t{a[:-1]}\t{a[-1]}\t{b[:-1]}\t{b[-1]}\t{overlap}M" for a, b, overlap in links]
    return "\n".join(lines) + "\n"


def bases(random, length, letters="ACGT"):
    return "".join(random.choices(letters, k=length))


def snp(text, *places):
    return "".join("CGTA"["ACGT".index(b)] if i in places else b for i, b in enumerate(text))


def mutate(random, text, changes, longest_indel=4):
    for _ in range(changes):
        i, size = random.randrange(len(text)), random.randint(1, longest_indel)
        new, old = random.choice([(1, 1), (1, 1), (size, 0), (0, size)])
        text = text[:i] + bases(random, new) + text[i + old :]
    return text


def awkward_sequences(random, k):
    """Variants, hairpins, palindromes, tandem repeats and breaks, all on the scale of k."""
    core, unit = bases(random, 3 * k + 3), bases(random, random.randint(1, k + 2))
    choices = [
        core,
        mutate(random, core, 1),
        reverse_complement(mutate(random, core, 2)),
        core[:k] + reverse_complement(core[:k]),
        core[: 2 * k] + bases(random, 3) + reverse_complement(core[k : 2 * k]),
        unit * (2 * k // len(unit) + 2),
        (unit + reverse_complement(unit)) * (k // len(unit) + 2),
        core[: k + 1].lower() + "N" + core[k:].replace("T", "U"),
        bases(random, k + 1),
    ]
    return [*random.choices(choices, k=random.randint(1, 6)), "", "A"]


def labelled(edges, depths=None):
    """An edge-labelled graph from (tail, head, label), whose vertices are numbers."""
    order = sorted(range(len(edges)), key=lambda e: edges[e][0])
    tail, head, labels = zip(*(edges[e] for e in order), strict=True)
    sequences = Ragged.from_texts(labels)
    return UnipathGraph(
        tail=np.array(tail, np.int32),
        head=np.array(head, np.int32),
        names=Ragged.from_texts(map(str, range(max(tail + head) + 1))),
        sequences=sequences,
        length=sequences.lengths,
        depth=np.array([depths[e] if depths else np.nan for e in order], np.float32),
    )


def unit_graph(tail, head):
    """A large graph without sequence, whose edges have length 1."""
    order = np.argsort(tail, kind="stable")
    return UnipathGraph(
        tail=tail[order].astype(np.int32),
        head=head[order].astype(np.int32),
        names=Ragged.blank(max(tail.max(), head.max()) + 1),
        sequences=Ragged.blank(len(tail)),
        length=np.ones(len(tail), np.int64),
        depth=np.full(len(tail), np.nan, np.float32),
    )


def contigs(graph):
    return [dna.text_of(graph.contig(edge)) for edge in range(graph.edge_count)]


def _near_chain(random, n):
    edges = [(v, v + 1) for v in range(n - 1) if random.random() < 0.9]
    starts = random.choices(range(n - 1), k=random.randint(1, n))
    return edges + [(v, min(v + random.randint(1, 3), n - 1)) for v in starts]


def _ring(random, n):
    edges, size = [(v, (v + 1) % n) for v in range(n)], n
    for _ in range(random.randint(1, 4)):
        start, detour = random.randrange(size), random.randint(0, 2)
        end = (start + random.randint(1, 3)) % n
        route = [start, *range(size, size + detour), end]
        edges += zip(route, route[1:], strict=False)
        size += detour
    return edges


def _any_edges(random, n, count):
    return [(random.randrange(n), random.randrange(n)) for _ in range(count)]


SHAPES = {
    "acyclic": _near_chain,
    "cyclic": lambda random, n: _near_chain(random, n) + _any_edges(random, n, 2),
    "sparse": lambda random, n: _any_edges(random, n, n + 2),
    "ring with chords": _ring,
    "self-loops": lambda random, n: _ring(random, n) + [(random.randrange(n),) * 2],
}


def random_edges(random, shape):
    """A multigraph of that shape, with its vertices and edges shuffled."""
    edges = SHAPES[shape](random, random.randint(3, 10))
    names = list(range(max(map(max, edges)) + 1))
    random.shuffle(names)
    random.shuffle(edges)
    return [(names[u], names[v]) for u, v in edges]


def random_gfa(random):
    """A two-stranded graph with overlaps, reversed segments and now and then an inversion."""
    edges = random_edges(random, random.choice(list(SHAPES)))
    segments = {
        str(v): bases(random, random.randint(1, 9)) for v in range(max(map(max, edges)) + 1)
    }
    sign = {v: random.choice("++-") for v in segments}
    ends = [(f"{u}{sign[str(u)]}", f"{v}{sign[str(v)]}") for u, v in edges]
    if random.random() < 0.4:
        vertex = random.choice(ends)[1]
        ends = [(u, v) for u, v in ends if u != vertex] + [(vertex, flip(vertex))]
    links = {}
    for u, v in ends:
        room = min(len(segments[u[:-1]]), len(segments[v[:-1]]))
        links[min((u, v), (flip(v), flip(u)))] = random.choice([0, random.randint(0, room)])
    return segments, [(u, v, overlap) for (u, v), overlap in links.items()]


def flip(vertex):
    return vertex[:-1] + "+-"[vertex[-1] == "+"]


# On REF's chr1: a SNP at 110, a deletion of 121-122, and an insertion at 134. bob's walk is REF's,
# backwards.
GENES_GFA = (
    "S\t1\tGATTACAGAT\nS\t2\tC\nS\t3\tG\nS\t4\tTTGCATTGCA\nS\t5\tA\nS\t6\tCCATG\nS\t7\tGTCAGTC\n"
    "S\t8\tAAAAACCCCC\nS\t9\tTGTGTCACAC\n"
    + "".join(
        f"L\t{tail}\t+\t{head}\t+\t0M\n"
        for tail, head in ["12", "13", "24", "34", "45", "46", "56", "67", "78", "79", "89"]
    )
    + "W\tREF\t0\tchr1\t100\t144\t>1>2>4>5>6>7>9\n"
    "W\tann\t1\tctg\t0\t53\t>1>3>4>6>7>8>9\n"
    "W\tbob\t1\tback\t0\t44\t<9<7<6<5<4<2<1\n"
)
