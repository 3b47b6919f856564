"""What is shown of a verdict's grounds."""

from random import Random

from explorer.core import dna
from explorer.core.drawing.grounds import grounds_of
from explorer.core.drawing.picture import picture_of, picture_of_walks
from explorer.core.progress import Progress
from explorer.core.table.wording import interpretation
from tests.graphs import bases, fasta, loaded, snp
from tests.reference import reverse_complement


def opened(write, *genomes):
    revision = loaded(
        write("g.fa", fasta(genomes)), with_paths=True, k=15, paired=True, distance=100
    )
    return revision.prepare(Progress())


def grounds(revision, row=0):
    table = revision.plain
    return grounds_of(table, row, table["verdict"][row], revision.pairing, Progress())


def two_copies(length):
    random = Random(1)
    repeat = bases(random, length)
    copies = ("A" + repeat + "A", "C" + snp(repeat, length // 2) + "C")
    return [
        bases(random, size) + c + bases(random, 300)
        for size, c in zip((300, 400), copies, strict=True)
    ]


def test_a_resolved_branch_has_its_own_flanks_and_contig(write):
    revision = opened(write, *two_copies(61))
    found = grounds(revision)
    links = [link for branch in found.branches for link in (branch.before, branch.after)]
    assert [(link.own, link.against) for link in links] == [(15, 0)] * 4
    assert len({tuple(link.flank) for link in links}) == 4
    assert [branch.contig for branch in found.branches] == [(1, 563), (2, 663)]
    assert interpretation(revision.plain, 0)[-1][1].endswith("has 30 k-mer pairs.")
    rows = picture_of_walks(revision.loci, 0, Progress()).rows
    assert [row.title for row in rows] == [branch.name for branch in found.branches]


def test_a_persisting_repeat_says_what_insert_would_span_it(write):
    sentence = grounds(opened(write, "".join(two_copies(585)))).sentence
    assert "the same sequence" in sentence and "has 585 bp: inserts of about 600 bp" in sentence


def test_the_mates_of_alleles_are_aligned_and_names_stay_in_the_paired_graph(write):
    genome = bases(Random(2), 900)
    other = snp(snp(snp(genome, 300), 400), 500)
    revision = opened(write, genome, other)
    found = [grounds(revision, row) for row in range(3)]
    varying = [each for each in found if "more of the same variation" in each.sentence]
    assert len(varying) >= 1 and not any("repeat" in each.sentence for each in found)
    for each in varying:
        for branch, text in zip(each.branches, (genome, other), strict=True):
            assert dna.text_of(branch.mates) in text + reverse_complement(text)
        assert (each.branches[0].mates != each.branches[1].mates).sum() == 1
    paired = picture_of(revision.table(True), revision.loci.to_paired(0, False), Progress())
    assert [row.title for row in paired.rows] == [branch.name for branch in found[0].branches]
