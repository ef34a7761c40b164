"""What the trimmed compiler does in numba's place."""

import pickle

import numpy as np
import pytest

from tsboot.core import jit, random


def compiled(function):
    """As a kernel, but kept out of the cache, whose name vouches only for the source in `core`."""
    made = jit._Kernel(function, inline=False)
    made._cache.disable()
    return made


@compiled
def scaled(x, factor=2):
    return x * factor


@compiled
def mixed(a, b, count):
    table = np.zeros((count, 3), dtype=np.int32)
    row = np.empty(count)
    for j in range(count):
        row[j] = scaled(j) + scaled(j, factor=0.5)
    return min(a, b), max(a, b), min(count, a, 7), table, row


@pytest.mark.parametrize(("a", "b"), [(1.5, -2.0), (9.0, np.inf), (np.nan, 1.0), (1.0, np.nan)])
def test_inner_calls_extremes_and_allocations_are_as_in_python(a, b):
    found, expected = mixed(a, b, 4), mixed.py_func(a, b, 4)
    np.testing.assert_equal(found, expected)
    assert [array.dtype for array in found[3:]] == [np.int32, np.float64]


def test_an_impossible_allocation_raises():
    with pytest.raises(ValueError, match="negative"):
        mixed(0.0, 0.0, -1)


def test_a_kernel_is_pickled_by_name():
    assert pickle.loads(pickle.dumps(random.indices)) is random.indices
