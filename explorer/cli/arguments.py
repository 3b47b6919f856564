"""The commands and their options."""

import math
import re
from argparse import (
    Action,
    ArgumentError,
    ArgumentParser,
    ArgumentTypeError,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from explorer import __version__
from explorer.core.errors import UsageError
from explorer.core.options import (
    CAUSES,
    GLUE_RULES,
    KINDS,
    ORIENTATIONS,
    Options,
    PageSetup,
    Recipe,
)

PROGRAM = "superbubble-explorer"
_COMMANDS = {
    "find": "list the superbubbles",
    "stats": "summarise the graph and its superbubbles",
    "show": "save superbubbles as pictures, sequences, a graph or a report",
    "why": "say whether a superbubble starts at a vertex, and if not, what is in the way",
    "build": "save the graph as GFA, its contigs as FASTA, or a project",
    "simulate": "make reads or pairs from a given or random genome, with the truth beside them",
}
_INPUT = (
    "a graph, a project, or sequence files to build one from (- for standard input); "
    "and any BED, GFF3 or GTF files of genes"
)


class _Once(Action):
    """An option with one value. Argparse would silently keep the last of several."""

    _first: Any = None

    def __call__(self, _: ArgumentParser, into: Namespace, value: Any, flag: Any = None) -> None:
        if flag and self._first not in (None, value):
            raise ArgumentError(self, "given twice, with different values. Give it once.")
        self._first = value
        setattr(into, self.dest, value)


class _Each(Action):
    """An option that may be repeated. Its values make a tuple, to which a repeat adds nothing."""

    _given: tuple = ()

    def __call__(self, _: ArgumentParser, into: Namespace, value: Any, flag: Any = None) -> None:
        if value not in self._given:
            self._given += (value,)
            values = value if self.nargs else [value]
            setattr(into, self.dest, (*getattr(into, self.dest), *values))


_REPEATED: dict[str, Any] = {"action": _Each, "default": ()}


class _Parser(ArgumentParser):
    def __init__(self, program: str, **settings: Any) -> None:
        super().__init__(program, allow_abbrev=False, **settings)
        self.register("action", None, _Once)


def parse(argv: Sequence[str]) -> Namespace:
    """The options by name, with the command in `command`. Bad usage exits with 2."""
    if argv and argv[0] in _COMMANDS:
        command, argv = argv[0], argv[1:]
        parser = _Parser(f"{PROGRAM} {command}", description=_COMMANDS[command])
        parser.set_defaults(command=command)
        if command == "simulate":
            _add_recipe(parser)
            return parser.parse_args(argv)
        parser.add_argument("inputs", nargs="+", type=Path, metavar="INPUT", help=_INPUT)
        _OWN_OPTIONS[command](parser)
    else:
        parser = _window_parser()
        parser.set_defaults(command="window")
    _add_build_options(parser)
    arguments = parser.parse_intermixed_args(_with_ids_joined(argv))
    arguments.paired |= getattr(arguments, "verdicts", False)
    return arguments


def options_from(arguments: Namespace) -> Options:
    """The options for opening or building that the arguments give."""
    given = vars(arguments)
    return Options(**{f.name: given[f.name] for f in fields(Options) if f.name in given})


def recipe_from(arguments: Namespace) -> Recipe:
    """What `simulate` is asked to make."""
    given = {field.name: getattr(arguments, field.name) for field in fields(Recipe)}
    if arguments.insert_size:
        given["distance"] = arguments.insert_size - (arguments.read_length or Recipe.read_length)
        if arguments.distance not in (None, given["distance"]):
            raise UsageError("--distance and --insert-size disagree. Give only one of them.")
    given["paired"] |= any(given[name] is not None for name in ("distance", "delta", "orientation"))
    if given["distance"] and given["delta"] is None:
        given["delta"] = min(Recipe.delta, given["distance"] // 3)
    return Recipe(**{name: value for name, value in given.items() if value is not None})


def _add_recipe(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("genome", nargs="?", type=Path, metavar="GENOME", help="FASTA; default: a random one")
    add("-o", "--output", type=Path, required=True, metavar="PREFIX", help="of the files' names")
    for field in fields(Recipe):
        flag, meaning = "--" + field.name.replace("_", "-"), field.metadata["meaning"]
        if field.type is bool:
            add(flag, action="store_true", help=meaning)
        elif field.type is str:
            add(flag, choices=ORIENTATIONS, help=f"{meaning} (default: {field.default})")
        else:
            add(flag, type=field.type, metavar="N", help=f"{meaning} (default: {field.default})")
    add("--insert-size", type=_positive, metavar="N", help="the distance plus the read length")


def _window_parser() -> _Parser:
    commands = "\n".join(f"  {name:10}{purpose}" for name, purpose in _COMMANDS.items())
    parser = _Parser(
        PROGRAM,
        usage="%(prog)s [COMMAND] [INPUT ...] [options]",
        description="See where a genome assembly graph varies, and how.\n"
        "Without a command it opens the window; without an input, on an example.\n\n"
        f"commands (each has its own --help):\n{commands}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("inputs", nargs="*", type=Path, metavar="INPUT", help=_INPUT)
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    return parser


def _add_output(parser: ArgumentParser, endings: str = "") -> None:
    meaning = endings or "default: standard output"
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", required=bool(endings), help=meaning
    )


def _add_algorithm(parser: ArgumentParser) -> None:
    meaning = "all give the same result; brankovic needs an acyclic graph"
    algorithms = ["linear", "onodera", "brankovic"]
    parser.add_argument("--algorithm", choices=algorithms, default="linear", help=meaning)


def _add_snarls(parser: ArgumentParser) -> None:
    meaning = "also the sites with an inversion, a cycle or a tip in them"
    parser.add_argument("--snarls", action="store_true", help=meaning)


def _add_find(parser: ArgumentParser) -> None:
    _add_output(parser)
    _add_algorithm(parser)
    formats = ["tsv", "csv", "json", "bed", "vcf"]
    parser.add_argument("--format", choices=formats, help="default: as -o ends, else tsv")
    add = parser.add_argument_group("more columns").add_argument
    add("--classify", action="store_true", help="the kind of variant, and its cause")
    add("--evidence", action="store_true", help="those two, and the figures behind them")
    add("--verdicts", action="store_true", help="whether pairs resolve each of the plain graph's")
    add("--reference", metavar="NAME", help="positions on this path or sample")
    add = parser.add_argument_group("which to list").add_argument
    _add_snarls(parser)
    add("--nested", action="store_true", help="in VCF, records for the inner sites too")
    add("--trivial", action="store_true", help="also those made of a single edge")
    add(
        "--containing", metavar="TEXT", help="that hold this name, position, sequence or FASTA file"
    )
    add("--min-size", type=int, default=2, metavar="N", help="with at least N vertices")
    add("--max-ratio", type=_ratio, default=math.inf, metavar="R", help="of longest to shortest")
    for name, values in (("kind", KINDS), ("cause", CAUSES)):
        meaning = f"{', '.join(values)}; may be repeated"
        add(f"--{name}", choices=values, **_REPEATED, metavar=name.upper(), help=meaning)


def _add_stats(parser: ArgumentParser) -> None:
    _add_snarls(parser)
    _add_output(parser)
    _add_algorithm(parser)
    parser.add_argument("--format", choices=["text", "json"], help="default: as -o ends, else text")


def _add_show(parser: ArgumentParser) -> None:
    _add_snarls(parser)
    parser.add_argument("--reference", metavar="NAME", help="as in find, for the same snarls")
    _add_output(parser, ".svg, .png, .pdf, .fasta, .afa (aligned FASTA), .gfa or .html (a report)")
    _add_algorithm(parser)
    add = parser.add_argument
    meaning = "as `find` numbers them: 12, or 3,7,20-25"
    add("--id", type=_ids, action="extend", default=[], metavar="IDS", help=meaning)
    add("--view", choices=["superbubble", "neighbourhood", "graph"], default="superbubble")
    add("--steps", type=_positive, default=2, metavar="N", help="of a neighbourhood")
    add("--max-paths", type=_positive, metavar="N", help="default: 100; 12 in a picture")
    add = parser.add_argument_group("pictures").add_argument
    add("--width", type=int, metavar="N", help="in pixels of 1/96 inch; an alignment wraps to it")
    add("--height", type=int, metavar="N", help="of a neighbourhood or the whole graph")
    add(
        "--dpi",
        type=int,
        default=PageSetup.dpi,
        metavar="N",
        help="of a PNG (default: %(default)s)",
    )
    add("--transparent", action="store_true", help="leave out the background")


def _add_why(parser: ArgumentParser) -> None:
    _add_output(parser)
    parser.add_argument(
        "--from", dest="vertex", required=True, metavar="VERTEX", help="such as 12+"
    )


def _add_build(parser: ArgumentParser) -> None:
    _add_output(parser, ".gfa, .fasta (contigs) or .sbx (a project)")
    meaning = "walks: the overlapping kind of Medvedev et al."
    parser.add_argument("--contigs", choices=["unipaths", "walks"], help=meaning)


_OWN_OPTIONS = {
    "find": _add_find,
    "stats": _add_stats,
    "show": _add_show,
    "why": _add_why,
    "build": _add_build,
}


def _add_build_options(parser: ArgumentParser) -> None:
    meaning = "read a graph of fixed overlap with its sequences on the edges"
    parser.add_argument("--as-unipaths", action="store_true", help=meaning)
    add = parser.add_argument_group("judging causes (default: from the depths)").add_argument
    add("--genome-depth", type=float, metavar="X", help="the depth of one haplotype")
    add("--ploidy", type=int, metavar="N", help="the number of haplotypes")
    add = parser.add_argument_group("cleaning").add_argument
    add("--clip-tips", action="store_true", help="remove tips, and compact")
    add("--tip-length", type=int, metavar="N", help="default: 2k, or else 100")
    meaning = f"pop the superbubbles of a cause ({', '.join(CAUSES)}); may be repeated"
    add("--pop", choices=CAUSES, **_REPEATED, metavar="CAUSE", help=meaning)
    add = parser.add_argument_group("building from sequences").add_argument
    add("-k", type=int, default=Options.k, help="the length of the k-mers, 2 to 127 (default: 27)")
    add(
        "--min-count",
        type=int,
        metavar="N",
        help="keep k-mers seen N times (default: 1 for genomes; "
        "for reads, the valley of the count spectrum)",
    )
    add("--input-type", choices=["reads", "genomes"], help="default: told from the data")
    add("--single-strand", action="store_true", help="leave out reverse complements")
    add("--circular", action="store_true", help="join the ends of each sequence")
    add("--threads", type=int, metavar="N", help="default: all cores")
    add("--memory", type=_bytes, metavar="SIZE", help="a cap, such as 500M or 4G")
    add = parser.add_argument_group("the paired graph").add_argument
    add("--paired", action="store_true", help="describe the paired graph, not the plain one")
    add("--mates", nargs="+", **_REPEATED, metavar="READS", help="pairs for a graph file")
    add("--distance", type=int, metavar="D", help="from the start of a k-mer to that of its mate")
    add("--insert-size", type=int, metavar="N", help="the distance plus the read length")
    add("--delta", type=int, metavar="N", help="how much the distance varies")
    add("--orientation", choices=ORIENTATIONS, help="like the last three, estimated for reads")
    add("--min-pairs", type=int, metavar="N", help="1 filters nothing (default: from the depth)")
    add("--glue", choices=GLUE_RULES, default="path", help="how to tell that two mates are near")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def _with_ids_joined(argv: Sequence[str]) -> list[str]:
    """`--id 3 7` is `--id 3,7`. Argparse would take a file name after them for an id too."""
    joined: list[str] = []
    for word in argv:
        if joined[-2:-1] == ["--id"] and re.fullmatch(r"\d[\d,-]*", word):
            joined[-1] += f",{word}"
        else:
            joined.append(word)
    return joined


def _ids(text: str) -> list[range]:
    ends = [[_positive(end) for end in part.split("-", 1)] for part in text.split(",") if part]
    if not ends or any(pair[0] > pair[-1] for pair in ends):
        raise ArgumentTypeError(f"{text!r} is not a list of ids, such as 3,7,20-25")
    return [range(pair[0], pair[-1] + 1) for pair in ends]


def _ratio(text: str) -> float:
    if not re.fullmatch(r"inf|(\d+\.?\d*|\.\d+)(e\+?\d+)?", text, re.I):
        raise ArgumentTypeError(f"{text!r} is not a ratio, such as 1.05")
    return float(text)


def _bytes(text: str) -> int:
    match = re.fullmatch(r"(\d+\.?\d*)\s*([KMGT])(i?B)?", text, re.I)
    if not match:
        raise ArgumentTypeError(f"{text!r} is not a size with a unit, such as 500M or 4G")
    return int(float(match[1]) * 1024 ** (1 + "KMGT".index(match[2].upper())))
