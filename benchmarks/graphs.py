"""Large graphs to measure with, made once in `benchmarks/data`."""

import re
import sys
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from random import Random

import numpy as np

from benchmarks.common import CORPUS, DATA

Lines = Iterator[str]
# Each site's links between its first segment, 0, and the next site's. Most are simple bubbles.
_BUBBLE = (0, 1), (0, 2), (1, 3), (2, 3)
_DELETION = (0, 1), (0, 2), (1, 2)
_NESTED = (0, 1), (0, 5), (1, 2), (1, 3), (2, 4), (3, 4), (4, 6), (5, 6)


def made(name: str, lines: Callable[[], Lines]) -> Path:
    path, partial = DATA / name, DATA / "partial"
    if not path.exists():
        print(f"Making {name}…", file=sys.stderr)
        DATA.mkdir(exist_ok=True)
        with partial.open("w") as file:
            file.writelines(lines())
        partial.rename(path)
    return path


def _sites(segments: int) -> Iterator[tuple[int, tuple[tuple[int, int], ...]]]:
    random, first = Random(1), 1
    while first + 6 <= segments:
        (links,) = random.choices([_BUBBLE, _DELETION, _NESTED], [8, 1, 1])
        yield first, links
        first += links[-1][1]


def _chain_lines(segments: int, name: Callable[[int], str], mean_length: int) -> Lines:
    random = Random(2)
    pool = "".join(random.choices("ACGT", k=1_000_000))
    yield "H\tVN:Z:1.0\n"
    for segment in range(1, segments + 1):
        start, length = random.randrange(900_000), random.randint(1, 2 * mean_length)
        yield f"S\t{name(segment)}\t{pool[start : start + length]}\n"
    for first, links in _sites(segments):
        yield from (f"L\t{name(first + a)}\t+\t{name(first + b)}\t+\t0M\n" for a, b in links)


def chain(segments: int, mean_length: int = 30) -> Path:
    """Bubbles in a row, with numbers for names. A million segments take 72 MB."""
    return made(
        f"chain-{segments}-{mean_length}.gfa", lambda: _chain_lines(segments, str, mean_length)
    )


def unitigs(segments: int, k: int = 31) -> Path:
    """A de Bruijn graph as BCALM's converter writes it: a SNP every 60 bases, on average."""

    def lines() -> Lines:
        random, snps = np.random.default_rng(4), segments // 3
        places = np.cumsum(random.integers(k + 1, 120 - k, snps + 2)).tolist()
        genome = np.frombuffer(b"ACGT", np.uint8)[random.integers(0, 4, places[-1], np.uint8)]
        text, other = genome.tobytes().decode(), dict(zip("ACGT", "CGTA", strict=True))
        for snp, (last, at) in enumerate(pairwise(places[:-1])):
            before, after, name = text[at + 1 - k : at], text[at + 1 : at + k], 3 * snp
            arms = (before + base + after for base in (text[at], other[text[at]]))
            for i, bases in enumerate((text[last + 1 : at], *arms)):
                yield f"S\t{name + i}\t{bases}\tKC:i:{20 * (len(bases) + 1 - k)}\tkm:f:20.0\n"
            links = _BUBBLE if snp + 1 < snps else _BUBBLE[:2]
            yield from (f"L\t{name + a}\t+\t{name + b}\t+\t{k - 1}M\n" for a, b in links)

    return made(f"unitigs-{segments}.gfa", lines)


def awkward_chain(segments: int, paths: int) -> Path:
    """The same with text names and paths, and its lines shuffled."""

    def lines() -> Lines:
        random, names = Random(3), [f"utg{segment:07}l" for segment in range(segments + 1)]
        all_lines = list(_chain_lines(segments, names.__getitem__, 30))
        routes = {_BUBBLE: [(0, 1), (0, 2)], _DELETION: [(0,), (0, 1)]}
        routes[_NESTED] = [(0, 5), (0, 1, 2, 4), (0, 1, 3, 4)]
        sites = [(first, routes[links]) for first, links in _sites(segments)]
        for path in range(paths):
            steps = (names[first + step] for first, ways in sites for step in random.choice(ways))
            all_lines.append(f"P\tsample{path}#1#chr1\t{'+,'.join(steps)}+\t*\n")
        random.shuffle(all_lines)
        return iter(all_lines)

    return made(f"awkward-{segments}.gfa", lines)


def tiled_pangenomes(segments: int) -> list[Path]:
    """Of pggb and of Minigraph-Cactus, if EXPLORER_CORPUS names a folder that has them."""
    paths = (CORPUS / name for name in ("pggb-DRB1-3123.gfa", "mc-micb-kir3dl1.gfa"))
    return [_tiled(path, segments) for path in paths if path.is_file()]


def _tiled(pangenome: Path, segments: int) -> Path:
    """Copies of a real graph, with its nesting and its paths, under longer names."""
    text = pangenome.read_text()
    text = re.sub(r"(?m)^H.*\n", "", text)
    text = re.sub(r"(?m)^(S\t|L\t|L\t\S+\t[+-]\t)(?=\d)", r"\1@", text)
    text = re.sub(r"(?m)^(L\t\S+\t[+-]\t)(?=\d)", r"\1@", text)
    text = re.sub(r"(?m)^[PW]\t.*", lambda line: _marked_steps(line[0]), text)
    copies = round(segments / text.count("S\t@"))
    return made(
        f"tiled-{pangenome.name}",
        lambda: (text.replace("@", f"tile{copy}_") for copy in range(copies)),
    )


def _marked_steps(line: str) -> str:
    fields = line.split("\t")
    if fields[0] == "W":
        fields[3], fields[6] = f"@{fields[3]}", re.sub("([<>])", r"\1@", fields[6])
    else:
        fields[1], fields[2] = f"{fields[1]}#@", "@" + fields[2].replace(",", ",@")
    return "\t".join(fields)
