from types import SimpleNamespace

import psutil
import pytest

from explorer.core import memory

JOB = {"job/memory.max": 500, "job/memory.current": 200}
DOCKER = {"memory/memory.limit_in_bytes": 500, "memory/memory.usage_in_bytes": 200}


@pytest.mark.parametrize(
    ("membership", "files", "free"),
    [
        (None, {}, 1000),
        ("0::/", {"memory.max": "max", "memory.current": 200}, 1000),
        ("0::/", {"memory.max": 5000, "memory.current": 200}, 1000),
        ("0::/", {"memory.max": 500, "memory.current": 600}, 0),
        ("0::/job", JOB | {"job/memory.stat": "anon 9\nactive_file 30\ninactive_file 40"}, 370),
        ("0::/job/step", JOB | {"job/step/memory.max": 900, "job/step/memory.current": 1}, 300),
        ("5:cpu:/job\n4:memory:/docker/abc\n0::/", DOCKER, 300),
        ("4:memory:/", DOCKER | {"memory/memory.stat": "active_file 1\ntotal_active_file 5"}, 305),
        ("4:memory:/", DOCKER | {"memory/memory.limit_in_bytes": 2**63 - 4096}, 1000),
    ],
)
def test_free_memory_is_within_every_limit(tmp_path, monkeypatch, membership, files, free):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=1000))
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "cgroup")
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    for name, content in (files | ({"cgroup": membership} if membership else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    assert memory.free_memory() == free
