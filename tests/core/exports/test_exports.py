"""GFA, VCF and reports, read back by other programs where there are any."""

import gzip
import re
import shutil
import subprocess
from random import Random

import gfapy
import pytest

from explorer.core.workspace.examples import EXAMPLES
from tests import samples
from tests.graphs import SNP_GFA, bases, fasta, mutate
from tests.reference import reverse_complement


def valid_gfa(path):
    graph = gfapy.Gfa.from_file(str(path), vlevel=2)
    graph.validate()
    return graph


def records(vcf):
    return [line.split("\t") for line in vcf.splitlines() if not line.startswith("#")]


def applied(reference, vcf, sample):
    """The sequence that a haploid sample's genotypes spell."""
    for _, position, _, old, new, *rest in reversed(records(vcf)):
        start, allele = int(position) - 1, [old, *new.split(",")][int(rest[4 + sample])]
        assert reference[start:].startswith(old)
        reference = reference[:start] + allele + reference[start + len(old) :]
    return reference


@pytest.mark.parametrize("name", samples.ALL)
def test_any_graph_is_written_as_valid_gfa(cli, write, tmp_path, name):
    path = write("graph", samples.ALL[name])
    cli("build", path, "-o", tmp_path / "all.gfa")
    cli("show", path, "--id", 1, "-o", tmp_path / "one.gfa")
    for written in ("all.gfa", "one.gfa"):
        assert len(valid_gfa(tmp_path / written).segments) >= 2
    assert len(cli("find", tmp_path / "one.gfa").out.splitlines()) == 2


def test_gfa_keeps_names_tags_and_paths(cli, write, tmp_path):
    path = write("g.gfa", samples.TAGGED)
    cli("build", path, "-o", tmp_path / "all.gfa")
    whole = valid_gfa(tmp_path / "all.gfa")
    assert whole.segment("b").xy == "my own" and [e.RC for e in whole.dovetails].count(5) == 1
    assert whole.path_names == ["p", "NA1#2#chr1:5-18"]
    cli("show", path, "--id", 1, "-o", tmp_path / "one.gfa")
    part = valid_gfa(tmp_path / "one.gfa")
    assert part.segment_names == list("abcd") and part.path_names == ["p:0-13", "NA1#2#chr1:5-18"]


def test_fractional_counts_are_rounded(cli, write, tmp_path):
    cli("build", write("g.gfa", "S\ta\tACGT\tFC:f:81.7\n"), "-o", tmp_path / "all.gfa")
    assert valid_gfa(tmp_path / "all.gfa").segment("a").FC == 82


def test_vcf_has_a_genotype_for_each_sample(cli, write):
    paths = {"ref\t0": ">a>b>d", "NA1\t1": "<d<c<a", "NA1\t2": ">a>b>d", "NA2\t1": ">a>b"}
    walks = "".join(f"W\t{name}\tchr1\t100\t113\t{steps}\n" for name, steps in paths.items())
    vcf = cli("find", write("g.gfa", SNP_GFA + walks), "--format", "vcf", "--reference", "ref").out
    assert vcf.splitlines()[-2].endswith("FORMAT\tref\tNA1\tNA2")
    assert records(vcf) == [
        [
            "chr1",
            "108",
            "1",
            "C",
            "G",
            ".",
            ".",
            "SIZE=4;AC=1;AF=0.333333;AN=3",
            "GT",
            "0",
            "1|0",
            ".",
        ]
    ]


@pytest.mark.parametrize("as_segments", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_genotypes_spell_each_genome_again(cli, write, tmp_path, seed, as_segments):
    random = Random(seed)
    start, middle, end = (bases(random, length) for length in (40, 1500, 40))
    genomes = [start + mutate(random, middle, 12 * bool(n), 20) + end for n in range(4)]
    strands = [*genomes[:3], reverse_complement(genomes[3])]
    inputs = [*(write(f"g{n}.fa", fasta([text])) for n, text in enumerate(strands)), "-k", 21]
    if as_segments:
        cli("build", *inputs, "-o", tmp_path / "g.gfa")
        inputs = [tmp_path / "g.gfa"]
    vcf = cli("find", *inputs, "--format", "vcf", "--reference", "g0").out
    assert [applied(genomes[0], vcf, sample) for sample in range(4)] == genomes


@pytest.mark.skipif(not shutil.which("bcftools"), reason="needs bcftools")
def test_bcftools_finds_the_reference_bases(cli, write, tmp_path):
    genomes = [gzip.decompress(path.read_bytes()) for path in EXAMPLES[0].paths]
    paths = [
        write(f"g{n}.fa", b">chr\n" + text.split(b"\n", 1)[1]) for n, text in enumerate(genomes)
    ]
    vcf = tmp_path / "v.vcf"
    cli("find", *paths, "--classify", "--reference", "g0", "-o", vcf)
    command = ["bcftools", "norm", "--check-ref", "e", "-f", paths[0], vcf]
    normalised = subprocess.check_output(command, text=True)
    assert len(records(normalised)) == len(records(vcf.read_text())) > 900


def test_show_takes_many_ids_and_makes_a_report(cli, tmp_path, qapp):
    (path,) = EXAMPLES[3].paths
    cli("show", path, "--id", "1,3-4", "-o", tmp_path / "b.afa")
    assert sorted(p.name for p in tmp_path.iterdir()) == ["b-1.afa", "b-3.afa", "b-4.afa"]
    cli("show", path, "--id", 2, 3, "-o", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert re.findall("<h3>(.*?)</h3>", page) == ["Superbubble 2", "Superbubble 3"]
    assert page.count("<svg") == 5 and not re.search(r'(src|href)="(?!data:|#)', page)
