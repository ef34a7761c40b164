import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import stdtr, stdtrit

from tsboot.core import student

EDGES = np.array([0, 1, 4, 30])


def mixtures(seed):
    rng = np.random.default_rng(seed)
    weights = rng.random(30) ** 20
    shares = weights / np.repeat(np.add.reduceat(weights, EDGES[:-1]), np.diff(EDGES))
    return EDGES, np.exp(rng.normal(0, 3, 30)), shares, np.exp(rng.uniform(-1, 4.2, 3))


def by_scipy(edges, scales, shares, dof, distances):
    dof, distances = np.repeat([dof, distances], np.diff(edges), axis=1)
    return np.add.reduceat(shares * stdtr(dof, -distances / scales), edges[:-1])


@given(st.integers(0, 999), st.sampled_from([0, 1e-9, 0.5, 1.7, 30, 1e4, np.inf]))
def test_a_tail_is_scipys(seed, distance):
    arguments = *mixtures(seed), np.full(3, distance, float)
    np.testing.assert_allclose(student.beyond(*arguments), by_scipy(*arguments), 1e-11, 1e-290)


@given(st.integers(0, 999), st.sampled_from([1e-15, 1e-6, 0.025, 0.3, 0.499999]))
def test_a_quantile_has_its_tail(seed, tail):
    parts = mixtures(seed)
    found = student.reaches(*parts, tail, -stdtrit(parts[3], tail))
    np.testing.assert_allclose(by_scipy(*parts, found), tail, 1e-10)
