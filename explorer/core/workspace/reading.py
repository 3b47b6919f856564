"""Reading a graph file in any format, with the paths, bases and read pairs that go with it."""

from contextlib import suppress
from importlib import import_module

from explorer.core import units
from explorer.core.editing.unipaths import as_unipaths
from explorer.core.errors import DataError, UsageError
from explorer.core.formats import companions, contig_paths, gaf
from explorer.core.formats.detect import Format, detect, require_sequences
from explorer.core.formats.flaws import Flaws
from explorer.core.formats.mates import without_empty
from explorer.core.formats.paths import with_walks
from explorer.core.formats.source import Source
from explorer.core.graph import Graph, SegmentGraph
from explorer.core.kernels import Workers
from explorer.core.options import Options
from explorer.core.paired.pairing import pair_reads
from explorer.core.progress import Progress
from explorer.core.workspace.inputs import Inputs
from explorer.core.workspace.revision import Revision

# Modules are imported when their format turns up, as networkx alone takes a noticeable time.
_READERS = {
    Format.GFA: ("gfa", "read"),
    Format.GBZ: ("gbz", "read"),
    Format.GFA2: ("gfa2", "read"),
    Format.FASTG: ("fastg", "read"),
    Format.VELVET: ("velvet", "read"),
    Format.ASQG: ("asqg", "read"),
    Format.UNITIGS: ("unitigs", "read"),
    Format.DOT: ("dot", "read"),
    Format.GML: ("exchange", "read_gml"),
    Format.GRAPHML: ("exchange", "read_graphml"),
    Format.EDGE_LIST: ("edge_list", "read"),
}
# Each file of paths: its reader, what it is, and the graph that it goes with.
_PATH_FILES = {
    Format.CONTIG_PATHS: (
        contig_paths.read_spades,
        "SPAdes's contig paths",
        "assembly_graph.fastg",
    ),
    Format.VERKKO_PATHS: (
        contig_paths.read_verkko,
        "Verkko's paths",
        "assembly.homopolymer-compressed.gfa",
    ),
    Format.FLYE_INFO: (contig_paths.read_flye, "Flye's contig paths", "assembly_graph.gfa"),
    Format.GAF: (gaf.read, "alignments (GAF or PAF)", "graph.gfa"),
}


def read_graph(inputs: Inputs, sources: list[Source], progress: Progress) -> Revision:
    """Read one graph and its companion files, then clean and pair it as the options ask."""
    options = inputs.options
    formats = {source: detect(source) for source in sources}
    graphs = [source for source, format_ in formats.items() if format_ in _READERS]
    if not graphs:
        if not (side := next((s for s in sources if formats[s] in _PATH_FILES), None)):
            raise UsageError(f"{sources[0].name} holds sequences, but no graph to read.")
        _, what, example = _PATH_FILES[formats[side]]
        raise UsageError(
            f"{side.name} holds {what}, but no graph to read. Give it with its graph, "
            f"as in: {example} {side.path.name}"
        )
    source, flaws, log = graphs[0], Flaws(), []
    module, function = _READERS[formats[source]]
    reader = getattr(import_module(f"explorer.core.formats.{module}"), function)
    graph: Graph = reader(source, flaws, progress)
    if formats[source] is Format.EDGE_LIST:
        log.append(f"{source.name} was read as an edge list, with no sequences.")
    if options.paired and not options.mates:
        raise UsageError(
            f"{source.name} is a graph, and holds no pairs. Give its read pairs with --mates."
        )

    others = {other: format_ for other, format_ in formats.items() if other is not source}
    inputs.warnings = flaws.warnings()
    for other, format_ in (others or _companions_beside(source, formats[source], graph)).items():
        flaws = Flaws(other.name)
        if format_ in _PATH_FILES and (
            isinstance(graph, SegmentGraph) or format_ is Format.FLYE_INFO
        ):
            walks = _PATH_FILES[format_][0](graph, other, flaws, progress)
            if (
                others
                and any(walk.steps for walk in walks)
                and all(max(walk.steps, default=-1) < 0 for walk in walks)
            ):
                raise other.error(
                    f"none of its steps is a segment of {source.name}. Give it with its own graph.",
                    walks[0].line,
                )
            graph = with_walks(graph, walks, flaws, progress)
            noun = "Alignments" if format_ is Format.GAF else "Paths"
            log.append(f"{noun} were read from {other.name}.")
        elif format_ in (Format.SEQUENCES, Format.UNITIGS) and companions.lacks_bases(graph):
            graph, found = companions.with_bases(graph, other, flaws, progress)
            log.append(f"{other.name} gave the bases of {units.plural(found, 'sequence')}.")
        else:
            raise UsageError(
                f"{source.name} is a graph, and must be the only input, but for its paths, its "
                f"genes, a GAF or a FASTA of bases that it lacks. Leave out {other.name}."
            )
        inputs.warnings += flaws.warnings()
    if options.as_unipaths and isinstance(graph, SegmentGraph):
        handed_over = [graph]  # with no other reference to it, its parts are freed once used
        del graph
        graph = as_unipaths(handed_over.pop(), source.name, progress)
    revision = Revision(inputs, graph, log)
    revision.clean(progress)
    if options.mates:
        _add_mates(revision, source, options, progress)
    return revision


def _add_mates(revision: Revision, source: Source, options: Options, progress: Progress) -> None:
    if isinstance(revision.graph, SegmentGraph):
        revision.segments = revision.graph
        revision.graph = as_unipaths(revision.graph, source.name, progress)
    graph = revision.graph
    if not graph.k or companions.lacks_bases(graph):
        raise source.error(
            "read pairs can be added only to a de Bruijn graph, with its bases and overlaps of "
            "k − 1. From SPAdes, use assembly_graph.fastg or assembly_graph_with_scaffolds.gfa."
        )
    mates = require_sequences(without_empty([Source(path) for path in options.mates]))
    for reads in mates:
        reads.keep_for_rereading()
    workers = Workers(options.thread_count, progress)
    revision.add_pairs(*pair_reads(graph, None, mates, options, workers))


def _companions_beside(source: Source, format_: Format, graph: Graph) -> dict[Source, Format]:
    """Files that were not asked for are passed over if they are of no use."""
    wanted = {}
    if format_ is Format.FASTG:
        wanted[source.path.with_name("contigs.paths")] = Format.CONTIG_PATHS
    elif (
        format_ is not Format.EDGE_LIST and companions.lacks_bases(graph) and source.path.is_file()
    ):
        wanted |= {
            path: Format.SEQUENCES for path in [companions.fasta_beside(source.path)] if path
        }
    found = {}
    for path, expected in wanted.items():
        with suppress(DataError):
            if detect(other := Source(path)) is expected:
                found[other] = expected
    return found
