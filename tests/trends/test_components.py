import numpy as np
import pytest

from tsboot.trends import components
from tsboot.trends.design import Design

RNG = np.random.default_rng(0)
TIMES = np.sort(np.r_[0, RNG.integers(0, components.SLOTS, 150), components.SLOTS - 1]).astype(
    float
)  # some repeat
DESIGN = Design.at(TIMES, np.array([1 / 90]))


def test_the_components_are_uncorrelated_under_white_noise_and_under_a_walk():
    parts = DESIGN.slotted.components
    rows = parts.weights[np.searchsorted(parts.slots, TIMES)]
    rows -= DESIGN.basis @ (DESIGN.basis.T @ rows)
    np.testing.assert_allclose(rows.T @ rows, np.eye(64), atol=1e-8)
    walk = rows.T @ np.minimum.outer(TIMES, TIMES) @ rows
    np.testing.assert_allclose(walk, np.diag(parts.walks[0]), atol=1e-3 * parts.walks[0, 0])


@pytest.mark.parametrize("kind", [0, 17, 35])
def test_a_variance_is_the_quadratic_form(kind):
    weights = DESIGN.weights(1)
    slots, first = components.slots_of(TIMES)
    covariance = np.exp(-np.abs(TIMES[:, None] - TIMES) / TIMES[-1] / components._MEMORIES[kind])
    found = components._variances(slots, np.add.reduceat(weights, first)[:, None])
    assert found[kind, 0] == pytest.approx(weights @ covariance @ weights)
