"""Numba kernels on plain arrays. They trust their callers, which validate."""
