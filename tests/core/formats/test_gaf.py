"""GAF alignments as paths."""

from tests import samples
from tests.graphs import loaded


def test_gaf_alignments_become_paths(write):
    def last_paths(graph, count):
        rows = range(len(graph.paths))[-count:]
        return {
            graph.paths.names.text(p): "".join(map(graph.vertex_name, graph.paths.steps[p]))
            for p in rows
        }

    graph = loaded(write("g.gfa", samples.ALL["gfa"]), write("a.gaf", samples.GAF)).graph
    assert last_paths(graph, 1) == {"read": "4-3-1-"}
    graph = loaded(write("r.gfa", samples.RGFA), write("a.gaf", samples.STABLE_GAF)).graph
    assert last_paths(graph, 2) == {"one": "s1+s4+s3+", "two": "s1+s2+s3+"}


def test_a_read_with_an_empty_path_is_unmapped(write):
    gfa, unmapped = write("g.gfa", samples.ALL["gfa"]), "lost\t9\t0\t9\t+\t\t0\t0\t0\t0\t0\t0\n"
    paths = loaded(gfa, write("a.gaf", samples.GAF + unmapped)).graph.paths
    assert paths.names.text(len(paths) - 1) == "read"
