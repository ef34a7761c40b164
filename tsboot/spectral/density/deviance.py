"""The scale on which the error of a mean of periodogram ordinates is normal, however few they are.

If r = estimate / spectrum is a gamma variable of shape k and mean 1, then √k times its signed root deviance,
±√(2·(r - 1 - log r)), is close to a standard normal one, far into both tails. Limits that are equal on this
scale also give the shortest interval for log(spectrum).
"""

import numpy as np

from ...core import Array

# Logs of ratios, from about -300 to 120 and densest near 0. Both directions read one table, so they agree.
_FIRST = -6.4
_LAST = 5.5
_LOGS = np.sinh(np.linspace(_FIRST, _LAST, 4096))
_ROOTS = np.sign(_LOGS) * np.sqrt(2 * (np.expm1(_LOGS) - _LOGS))
_SLOPES = np.append(np.diff(_ROOTS) / np.diff(_LOGS), 0)


def root(log_ratios: Array) -> Array:
    """Its place in the table is worked out, since a search for each of many random values is slow."""
    logs = np.minimum(np.maximum(log_ratios, _LOGS[0]), _LOGS[-1])
    places = (np.arcsinh(logs) - _FIRST) * ((len(_LOGS) - 1) / (_LAST - _FIRST))
    below = np.fmax(places, 0).astype(int)
    return _ROOTS[below] + _SLOPES[below] * (logs - _LOGS[below])


def log_ratio(roots: Array) -> Array:
    return np.interp(roots, _ROOTS, _LOGS)
