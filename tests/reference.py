"""Slow, literal versions of the definitions, to test the kernels against."""

from collections import Counter, defaultdict
from itertools import combinations, pairwise

import networkx as nx


def reverse_complement(text):
    return text[::-1].translate(str.maketrans("ACGT", "TGCA"))


def reach(neighbours, start, stop):
    """What can be reached from `start` without passing through `stop`."""
    seen, todo = {start}, [start]
    while todo:
        vertex = todo.pop()
        if vertex != stop:
            new = set(neighbours(vertex)) - seen
            seen |= new
            todo += new
    return seen


def superbubbles(edges):
    """Definition 1 of Onodera et al.: the vertices of each superbubble, by its two ends."""
    graph = nx.DiGraph([edge[:2] for edge in edges])

    def members(s, t):
        inside = reach(graph.successors, s, t)
        matches = t in inside and inside == reach(graph.predecessors, t, s)
        return inside if matches and nx.is_directed_acyclic_graph(graph.subgraph(inside)) else None

    pairs = {(s, t): inside for s in graph for t in graph if s != t and (inside := members(s, t))}
    return {
        (s, t): inside
        for (s, t), inside in pairs.items()
        if not any((s, v) in pairs for v in inside - {t})
    }


def metrics(edges):
    """For edges (tail, head, length): each superbubble's figures, by walking every path."""
    found = superbubbles(edges)
    result = {}
    for (s, t), inside in found.items():
        own = [edge for edge in edges if edge[0] in inside - {t}]

        def lengths(v, own=own, t=t):
            return [0] if v == t else [n + rest for u, w, n in own if u == v for rest in lengths(w)]

        around = sorted((len(other), ends) for ends, other in found.items() if inside < other)
        paths = lengths(s)
        parent = around[0][1] if around else None
        result[s, t] = (
            len(inside),
            len(own),
            len(paths),
            min(paths),
            max(paths),
            len(around),
            parent,
        )
    return result


def count_kmers(sequences, k, both_strands=True, circular=False):
    counts = Counter()
    for text in sequences:
        text = text.upper().replace("U", "T")
        if circular and text:
            text = (text * k)[: len(text) + k - 1]
        for i in range(len(text) - k + 1):
            kmer = text[i : i + k]
            if set(kmer) <= set("ACGT"):
                counts.update({kmer, reverse_complement(kmer)} if both_strands else [kmer])
    return counts


def unipaths(edges):
    """Chain edges (tail, head, label). Returns the open chains and the bare cycles."""
    leaving, entering = defaultdict(list), Counter(edge[1] for edge in edges)
    for edge in edges:
        leaving[edge[0]].append(edge)

    def is_inner(vertex):
        return entering[vertex] == 1 and len(leaving[vertex]) == 1

    def chain_from(edge):
        chain = [edge]
        while is_inner(chain[-1][1]) and chain[-1][1] != edge[0]:
            chain.append(leaving[chain[-1][1]][0])
        return chain

    chains = [chain_from(edge) for edge in edges if not is_inner(edge[0])]
    cycles, left = [], set(edges).difference(*chains)
    while left:
        cycles.append(chain_from(min(left)))
        left.difference_update(cycles[-1])
    return chains, cycles


def spectrum(genome, k, distance, circular):
    text = genome * (2 + (distance + k) // len(genome)) if circular else genome
    starts = range(len(genome) if circular else len(genome) - distance - k + 1)
    return [(text[i : i + k], text[i + distance : i + distance + k]) for i in starts]


def paired_edges(pairs, kmers, delta, by_overlap=False):
    """Sections 2.4 and 2.5 of Medvedev et al.: the simple graph's (tail, head, left k-mer)."""
    plain = nx.DiGraph((kmer[:-1], kmer[1:]) for kmer in kmers)
    near = dict(nx.all_pairs_shortest_path_length(plain, 2 * delta))

    def leads_to(b, c):
        if by_overlap:
            return any(c.startswith(b[shift:]) for shift in range(2 * delta + 1))
        return c in near[b]

    glue, rights = nx.Graph(), defaultdict(set)
    for a, b in pairs:
        for left, right in ((a[:-1], b[:-1]), (a[1:], b[1:])):
            glue.add_node((left, right))
            rights[left].add(right)
    for left, options in rights.items():
        for b, c in combinations(options, 2):
            if leads_to(b, c) or leads_to(c, b):
                glue.add_edge((left, b), (left, c))
    name = {vertex: min(group) for group in nx.connected_components(glue) for vertex in group}
    return sorted({(name[a[:-1], b[:-1]], name[a[1:], b[1:]], a) for a, b in pairs})


def pair_score(a, b):
    """Of two aligned rows, by BLASTN's scores: match 2, mismatch -3, a gap of n -(5 + 2n)."""
    columns = [("", ""), *((x, y) for x, y in zip(a, b, strict=True) if (x, y) != ("-", "-"))]
    score = 0
    for before, (x, y) in pairwise(columns):
        if "-" in (x, y):
            score -= 2 if before[y == "-"] == "-" else 7
        else:
            score += 2 if x == y else -3
    return score


def verdict(paired, on_kmer, strands, ratios, reach, is_single):
    """A superbubble's verdict, k-mer by k-mer, in the exact paired graph of (left, right) nodes.

    `strands` has its branches on each strand, in order, as lists of k-mers. `on_kmer` counts the
    pairs by their left k-mer, and `ratios` has that of the outermost superbubble around a k-mer.
    `is_single` says that its depth is not that of a repeat.
    """
    for branch in strands[0]:
        twin = map(reverse_complement, branch) if len(strands) == 2 else []
        if sum(on_kmer[kmer] for kmer in [*branch, *twin]) < 3:
            return "unknown"
    is_open = [choice_is_open(paired, branches, ratios, reach, is_single) for branches in strands]
    return "resolved" if False in is_open else "unknown" if None in is_open else "persists"


def choice_is_open(paired, branches, ratios, reach, is_single):
    """Whether the branches part and meet at their locus; None if one has no walk across."""
    own = {kmer for branch in branches for kmer in branch}
    entrance, exit_ = branches[0][0][:-1], branches[-1][-1][1:]
    inside, outside = nx.DiGraph(), nx.DiGraph()
    outside.add_nodes_from(paired)
    for tail, head in paired.edges:
        kmer = tail[0] + head[0][-1]
        costs = {"near": 1 / ratios.get(kmer, 1), "far": int(kmer not in ratios)}
        (inside if kmer in own else outside).add_edge(tail, head, kmer=kmer, **costs)
    starts, stops = [set() for _ in branches], [set() for _ in branches]
    for tail, head, kmer in inside.edges(data="kmer"):
        before = {node for node in nx.ancestors(inside, head) if node[0] == entrance}
        after = {node for node in nx.descendants(inside, tail) if node[0] == exit_}
        for i, branch in enumerate(branches):
            if kmer == branch[0] and before and after:
                starts[i] |= {n for n in before if nx.has_path(inside, n, tail)}
                stops[i] |= {n for n in after if nx.has_path(inside, head, n)}
    if not all(starts):
        return None
    sides = (outside.reverse(copy=False), starts), (outside, stops)
    near = [walks_meet(graph, nodes, "near", reach) for graph, nodes in sides]
    far = (walks_meet(graph, nodes, "far", 10 * reach) for graph, nodes in sides)
    return all(near) or (is_single and all(far))


def walks_meet(graph, sources, cost, reach):
    """Whether walks from each set of sources come to one node, going at most `reach` from a
    left (k-1)-mer that all come to."""
    while True:
        reached = [
            set(nx.multi_source_dijkstra_path_length(graph, nodes, reach + 1e-9, cost))
            for nodes in sources
        ]
        if set.intersection(*reached):
            return True
        shared = set.intersection(*({left for left, _ in nodes} for nodes in reached))
        grown = [
            old | {node for node in nodes if node[0] in shared}
            for old, nodes in zip(sources, reached, strict=True)
        ]
        if grown == sources:
            return False
        sources = grown
