"""One small graph in every format: a SNP between two flanks, with overlaps of 4."""

from tests.reference import reverse_complement

SEGMENTS = {"1": "GATTACAGG", "2": "CAGGATCCA", "3": "CAGGCTCCA", "4": "TCCAGTTAAG"}
LINKS = [("1", "2"), ("1", "3"), ("2", "4"), ("3", "4")]
DEPTH = {"1": 10, "2": 7, "3": 3, "4": 10}


def _lines(*groups):
    return "".join(f"{line}\n" for group in groups for line in group)


def _kmers(name):
    return len(SEGMENTS[name]) - 4


def _neighbours(name, sign):
    return [b if sign == "+" else a for a, b in LINKS if name == (a if sign == "+" else b)]


def _fastg(title):
    def long(name, sign):
        return title.format(name, len(SEGMENTS[name]), DEPTH[name]) + "'" * (sign == "-")

    for name, bases in SEGMENTS.items():
        for sign, text in zip("+-", (bases, reverse_complement(bases)), strict=True):
            after = ",".join(long(other, sign) for other in _neighbours(name, sign))
            yield f">{long(name, sign)}{':' * bool(after)}{after};\n{text[:6]}\n{text[6:]}"


def _unitigs(tags, with_links=True):
    for name, bases in SEGMENTS.items():
        links = [f"L:{s}:{other}:{s}" for s in "+-" for other in _neighbours(name, s)] * with_links
        yield f">{name} LN:i:{len(bases)} {tags(name)}  {' '.join(links)} \n{bases}"


def _counts(name):
    return f"KC:i:{DEPTH[name] * _kmers(name)} km:f:{DEPTH[name]}.0"


WITH_BASES = {
    "gfa": _lines(
        ["H\tVN:Z:1.2"],
        (f"S\t{n}\t{bases}\tDP:f:{DEPTH[n]}" for n, bases in SEGMENTS.items()),
        (f"L\t{a}\t+\t{b}\t+\t4M" for a, b in LINKS),
        [
            "P\tp\t1+,2+,4+\t*",
            "W\ts\t1\tc\t0\t20\t>1>3>4",
            "J\t4\t+\t1\t+\t*",
            "C\t1\t+\t2\t+\t0\t4M",
        ],
    ),
    "gfa2": _lines(
        (
            f"S\t{n}\t{len(bases)}\t{bases}\tKC:i:{DEPTH[n] * _kmers(n)}"
            for n, bases in SEGMENTS.items()
        ),
        [
            "E\ta\t1+\t2+\t5\t9$\t0\t4\t4M",
            "E\t*\t3-\t1-\t0\t4\t5\t9$\t*",
            "E\tb\t4+\t2+\t0\t4\t5\t9$\t1,2",
            "E\t*\t3+\t4+\t5\t9$\t0\t4\t4M",
            "E\t*\t2+\t3+\t0\t9$\t0\t9$\t*",
            "E\t*\t1+\t4+\t2\t4\t5\t7\t*",
            "G\t*\t4+\t1+\t500\t*",
            "O\tp\t1+ a+ 2+ b+",
            "O\tq\tp-",
        ],
    ),
    "gfa 1 and 2": _lines(
        ["H\tVN:Z:2.0"],
        (f"S\t{n}\t{len(SEGMENTS[n])}\t{SEGMENTS[n]}\tDP:f:{DEPTH[n]}" for n in "12"),
        (f"S\t{n}\t{SEGMENTS[n]}\tDP:f:{DEPTH[n]}" for n in "34"),
        (f"L\t{a}\t+\t{b}\t+\t4M" for a, b in LINKS[:3]),
        ["E\t*\t3+\t4+\t5\t9\t0\t4\t4M", "J\t4\t+\t1\t+\t*", "G\t*\t4+\t2+\t500\t*"],
        ["P\tp\t1+,2+,4+\t*", "W\ts\t1\tc\t0\t20\t>1>3>4", "O\tq\t4- 2-"],
    ),
    "spades fastg": _lines(_fastg("EDGE_{}_length_{}_cov_{}")),
    "megahit fastg": _lines(_fastg("NODE_{}_length_{}_cov_{}.0000_ID_7")),
    "velvet": _lines(
        ["4\t100\t5\t1"],
        (
            f"NODE\t{n}\t{_kmers(n)}\t{DEPTH[n] * _kmers(n)}\t1\t0\t0\n"
            f"{bases[4:]}\n{reverse_complement(bases)[4:]}"
            for n, bases in SEGMENTS.items()
        ),
        ["ARC\t1\t2\t7", "ARC\t-3\t-1\t3", "ARC\t2\t4\t7", "ARC\t3\t4\t3", "NR\t1\t1", "5\t0\t0"],
    ),
    "bcalm": _lines(_unitigs(_counts)),
    "bcalm, all counts": _lines(_unitigs(lambda n: "ab:Z:" + f"{DEPTH[n]} " * _kmers(n))),
    "asqg": _lines(
        ["HT\tVN:i:1\tER:f:0\tOL:i:4"],
        (f"VT\t{n}\t{bases}\tSS:i:0" for n, bases in SEGMENTS.items()),
        ["ED\t1 2 5 8 9 0 3 9 0 0", "ED\t3 1 0 3 9 5 8 9 0 0", "ED\t2 4 5 8 9 0 3 10 0 0"],
        ["ED\t3 4 5 8 9 0 3 10 0 0", "ED\t2 3 0 8 9 0 8 9 0 1"],
    ),
}
GGCAT_WITHOUT_LINKS = _lines(_unitigs(lambda name: _counts(name) + " C:1f:5", with_links=False))

WITHOUT_BASES = {
    "abyss": _lines(
        ["digraph adj {", "graph [k=5]", "edge [d=-4]"],
        (
            f'"{n}{s}" [l={len(bases)} C={DEPTH[n] * _kmers(n)}]'
            for n, bases in SEGMENTS.items()
            for s in "+-"
        ),
        ['"1+" -> { "2+" "3+" }', '"4-" -> "2-" [d=-4]; "3+" -> "4+"', "}"],
    ),
    "metacarvel": _lines(
        ["graph [", "directed 1"],
        (
            f'node [ id {int(n) + 9} label "{n}" orientation "FOW" length "{len(b)}" ]'
            for n, b in SEGMENTS.items()
        ),
        (
            f'edge [ source {int(a) + 9} target {int(b) + 9} orientation EB mean "-4.2" ]'
            for a, b in LINKS
        ),
        ["]"],
    ),
}

EDGE_LABELLED = {
    "flye": _lines(
        ["digraph {", "nodesep = 0.5;", 'node [shape = circle, label = ""];'],
        (
            f'"{a}" -> "{b}" [label = "id {name}\\l{size}k {depth}x", color = "black"] ;'
            for a, b, name, size, depth in [
                (1, 2, 1, 1.5, 7),
                (8, 7, -1, 1.5, 7),
                (1, 2, 2, 26, 3),
                (8, 7, -2, 26, 3),
            ]
        ),
        ['"2" -> "8" [label = "id 3\\l0.5k 20x", dir = both] ;', "}"],
    ),
    "lja": _lines(
        ['digraph "" {', "/* two", "lines */"],
        (
            f'\t{a} -> {b}\t[\n\t\tcolor=black,\n\t\tlabel="{a}.{n} T {size}({depth})"];'
            for a, b, n, size, depth in [
                (1, 2, 0, 1500, 7),
                (-2, -1, 1, 1500, 7),
                (1, 2, 1, 26000, 3),
                (-2, -1, 0, 26000, 3),
            ]
        ),
        ["}"],
    ),
}

PLAIN = {
    "blanks": _lines(f"{a} {b}" for a, b in LINKS + LINKS[:1]),
    "counted": _lines(["5"], (f"{a}\t{b}" for a, b in LINKS), [""]),
    "weights": _lines(["% comment"], (f"{a} {b} 0.5" for a, b in LINKS)),
    "csv": _lines(f"{a},{b}" for a, b in LINKS),
    "csv with a header": _lines(
        ["My edges", "Id,Target,Source"], (f'e,"{b}", {a}' for a, b in LINKS), [",,"]
    ),
    "semicolons": _lines(["sep=;", "von;nach"], (f"{a};{b}" for a, b in LINKS)),
    "tsv with a header": _lines(["from\tto\tnote"], (f"{a}\t{b}\tsome, text" for a, b in LINKS)),
    "dot": "// made by hand\nstrict DiGraph G {"
    " 1:p:n -> {2; subgraph s { 3 [label=<<b>x</b>>] }} -> 4; 1 -> 2 }\n",
    "gml": _lines(
        ['Creator "x"', "graph", "[ directed 1"],
        (f"node [ id {n} ]" for n in SEGMENTS),
        (f"edge [ source {a} target {b} ]" for a, b in LINKS + LINKS[:1]),
        ["]"],
    ),
    "graphml": _lines(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        ],
        ['<graph edgedefault="directed">'],
        (f'<node id="{n}"/>' for n in SEGMENTS),
        (f'<edge source="{a}" target="{b}"/>' for a, b in LINKS),
        ["</graph></graphml>"],
    ),
}

WTDBG2 = _lines(
    ["digraph {", "node [shape=record]"],
    (
        f'N{n} [label="{{N{n} {DEPTH[n]} | read/{n} | R_12_{bins}}}"]'
        for n, bins in zip(SEGMENTS, (4, 4, 6, 4), strict=True)
    ),
    (
        f'N{a} -> N{b} [label="{strands}:3:{offset}" color=blue]'
        for a, b, strands, offset in [
            (1, 2, "+-", 0),
            (2, 1, "+-", 0),
            (3, 1, "--", 2),
            (2, 4, "-+", -1),
            (3, 4, "++", 0),
        ]
    ),
    ["}"],
)
FASTG_WITH_PROPERTIES = _lines(
    ["#FASTG:begin;", '#FASTG:version=1.0:assembly_name="a toy";'],
    ['>1:2[note="x, y"], 3:size=9,name="a:b; c"; # the first', SEGMENTS["1"]],
    [">2:4:size=9;", "CAGGA[1:alt:allele|A,T[1:alt|T,G]]", "TCCA"],
    [">3:4;", SEGMENTS["3"], ">4::size=10;", SEGMENTS["4"], "#FASTG:end;"],
)
EMPTY_VELVET_NODE = _lines(
    ["4 10 5 1", "NODE 1 6 12 12 0 0", "GCGTCA", "GCTCTG", "NODE 2 0 0 0 0 0", "", ""],
    ["NODE 3 9 18 18 0 0", "AGACAGTCA", "TGTCTTGAC", "NODE 4 6 12 12 0 0", "ACTAAG", "GTTGAC"],
    (f"ARC {a} {b} 3" for a, b in LINKS),
)

ALL = WITH_BASES | WITHOUT_BASES | EDGE_LABELLED | PLAIN

TAGGED = _lines(
    ["S\ta\tGATTACA", "S\tb\tC\txy:Z:my own", "S\tc\tG\tCL:Z:red", "S\td\tTTGCA", "S\te\tAAC"],
    (f"L\t{a}\t+\t{b}\t+\t0M" for a, b in ("ac", "bd", "cd")),
    ["L\ta\t+\tb\t+\t0M\tRC:i:5", "L\td\t+\te\t-\t0M"],
    ["P\tp\ta+,b+,d+,e-\t*", "W\tNA1\t2\tchr1\t5\t18\t<d<c<a"],
)
GAF = "read\t20\t0\t20\t+\t<4<3<1\t20\t0\t20\t20\t20\t60\n"
RGFA = _lines(
    (
        f"S\ts{n}\t{bases}\tSN:Z:{name}\tSO:i:{offset}\tSR:i:{rank}"
        for n, bases, name, offset, rank in [
            (3, "TTG", "chr1", 105, 0),
            (1, "GATT", "chr1", 100, 0),
            (2, "A", "chr1", 104, 0),
            (4, "CC", "alt", 7, 1),
        ]
    ),
    (f"L\ts{a}\t+\ts{b}\t+\t0M" for a, b in ("12", "23", "14", "43")),
)
STABLE_GAF = _lines(
    f"{name}\t9\t0\t9\t+\t{path}\t200\t101\t107\t9\t9\t60"
    for name, path in (("one", ">chr1:100-104>alt:7-9>chr1:105-108"), ("two", "chr1"))
)
