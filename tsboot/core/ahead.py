"""Compiling kernels into the cache in a second process, while this one imports and compiles others.

A thread would not do, since numba compiles under one lock and mostly in Python. This process never waits for
the other: it compiles whatever the cache lacks, so it does not matter if the other fails or is late.
"""

import gc
import importlib
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from . import jit

_FEWEST = 3  # kernels that repay the start of a process


@contextmanager
def compiling(calls: Sequence[str]) -> Iterator[None]:
    """Within this block, compile calls such as ``"ar.levinson(float64[:, ::1])"``.

    They are in the order of their first use, and are taken from the end, so that the two processes meet.
    """
    missing = [call for call in reversed(calls) if jit.cache_lacks(call.partition("(")[0])]
    with ExitStack() as stack:
        if len(missing) >= _FEWEST and sys.executable:
            with suppress(OSError):
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, *missing],  # -P: no imports from this folder
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
                stack.enter_context(process)
                stack.callback(process.kill)
        yield


def _compile(call: str) -> None:
    from numba.core.sigutils import normalize_signature

    name, _, arguments = call.removesuffix(")").partition("(")
    module, _, kernel = name.partition(".")
    found = getattr(importlib.import_module(f"{__package__}.{module}"), kernel)
    found.compile(normalize_signature(f"({arguments},)")[0])


def _end_with_parent() -> None:
    """However that ends, the pipe from it closes."""
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.disable()
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]  # which numba would load in vain
    for each in sys.argv[1:]:
        _compile(each)
