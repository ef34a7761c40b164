"""Grids of frequencies."""

import numpy as np
from helpers import assert_allclose, draw

from tsboot.grid import Grid


def test_few_terms_on_a_large_grid_give_their_transform():
    terms = draw(n=30)
    assert_allclose(Grid.uniform(1 << 17).transform(terms), np.fft.rfft(terms, 1 << 17), atol=1e-12)


def test_terms_beyond_the_transform_fold_onto_it():
    terms, grid = draw(n=50), Grid.uniform(16)
    assert_allclose(grid.transform(terms), Grid(grid.frequencies).transform(terms), atol=1e-11)
