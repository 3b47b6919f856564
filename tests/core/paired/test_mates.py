"""Pairs given to a graph that was opened rather than built."""

from tests.test_cli import BRANKOVIC, cells


def test_pairs_for_an_opened_graph_give_the_built_verdicts(cli, tmp_path):
    cli(
        "simulate",
        "-o",
        tmp_path / "s",
        *[
            "--length",
            "20000",
            "--depth",
            "80",
            "--paired",
            "--ploidy",
            "2",
            "--variants",
            "3",
            "--repeats",
            "1",
        ],
    )
    reads, graph = [tmp_path / "s_1.fq", tmp_path / "s_2.fq"], tmp_path / "g.gfa"
    cli("build", *reads, "-o", graph)
    rows = cells(cli("find", graph, "--verdicts", "--mates", *reads).out)[1:]
    assert sorted(row[-2] for row in rows) == ["persists"] * 3 + ["resolved"]
    assert [row[:-2] for row in rows] == cells(cli("find", graph).out)[1:]
    assert (
        cli("find", graph, "--as-unipaths", "--verdicts", "--mates", *reads).out
        == cli("find", *reads, "--verdicts").out
    )
    assert (
        "only to a de Bruijn graph"
        in cli("find", BRANKOVIC, "--verdicts", "--mates", *reads, status=1).err
    )
