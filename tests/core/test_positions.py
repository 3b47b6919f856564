"""Names, coordinates and genotypes: from a file's paths to BED, VCF and back to GFA."""

import re
import shutil
import subprocess
from itertools import pairwise
from random import Random

import pytest

from explorer.core.path_names import parse_name
from tests.graphs import bases, fasta
from tests.reference import reverse_complement

SNP = (
    "S 1 ACGTACGTTC\nS 2 A\nS 3 G\nS 4 TTGACCAGTA\n"
    "L 1 + 2 + 0M\nL 1 + 3 + 0M\nL 2 + 4 + 0M\nL 3 + 4 + 0M\n"
)
AROUND = "S 0 CCATG\nS 5 GGCAT\nL 0 + 1 + 0M\nL 4 + 5 + 0M\n"
OTHER = "P other 1+,3+,4+ *\n"


def rows(text):
    return [line.split("\t") for line in text.splitlines() if not line.startswith("#")]


def short(vcf):
    return [" ".join([*row[:2], *row[3:5], *row[9:]]) for row in rows(vcf)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("chr1", "chr1 chr1 chr1 0"),
        ("ref#chr1", "ref ref chr1 0"),
        ("HG1#2#chr1#0", "HG1 HG1#2 chr1 0"),
        ("HG1#2#chr1#7", "HG1 HG1#2 chr1#7 0"),
        ("HG1#2#chr1#0[100]", "HG1 HG1#2 chr1 100"),
        ("HG1#2#chr1[100]#0", "HG1 HG1#2 chr1 100"),
        ("HG1#2#chr1:101-121#0", "HG1 HG1#2 chr1 100"),
        ("chr1:100-121", "chr1 chr1 chr1 100"),
        ("chr1:1,001-1,021", "chr1 chr1 chr1 1000"),
        ("chr1:101-", "chr1 chr1 chr1 100"),
        ("chr1:0-20", "chr1 chr1 chr1 0"),
        ("chr1:1000-2000:5-26", "chr1 chr1 chr1 1005"),
        ("a#0#chr1:101-121:0-21", "a a#0 chr1 100"),
        ("chr1:1000-2000/rc:5-26", "chr1 chr1 chr1 1974"),
        ("a#1#ctg_sub_100_500[7-28]", "a a#1 ctg 107"),
        ("id=HG1.2|ctg:0-21", "HG1 HG1#2 ctg 0"),
        ("*#0#chr1:100-121", "chr1 chr1 chr1 100"),
        ("file#HG1#2#chr1", "file file#HG1#2 chr1 0"),
        ("a#0#HLA-A*01:01", "a a#0 HLA-A*01:01 0"),
    ],
)
def test_a_name_of_a_path_of_21_bases(name, expected):
    parsed = parse_name(name, 21)
    assert f"{parsed.sample} {parsed.haplotype} {parsed.chrom} {parsed.start}" == expected


@pytest.mark.parametrize(
    ("lines", "options", "records", "remark"),
    [
        ("P ref#0#chr1#0 1+,2+,4+ *\nP HG1#1#c#0 1+,3+,4+ *", "ref", ["chr1 11 A G 0 1"], ""),
        ("P ref#0#c[1000-1021] 1+,2+,4+ *\n" + OTHER, "ref", ["c 1011 A G 0 1"], ""),
        ("P c:1001-1021 1+,2+,4+ *\n" + OTHER, "c:1001-1021", ["c 1011 A G 0 1"], ""),
        ("P c:1001-1030 1+,2+,4+ *\n" + OTHER, "c", ["c 1012 A G 0 1"], "does not fit"),
        ("W ref 0 c 1000 1020 >1>2>4\n" + OTHER, "ref", ["c 1011 A G 0 1"], ""),
        ("W ref 0 c 1000 * >1>2>4\n" + OTHER, "ref", ["c 1011 A G 0 1"], ""),
        ("W * 0 c 0 21 >1>2>4\nW * 0 d 0 21 >1>3>4", "c", ["c 11 A G 0 1"], ""),
        (
            "W ref 0 c 0 21 >1>2>4\nW A 10 d 0 21 >1>3>4\nW A 2 e 0 21 >1>2>4",
            "ref",
            ["c 11 A G 0 0|1"],
            "",
        ),
        ("W A 2 c 500 521 >1>3>4\nW A 1 c 0 21 >1>2>4", "A", ["c 11 A G 0|1"], "is A#1"),
        ("W A 2 c 500 521 >1>3>4\nW A 1 c 0 21 >1>2>4", "A#2", ["c 511 G A 1|0"], ""),
        ("P A#1 1+,2+,4+ *\nP A#2 1+,3+,4+ *", "A#1", ["1 11 A G 0|1"], ""),
        ("S 9 AC\nP A#1 9+ *\nP A#2 1+,2+,4+ *\n" + OTHER, "A", ["2 11 A G 0 1"], ""),
        ("P r 1+,2+,4+ *\nP r 1+,2+,4+ *\n" + OTHER, "r", ["r 11 A G 0 1"], "same place"),
        (
            "S 0 GGGGACG\nL 0 + 1 + *\nP r 0+,1+,2+,4+ 3M,0M,0M\n" + OTHER,
            "r",
            ["r 15 A G 0 1"],
            "not stated",
        ),
        ("P r 1+,2+,4+ 10M,1M,10M\n" + OTHER, "r", ["r 11 A G 0 1"], ""),
        ("S 0 GGGGCCC\nJ 1 - 0 - 100\nP r 0+;1+,2+,4+ *\n" + OTHER, "r", ["r 118 A G 0 1"], ""),
        ("S 0 GGGGCCC\nP r 0+;1+,2+,4+ 50J,0M,0M\n" + OTHER, "r", ["r 68 A G 0 1"], ""),
        ("S 0 GGGGCCC\nP r 0+;1+,2+,4+ *\n" + OTHER, "r", ["r 18 A G 0 1"], "jump 0+ → 1+"),
        (
            AROUND + "L 0 + 5 + 0M\nP r 1+,2+,4+ *\nP a 0+,1+,3+,4+,5+ *",
            "r",
            ["r 11 A G 0 1"],
            "",
        ),
        (
            AROUND + "L 0 + 5 + 0M\nP r 0+,1+,2+,4+,5+ *\nP a 0+,1+,3+,4+,5+ *\nP b 0+,5+ *",
            "r --kind snp",
            ["r 16 A G 0 1 ."],
            "",
        ),
        (
            AROUND + "L 4 + 5 - 0M\nL 5 - 1 + 0M\nP r 1+,2+,4+,5-,1+,3+,4+ *\n" + OTHER,
            "r",
            ["r 11 A G 0 1"],
            "",
        ),
        ("P c,v2 1+,2+,4+ *\n" + OTHER, "c,v2", ["c_v2 11 A G 0 1"], "cannot hold"),
    ],
)
def test_vcf_records(cli, write, lines, options, records, remark):
    path = write("g.gfa", (SNP + lines).replace(" ", "\t"))
    printed = cli("find", path, "--format", "vcf", "--reference", *options.split())
    assert short(printed.out) == records
    said = re.sub("Compiling.*\n", "", printed.err)
    assert remark in said and bool(remark) == bool(said)


@pytest.mark.parametrize(
    ("text", "name", "starts"),
    [
        ("@HD VN:Z:1.0\nu 9 * * * * * * * * * 0\nr 21 0 21 + >1>3>4 21 0 21 21 21 60", "r", [10]),
        ("name path assignment\nm >1>2>4 MAT\np <4[N500N:scaffold]>1>3>4 PAT", "p", [520]),
        ("name path assignment\nm 1+,2+,4+ MAT\np 4-,[N500N],1+,3+,4+ PAT", "p", [520]),
        ("m >1>2>4\np >4[N7N]>1>3>4\nm >m[N100N]<p", "m", [10, 131]),
    ],
)
def test_paths_beside_a_graph(cli, write, text, name, starts):
    graph, side = write("g.gfa", SNP), write("paths", text.replace(" ", "\t"))
    bed = cli("find", graph, side, "--format", "bed", "--reference", name).out
    assert [int(row[1]) for row in rows(bed)] == starts
    assert "Give it with its graph" in cli("find", side, status=2).err
    other = write("other.gfa", "S\tx\tA\n")
    assert "none of its steps" in cli("find", other, side, status=1).err


def test_flye_contigs_become_paths(cli, write):
    edges = "".join(f"S edge_{n} {text}\n" for n, text in enumerate(["ACGTT", "A", "G", "TTG"], 1))
    edges += "".join(f"L edge_{a} + edge_{b} + 0M\n" for a, b in ("12", "13", "24", "34"))
    info = "#seq_name length cov. circ. repeat mult. alt_group graph_path\n"
    info += "scaffold_1 99 30 N N 1 * *,1,??,-4,-2,-1,*\n"
    files = write("g.gfa", edges), write("assembly_info.txt", info.replace(" ", "\t"))
    bed = cli("find", *files, "--format", "bed", "--reference", "scaffold_1").out
    assert rows(bed) == [["scaffold_1", "108", "109", "1"]]


@pytest.mark.parametrize(
    ("graph", "side", "name"),
    [
        ("verkko-hg002-noseq.gfa", "verkko-hg002-paths.gaf", "chr19_MATERNAL"),
        ("flye-yeast-noseq.gfa", "flye-yeast-assembly_info.txt", "contig_1"),
        ("flye-yeast.gv", "flye-yeast-assembly_info.txt", "contig_1"),
    ],
)
def test_real_paths_open_with_their_graphs(cli, corpus, tmp_path, graph, side, name):
    cli("build", corpus / graph, corpus / "companions" / side, "-o", tmp_path / "g.gfa")
    paths = [row for row in rows((tmp_path / "g.gfa").read_text()) if row[0] == "P"]
    assert len(paths) >= 30 and any(
        row[1].removesuffix("[0]") == name and row[2].count(",") > 5 for row in paths
    )


def test_exported_names_are_distinct_and_paths_keep_their_steps(cli, write, tmp_path):
    names = ["a,1", "b c", "b_c", "d+,e"]
    text = "".join(f"S\t{n}\t{s}\n" for n, s in zip(names, ["ACGTT", "A", "G", "TTG"], strict=True))
    text += "".join(
        f"L\t{names[a]}\t+\t{names[b]}\t+\t0M\n" for a, b in ((0, 1), (0, 2), (1, 3), (2, 3))
    )
    text += "W\tref\t0\tchr1\t0\t9\t>a,1>b c>d+,e\nW\t*\t0\tb_c\t*\t*\t>a,1>b_c>d+,e\n"
    cli("build", write("g.gfa", text), "-o", out := tmp_path / "out.gfa")
    assert [row[1] for row in rows(out.read_text()) if row[0] == "S"] == [
        "a,1",
        "b_c_2",
        "b_c",
        "d+_e",
    ]
    assert short(cli("find", out, "--format", "vcf", "--reference", "b_c").out) == ["b_c 6 G A 1 0"]


def flip(step):
    return step[:-1] + "+-"[step[-1] == "+"]


class Pangenome:
    """A line or a ring of shared segments with a site after each, and haplotypes along it."""

    def __init__(self, random):
        self.random, self.lines, self.text, self.jumps = random, [], {}, {}
        self.is_ring = random.random() < 0.3
        self.overlap = random.choice([0, 0, 3])
        self.links_are_silent = random.random() < 0.3  # so that P lines must state the overlaps
        count = random.randint(3, 6)
        shared = [self.segment(bases(random, random.randint(8, 14))) for _ in range(count)]
        self.sites = [self.site(*ends) for ends in pairwise(shared + shared[: self.is_ring])]
        self.shared = shared

    def segment(self, text):
        name, sign = f"s{len(self.text)}", self.random.choice("+-")
        self.text[name + sign], self.text[flip(name + sign)] = text, reverse_complement(text)
        self.lines.append(["S", name, self.text[name + "+"]])
        return name + sign

    def link(self, a, b):
        a, b = self.random.choice([(a, b), (flip(b), flip(a))])
        is_silent = self.links_are_silent and not self.is_ring
        self.lines.append(
            ["L", a[:-1], a[-1], b[:-1], b[-1], "*" if is_silent else f"{self.overlap}M"]
        )

    def site(self, a, b):
        """The steps of each allele between two shared segments; or one jump."""
        random, o = self.random, self.overlap
        if not self.is_ring and len(self.text) > 12 and random.random() < 0.2:
            self.jumps[a, b] = self.jumps[flip(b), flip(a)] = gap = random.randint(0, 30)
            self.lines.append(["J", a[:-1], a[-1], b[:-1], b[-1], str(gap)])
            return [[]]
        alleles = []
        for core in dict.fromkeys(
            ["A" * random.randint(0, 1), "C", bases(random, random.randint(1, 9))]
        ):
            text = self.text[a][len(self.text[a]) - o :] + core + self.text[b][:o]
            alleles.append([self.segment(text)] if text else [])
            for ends in pairwise([a, *alleles[-1], b]):
                self.link(*ends)
        return alleles

    def walk(self):
        steps = []
        for shared, site in zip(self.shared, [*self.sites, [[]]], strict=False):
            steps += [shared, *self.random.choice(site)]
        return steps

    def spell(self, steps):
        text = self.text[steps[0]]
        for a, b in pairwise(steps):
            is_jump = (a, b) in self.jumps
            text += (
                "N" * self.jumps[a, b] + self.text[b] if is_jump else self.text[b][self.overlap :]
            )
        return text[: len(text) - self.overlap * self.is_ring]

    def add_path(self, sample, haplotype, steps):
        """Write it in one of the spellings. Returns its name as a reference, and its start."""
        random, length = self.random, len(self.spell(steps))
        start = 0 if self.is_ring else random.choice([0, 7, 1200])
        end, name = start + length, f"{sample}#{haplotype}#chr1"
        has_jumps = any(ends in self.jumps for ends in pairwise(steps))
        if not (self.overlap or has_jumps) and random.random() < 0.3:
            walk = "".join("><"[step[-1] == "-"] + step[:-1] for step in steps)
            self.lines.append(
                [
                    "W",
                    sample,
                    str(haplotype),
                    "chr1",
                    str(start),
                    random.choice(["*", str(end)]),
                    walk,
                ]
            )
            return start
        endings = [f"[{start}]", f"#0[{start}-{end}]", f"_sub_{start}_{end}"]
        if not self.is_ring:
            endings += [f":{start}-{end}", f":{start + 1}-{end}", f":{start + 1:,}-{end:,}#0"]
            endings += [f":{start + 1}-{end}/rc", f":{start}-{end}_inv", f"[{start}]:0-{length}"]
        ending = random.choice(endings + ["", "#0"] * (not start))
        if ending.endswith(("/rc", "_inv")):
            steps = [flip(step) for step in reversed(steps)]
        route = steps[0] + "".join(",;"[ends in self.jumps] + ends[1] for ends in pairwise(steps))
        joins = [
            random.choice([".", f"{self.jumps[ends]}J"])
            if ends in self.jumps
            else f"{self.overlap}M"
            for ends in pairwise(steps)
        ]
        is_stated = self.links_are_silent or random.random() < 0.5
        self.lines.append(["P", name + ending, route, ",".join(joins) if is_stated else "*"])
        return start


def applied(text, records, column, haplotype):
    for _, position, _, old, new, *rest in reversed(records):
        start, call = int(position) - 1, rest[4 + column].split("|")[haplotype]
        assert text[start:].startswith(old)
        text = text[:start] + [old, *new.split(",")][int(call)] + text[start + len(old) :]
    return text


def assert_bcftools_agrees(write, vcf, chromosome):
    if shutil.which("bcftools"):
        command = [
            "bcftools",
            "norm",
            "--check-ref",
            "e",
            "-f",
            write("c.fa", f">chr1\n{chromosome}\n"),
        ]
        done = subprocess.run([*command, write("v.vcf", vcf)], capture_output=True, text=True)
        assert done.returncode == 0 and "[" not in done.stderr, done.stderr


@pytest.mark.parametrize("seed", range(120))
def test_random_pangenomes(cli, write, tmp_path, seed):
    random = Random(seed)
    genome = Pangenome(random)
    walks = {key: genome.walk() for key in [("ref", 0), ("A", 2), ("A", 1), ("B", 10), ("B", 9)]}
    is_backwards = random.random() < 0.5
    for key, steps in walks.items():
        walks[key] = steps = [flip(step) for step in reversed(steps)] if is_backwards else steps
        turn = random.randrange(len(steps)) * genome.is_ring
        steps = steps[turn:] + steps[:turn]
        if key[0] == "ref":
            start, own = genome.add_path(*key, steps), genome.spell(steps)
        else:
            genome.add_path(*key, random.choice([steps, [flip(step) for step in reversed(steps)]]))
    before, after = bases(random, start), bases(random, 9 * (not genome.is_ring))
    chromosome = before + own + after
    path = write("g.gfa", "".join("\t".join(line) + "\n" for line in genome.lines))

    def output(path, style):
        return cli("find", path, "--format", style, "--reference", "ref").out

    # The reference's alleles, without their overlaps, are what lies between entrance and exit.
    o, ends = genome.overlap, {*genome.shared, *map(flip, genome.shared)}
    cores = [genome.text[s][o : len(genome.text[s]) - o] for s in walks["ref", 0] if s not in ends]
    cut = {}
    for chrom, first, last, number in reversed(rows(output(path, "bed"))):
        assert chrom == "chr1" and 0 <= int(first) <= int(last) <= len(chromosome)
        cut[number] = cut.get(number, "") + chromosome[int(first) : int(last)]
    assert len(cut) == sum(len(site) > 1 for site in genome.sites)
    assert sorted(filter(None, cut.values())) == sorted(filter(None, cores))

    vcf = output(path, "vcf")
    assert_bcftools_agrees(write, vcf, chromosome)
    places = {
        ("ref", 0): (0, 0),
        ("A", 1): (1, 0),
        ("A", 2): (1, 1),
        ("B", 9): (2, 0),
        ("B", 10): (2, 1),
    }
    for key, place in places.items():
        spelled, rebuilt = genome.spell(walks[key]), applied(chromosome, rows(vcf), *place)
        if genome.is_ring:
            assert len(rebuilt) == len(spelled) and rebuilt in 2 * spelled
        else:
            assert rebuilt == before + spelled + after

    for name in ("out.gfa", "out.sbx"):
        cli("build", path, "-o", tmp_path / name)
        for style in ("tsv", "bed", "vcf"):
            assert output(tmp_path / name, style) == output(path, style)


@pytest.mark.parametrize("origin", [0, 90, 100, 101, 103, 106, 110, 125, 215])
def test_built_circles_have_positions_wherever_their_origin_is(cli, write, tmp_path, origin):
    random = Random(1)
    a, b, c = (bases(random, 100) for _ in range(3))
    genomes = [a + "ACGGTC" + b + "T" + c, a + "TT" + b + "G" + c]
    ring = genomes[0][origin:] + genomes[0][:origin]
    files = [write("ref.fa", f">chr1\n{ring}\n"), write("alt.fa", fasta(genomes[1:]))]
    built = [*files, "-k", 15, "--circular"]
    cli("build", *built, "-o", tmp_path / "g.gfa")
    for inputs in (built, [tmp_path / "g.gfa"]):
        bed = rows(cli("find", *inputs, "--format", "bed", "--reference", "ref").out)
        assert sum(int(row[2]) - int(row[1]) for row in bed) == 7
        assert str((206 - origin) % len(ring)) in [row[1] for row in bed]
        vcf = cli("find", *inputs, "--format", "vcf", "--reference", "ref").out
        assert_bcftools_agrees(write, vcf, ring)
        rebuilt = applied(ring, rows(vcf), 1, 0)
        assert len(rebuilt) == len(genomes[1]) and rebuilt in 2 * genomes[1]
