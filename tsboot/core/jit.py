"""How kernels are compiled and cached.

Kernels are serial and release the GIL; the engine supplies the threads. Numba's own
``parallel=True`` is not safe after a fork, nor when two threads call it.

All of this is done in subclasses. Numba's settings, registries and listeners are shared with the user's code,
and are only read.
"""

import hashlib
import importlib
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Self, TypeVar, cast

from .waiting import aside

if "numba" not in sys.modules:
    aside(importlib.import_module, "numba")  # its extensions turn an interrupt into ImportError

import numba
from numba.core import caching
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from . import compiler

_config: Any = numba.config  # its names are made at run time

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> str | None:
    """The first writable place for compiled kernels, if there is one.

    Numba does not notice a change in a kernel that is called from another file, so the folder is
    named after the text of all of them. No file in it is then ever out of date, which matters because numba
    writes an index before the file that it names, and a process may end between the two.
    """
    here = Path(__file__).parent
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(here.glob("*.py"))))
    digest.update(repr((_config.BOUNDSCHECK, numba.__version__, str(here))).encode())
    personal = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for root in filter(None, (_config.CACHE_DIR, here / "__pycache__", personal)):
        folder = Path(root, "tsboot", digest.hexdigest()[:16])
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return str(folder)
    return None


_CACHE = _cache_folder()


def cache_lacks(kernel: str) -> bool:
    """Whether the cache could hold a kernel, such as ``"ar.levinson"``, and does not."""
    return _CACHE is not None and not _config.DISABLE_JIT and not any(Path(_CACHE).glob(f"{kernel}-*.nbc"))


@cache
def _announce() -> None:
    """Say once why the first run is slow."""
    outlook = "later runs load them" if _CACHE else "set NUMBA_CACHE_DIR to keep them"
    if sys.stderr is not None:
        print(f"tsboot: compiling kernels for first use; {outlook}.", file=sys.stderr)


class _Locator(caching._CacheLocator):
    """Puts a kernel's files in that folder."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        self._line = function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> Self:
        return cls(py_func, py_file)

    def get_cache_path(self) -> str:
        return _CACHE or ""

    def get_source_stamp(self) -> int:
        return 0  # the name of the folder vouches for the source

    def get_disambiguator(self) -> str:
        return str(self._line)


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]  # type: ignore[list-item]  # noqa: RUF012


class _Cache(caching.FunctionCache):
    _impl_class = _Storage

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba would first import all that it needs to compile, which code from the cache does not use."""
        rtsys.initialize(target_context)
        found = None
        with self._guard_against_spurious_io_errors():  # type: ignore[attr-defined]
            found = self._load_overload(sig, target_context)  # type: ignore[attr-defined]
        if found is None:
            _announce()
        return found


class _Kernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        super().__init__(function, targetoptions=dict(compiler.OPTIONS), pipeline_class=compiler.Compiler)
        self._inner = compiler.inner(function, inline)
        self.enable_caching()

    @property
    def _numba_type_(self) -> Any:
        return self._inner._numba_type_

    def __reduce__(self) -> Any:
        """By name, so that another process uses its own cache."""
        return self.py_func.__qualname__

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        """Numba wraps an interrupt in SystemError if it arrives as a tuple of arrays is returned."""
        try:
            return super().__call__(*arguments, **keywords)
        except SystemError as error:
            cause: BaseException = error
            while isinstance(cause, SystemError) and cause.__cause__:
                cause = cause.__cause__
            raise cause from None

    def enable_caching(self) -> None:
        self._cache = _Cache(self.py_func)  # type: ignore[assignment]
        if _CACHE is None:
            self._cache.disable()

    def _compile_for_args(self, *arguments: Any) -> Any:
        """An interrupt inside the compiler may be lost in a callback of LLVM, or leave it half set up."""
        compile_ = super()._compile_for_args  # type: ignore[misc]
        if global_compiler_lock.is_locked():  # by this thread, so another would wait for ever
            return compile_(*arguments)
        return aside(compile_, *arguments)


def kernel(function: Function) -> Function:
    """Compile on first use. Sums may be reordered, so that they vectorise; NaN still works.

    Inside another kernel it is compiled afresh, so that no digit depends on what the cache held.
    """
    return function if _config.DISABLE_JIT else cast(Function, _Kernel(function, inline=False))


def part(function: Function) -> Function:
    """A kernel that is always inlined in those that call it, so that their loops can vectorise."""
    return function if _config.DISABLE_JIT else cast(Function, _Kernel(function, inline=True))
