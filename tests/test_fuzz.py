import os
import subprocess
import sys
from pathlib import Path


def test_mutated_files_give_a_graph_or_a_clear_error(tmp_path):
    """In a process of its own, since kernels must be compiled anew to check their bounds."""
    cache = Path(os.environ.get("NUMBA_CACHE_DIR", tmp_path)) / "checked"
    result = subprocess.run(
        [sys.executable, "-m", "tests.fuzz", os.environ.get("EXPLORER_FUZZ_INPUTS", "4000")],
        cwd=Path(__file__).parent.parent,
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(cache)},
        capture_output=True,
        text=True,
    )
    print(result.stdout)
    assert result.returncode == 0, result.stderr
