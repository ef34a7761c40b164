"""The periodogram layer: transforms along the last axis of a batch, by FFTW.

Plans are made with FFTW_ESTIMATE, for a number of rows that depends on the length alone, so a row's
digits never depend on the run, the batch or the worker count. Each thread keeps its own plans,
since a shared one gives wrong numbers. Without pyFFTW, scipy.fft does the work.
"""

import threading
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, Literal

import numpy as np
from numpy.lib.stride_tricks import as_strided

from .core import Array, Complexes

_PLAN_CELLS = 1 << 13  # short transforms are planned in batches of about this many values
_LONG = (
    1 << 19
)  # a longer plan works in place and gives its array away; a fresh one takes no memory until used
_local = threading.local()

_Kind = Literal["rfft", "irfft", "fft"]


@cache
def _fftw() -> Any:
    try:
        import pyfftw
    except ImportError:
        return None
    return pyfftw


def _arrays(n: int, kind: _Kind) -> tuple[Any, Any]:
    """For a plan to read from and to write to."""
    empty = _fftw().empty_aligned
    rows = max(1, _PLAN_CELLS // n)
    sums = empty((rows, n if kind == "fft" else n // 2 + 1), "complex128")
    element = "complex128" if kind == "fft" else "float64"
    series = sums.view(element)[:, :n] if n > _LONG else empty((rows, n), element)
    return (sums, series) if kind == "irfft" else (series, sums)


def _new_plan(n: int, kind: _Kind) -> Any:
    direction = "FFTW_BACKWARD" if kind == "irfft" else "FFTW_FORWARD"
    return _fftw().FFTW(*_arrays(n, kind), direction=direction, flags=("FFTW_ESTIMATE", "FFTW_DESTROY_INPUT"))


def _parts(rows: Any, n: int, kind: _Kind) -> Iterator[Any]:
    """The transforms of a few rows at a time. Those of short rows are overwritten by the next."""
    if _fftw() is None:
        import scipy.fft

        yield getattr(scipy.fft, kind)(rows, n, norm="forward" if kind == "irfft" else "backward")
        return
    if not hasattr(_local, "plan"):
        _local.plan = lru_cache(maxsize=8)(_new_plan)
    plan = _local.plan(n, kind)
    for first in range(0, len(rows), len(plan.input_array)):
        source = plan.input_array
        target = plan.output_array
        part = rows[first : first + len(source)]
        source[: len(part), : rows.shape[1]] = part
        source[: len(part), rows.shape[1] :] = 0
        source[len(part) :] = 0
        plan.execute()
        if n > _LONG:
            plan.update_arrays(*_arrays(n, kind))
        yield target[: len(part)]


def _transform(batch: Any, n: int, kind: _Kind) -> Any:
    rows = batch.reshape(-1, batch.shape[-1])
    out = np.empty((len(rows), n // 2 + 1 if kind == "rfft" else n), float if kind == "irfft" else complex)
    first = 0
    for part in _parts(rows, n, kind):
        if n > _LONG and len(part) == len(rows):
            out = part
        else:
            out[first : first + len(part)] = part
        first += len(part)
    return out.reshape(*batch.shape[:-1], -1)


@lru_cache(maxsize=64)
def fast_size(n: int) -> int:
    """The least even size from ``n`` up that has no prime factor over 7."""
    odd = [1]
    for prime in (3, 5, 7):
        odd = [size * prime**power for size in odd for power in range(8) if size * prime**power < n] or odd
    return min(size << max((-(-n // size) - 1).bit_length(), 1) for size in odd)


def rfft(batch: Array, n: int | None = None) -> Complexes:
    """Σ x[t]·exp(-2πikt/n) for k = 0 to n // 2. Rows shorter than ``n`` are padded with zeros."""
    return _transform(batch, n or batch.shape[-1], "rfft")


def fft(batch: Array | Complexes, n: int | None = None) -> Complexes:
    """The same sums for k = 0 to n - 1, of rows that may be complex."""
    return _transform(batch, n or batch.shape[-1], "fft")


def irfft(batch: Complexes, n: int) -> Array:
    """The series of length ``n`` whose `rfft` is given."""
    out = _transform(batch, n, "irfft")
    out /= n
    return out


def power(batch: Any, n: int | None = None) -> Array:
    """The squared modulus of `rfft`. For complex rows it is that of `fft`, in order from k = -(n // 2)."""
    return squared(np.fft.fftshift(fft(batch, n), axes=-1) if np.iscomplexobj(batch) else rfft(batch, n))


def total_power(rows: Any, n: int | None = None) -> Array:
    """The sum of `power` over the rows, added up while their transforms are in the cache."""
    is_complex = np.iscomplexobj(rows)
    parts = (part.view(float) for part in _parts(rows, n or rows.shape[1], "fft" if is_complex else "rfft"))
    squares = np.square(next(parts))
    for part in parts:
        squares[: len(part)] += np.square(part, out=part)
    squares = squares.sum(axis=0)
    total = squares[::2] + squares[1::2]
    return np.fft.fftshift(total) if is_complex else total


def squared(sums: Complexes) -> Array:
    """Their squared moduli. They are overwritten."""
    parts = sums.view(float)
    parts *= parts
    return parts[..., ::2] + parts[..., 1::2]


def lag_sums(x: Array, max_lag: int) -> Array:
    """Σ x[t]·x[t + lag] at lags 0 to ``max_lag``, at a cost that hardly grows with it.

    The series is cut into overlapping stretches. A pair lies in one of them, or in two and in their overlap.
    """
    overlap = max_lag + 1
    size = 1 << (8 * overlap).bit_length()
    step = size - 2 * overlap
    count = max(len(x) - overlap, 0) // step
    stretches = as_strided(x, (count, step + overlap), (step * x.strides[0], x.strides[0]), writeable=False)
    sums = np.zeros(overlap)
    for rows, n, sign in (
        (stretches, size, 1),
        (x[None, count * step :], size, 1),
        (stretches[:, step:], size // 4, -1),
    ):
        if len(rows):
            sums += sign * np.fft.irfft(total_power(rows, n))[:overlap]
    return sums


def convolve(batch: Array, taps: Array) -> Array:
    """Each row convolved with ``taps``, where the two overlap in full."""
    size = batch.shape[-1]
    n = 1 << (size - 1).bit_length()
    return irfft(rfft(batch, n) * rfft(taps, n), n)[..., len(taps) - 1 : size]
