"""Compiling in a second process."""

import os
import subprocess
import sys

CALLS = ["random.key(int64, int64)", "random.index(uint64, int64)", "random.uniform(uint64)"]
# Reports whether a process started, once it has filled the cache, and then whether a second did.
PARENT = """
import subprocess, sys, numpy
from tsboot.core import ahead, random

started = []
subprocess.Popen = lambda *a, usual=subprocess.Popen, **k: started.append(usual(*a, **k)) or started[-1]
for _ in range(2):
    with ahead.compiling(sys.argv[1:]):
        started[-1].wait()
print(len(started), started[0].returncode, random.index(numpy.uint64(2**63), 10))
"""


def test_kernels_compiled_ahead_are_loaded_and_are_not_compiled_again(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('a file in the working folder')")
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-P", "-c", PARENT, *CALLS]
    done = subprocess.run(command, env=settings, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (done.stdout.split(), done.stderr) == (["1", "0", "5"], "")
