"""The commands and their options."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from explorer import __version__
from explorer.core.options import GLUE_RULES, ORIENTATIONS, Options, Recipe

PROGRAM = "superbubble-explorer"
_COMMANDS = {
    "find": "list the superbubbles",
    "stats": "summarise the graph and its superbubbles",
    "show": "save one superbubble as a picture, or its paths as sequences",
    "why": "say whether a superbubble starts at a vertex, and if not, what is in the way",
    "build": "save the graph as GFA, or its contigs as FASTA",
    "simulate": "make reads or pairs from a given or random genome, with the truth beside them",
}
_INPUT = "a graph, or sequence files to build one from (- for standard input)"


def parse(argv: Sequence[str]) -> Namespace:
    if argv and argv[0] in _COMMANDS:
        command, argv = argv[0], argv[1:]
        parser = ArgumentParser(
            f"{PROGRAM} {command}", description=_COMMANDS[command], allow_abbrev=False
        )
        parser.set_defaults(command=command)
        if command == "simulate":
            _add_recipe(parser)
            return parser.parse_args(argv)
        parser.add_argument("inputs", nargs="+", type=Path, metavar="INPUT", help=_INPUT)
        _add_own_options(command, parser)
    else:
        parser = _window_parser()
        parser.set_defaults(command="window")
    _add_build_options(parser)
    arguments = parser.parse_intermixed_args(argv)
    arguments.paired |= getattr(arguments, "verdicts", False)
    arguments.mates = tuple(arguments.mates)
    return arguments


def options_from(arguments: Namespace) -> Options:
    given = vars(arguments)
    return Options(**{f.name: given[f.name] for f in fields(Options) if f.name in given})


def recipe_from(arguments: Namespace) -> Recipe:
    given = {field.name: getattr(arguments, field.name) for field in fields(Recipe)}
    if arguments.insert_size:
        given["distance"] = arguments.insert_size - (arguments.read_length or Recipe.read_length)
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


def _window_parser() -> ArgumentParser:
    commands = "\n".join(f"  {name:10}{purpose}" for name, purpose in _COMMANDS.items())
    parser = ArgumentParser(
        PROGRAM,
        usage="%(prog)s [COMMAND] [INPUT ...] [options]",
        description="See where a genome assembly graph varies, and how.\n"
        "Without a command it opens the window; without an input, on an example.\n\n"
        f"commands (each has its own --help):\n{commands}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("inputs", nargs="*", type=Path, metavar="INPUT", help=_INPUT)
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    return parser


def _add_own_options(command: str, parser: ArgumentParser) -> None:
    add = parser.add_argument
    outputs = {
        "show": ".svg, .png, .pdf, .fasta or .afa (aligned FASTA)",
        "build": ".gfa or .fasta",
    }
    where = outputs.get(command, "default: standard output")
    add("-o", "--output", type=Path, metavar="FILE", required=command in outputs, help=where)
    if command == "find":
        add("--format", choices=["tsv", "csv", "json", "bed"], help="default: as -o ends, else tsv")
        add("--trivial", action="store_true", help="also list those made of a single edge")
        add(
            "--verdicts",
            action="store_true",
            help="say whether pairs resolve each of the plain graph's",
        )
        add("--containing", metavar="TEXT", help="that hold this name, position or sequence")
        add("--reference", metavar="NAME", help="a path or sample, to give positions on")
        add("--min-size", type=int, default=2, metavar="N", help="with at least N vertices")
        add(
            "--max-ratio",
            type=_ratio,
            default=float("inf"),
            metavar="R",
            help="with longest / shortest at most R",
        )
    if command == "stats":
        add("--format", choices=["text", "json"], help="default: as -o ends, else text")
    if command == "show":
        add("--view", choices=["superbubble", "neighbourhood", "graph"], default="superbubble")
        add("--steps", type=_positive, default=2, metavar="N", help="of a neighbourhood")
        add("--id", type=_positive, metavar="N", help="as `find` numbers them")
        add("--max-paths", type=_positive, metavar="N", help="default: 100; 12 in a picture")
    if command == "why":
        add("--from", dest="vertex", required=True, metavar="VERTEX", help="such as 12+")
    elif command == "build":
        add(
            "--contigs",
            choices=["unipaths", "walks"],
            help="walks: the overlapping kind of Medvedev et al.",
        )
    else:
        add(
            "--algorithm",
            choices=["linear", "onodera", "brankovic"],
            default="linear",
            help="all give the same result; brankovic needs an acyclic graph",
        )


def _add_build_options(parser: ArgumentParser) -> None:
    parser.add_argument("--clip-tips", action="store_true", help="remove tips, and compact")
    parser.add_argument("--tip-length", type=int, metavar="N", help="default: 2k, or else 100")
    parser.add_argument(
        "--as-unipaths",
        action="store_true",
        help="read a graph of fixed overlap with its sequences on the edges",
    )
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
    add("--mates", nargs="+", default=(), metavar="READS", help="pairs for a graph file")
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


def _ratio(text: str) -> float:
    if not re.fullmatch(r"inf|(\d+\.?\d*|\.\d+)(e\+?\d+)?", text, re.I):
        raise ArgumentTypeError(f"{text!r} is not a ratio, such as 1.05")
    return float(text)


def _bytes(text: str) -> int:
    match = re.fullmatch(r"(\d+\.?\d*)\s*([KMGT])(i?B)?", text, re.I)
    if not match:
        raise ArgumentTypeError(f"{text!r} is not a size with a unit, such as 500M or 4G")
    return int(float(match[1]) * 1024 ** (1 + "KMGT".index(match[2].upper())))
