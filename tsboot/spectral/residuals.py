"""The residuals of a fitted statsmodels model, and what its fit did to their autocorrelations."""

from typing import Any

import numpy as np

from ..arrays import Array
from .theory import fit_directions

Filter = tuple[Array, Array]  # a lag polynomial as AR coefficients, and the lags that were fitted


def is_fitted_model(x: Any) -> bool:
    return type(x).__module__.startswith("statsmodels") and hasattr(x, "resid")


def residuals_of(fit: Any) -> tuple[Any, list[Filter]]:
    """A state-space model's first residuals only start up its differences, and are left out."""
    residuals = fit.resid[getattr(fit, "loglikelihood_burn", 0) :]
    if (ar_lags := getattr(fit.model, "ar_lags", None)) is not None and hasattr(fit, "_lag_repr"):
        polynomials = [fit._lag_repr()] if len(ar_lags) else []
    else:
        names = ("polynomial_ar", "polynomial_ma", "polynomial_seasonal_ar", "polynomial_seasonal_ma")
        polynomials = [getattr(fit, name) for name in names if hasattr(fit, name)]
    tails = [-np.asarray(polynomial, dtype=float)[1:] for polynomial in polynomials]
    return residuals, [(tail, np.flatnonzero(tail) + 1.0) for tail in tails if tail.any()]


def directions(filters: list[Filter], count: int) -> Array:
    """Shaped (lag, fitted coefficient)."""
    return np.hstack([np.empty((count, 0)), *(fit_directions(*item, count) for item in filters)])
