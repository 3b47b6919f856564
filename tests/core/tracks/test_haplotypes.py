import itertools
import random

import numpy as np
import pytest

from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.tracks.chromosome import chromosome_of
from explorer.core.tracks.haplotypes import Likeness, binned
from explorer.core.workspace.opening import open_workspace


def row_of(write, lengths, reference, *walks):
    """The comparison of one haplotype's walks with a reference's, as `>a<b` spells them."""
    lines = [f"S\t{name}\t{'A' * length}" for name, length in lengths.items()]
    for number, walk in enumerate((reference, *walks)):
        steps = [f"{walk[i + 1]}\t{'+-'[walk[i] == '<']}" for i in range(0, len(walk), 2)]
        lines += [f"L\t{tail}\t{head}\t0M" for tail, head in itertools.pairwise(steps)]
        lines.append(f"W\t{'HAP' if number else 'REF'}\t1\tc{number}\t0\t*\t{walk}")
    workspace = open_workspace([write("g.gfa", "\n".join(lines))], Options(), Progress())
    chromosome = chromosome_of(workspace.current.with_reference("REF").plain, "c0", Progress())
    chromosome.compare([0], Progress())
    return chromosome.rows[0], chromosome.end


def spelled(row, length):
    """A letter for each base of the reference, and the sizes of insertions by position."""
    most, _, _ = binned(row, np.arange(length + 1.0))
    inserted = row[Likeness.INSERTED].within(np.arange(length + 1) - 0.5)
    return "".join("=.xrRf"[i] for i in most), {i: n for i, n in enumerate(inserted.round()) if n}


@pytest.mark.parametrize(
    ("reference", "walks", "expected", "insertions"),
    [
        (">a>b>c", [">a>b>c"], "======", {}),
        (">a>b>c", ["<c<b<a"], "======", {}),
        (">a>b>c", [">a>c"], "==..==", {}),
        (">a>b>c", [">b>c"], "..====", {}),
        (">a>b>c", [">a", ">c"], "==..==", {}),
        (">a>b>c", [">a>x>c"], "==xx==", {}),
        (">a>b>c", ["<c<x<a"], "==xx==", {}),
        (">a>b>c", [">a>z>c"], "==xx==", {4: 7}),
        (">a>z>c", [">a>x>c"], "==.........==", {}),
        (">a>b>c", [">a>x>b>c"], "======", {2: 2}),
        (">a>b>c", [">a<b>c"], "==rr==", {}),
        (">a>b>c", [">a>b>b>c"], "==RR==", {}),
        (">a>b>b>c", [">a>b>c"], "==ffff==", {}),
        (">a>b>c>a>b>c", [">a>b>c>a>x>c"], "==xx====xx==", {}),
    ],
)
def test_how_a_haplotype_compares(write, reference, walks, expected, insertions):
    lengths = dict.fromkeys("abcx", 2) | {"z": 9}
    assert spelled(*row_of(write, lengths, reference, *walks)) == (expected, insertions)


def test_planted_changes_are_found_where_they_were_put(write):
    rng = random.Random(0)
    for _ in range(20):
        lengths, reference, walk, expected = {"0": 400}, ">0", ">0", "=" * 400
        for anchor, name, other in zip("12345678", "abcdefgh", "stuvwxyz", strict=True):
            size, change = rng.randint(1, 30), rng.choice("=.xrR")
            lengths |= {anchor: 5, name: size, other: size}
            taken = {
                "=": f">{name}",
                ".": "",
                "x": f">{other}",
                "r": f"<{name}",
                "R": f">{name}" * 2,
            }
            reference, walk = f"{reference}>{name}>{anchor}", f"{walk}{taken[change]}>{anchor}"
            expected += change * size + "=" * 5
        assert spelled(*row_of(write, lengths, reference, walk)) == (expected, {})


def test_a_bin_gives_the_share_of_a_small_change(write):
    row, _ = row_of(write, {"a": 60, "b": 1, "x": 1, "c": 139}, ">a>b>c", ">a>x>c")
    most, other, share = binned(row, np.array([0, 100, 200, 300.0]))
    assert (most.tolist(), other.tolist()) == ([0, 0, -1], [Likeness.DIFFERS, -1, -1])
    assert share == pytest.approx([0.01, 0, 0])
