"""Choosing the order of the whitening filter."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import autoregression
from ..arrays import Array
from ..autoregression import Autoregression
from ..core import ar

# The charge for each lag of the filter is a little over Akaike's 2: the window takes up what a filter
# misses, whereas an idle lag is only noise.
CHARGE = 2.15
# A lag this many standard errors from 0, such as a seasonal one, is kept whatever the lags before it cost.
_STANDOUT = 3.7
# Beyond the usual orders there are many more lags to stand out by chance.
_FAR_STANDOUT = 4.5
_FARTHEST = 400  # a yearly cycle in daily data is within reach
_ROUNDING = 1e-28  # of the variance; once a filter leaves less, further lags would fit rounding errors


def chosen(partials: Array, n: int, charge: float = CHARGE) -> Array:
    """Each row of partial autocorrelations, with zeros beyond the order that is chosen for it."""
    stands_out = np.abs(partials[:, ::-1]) > _STANDOUT / np.sqrt(n)
    kept = np.logical_or.accumulate(stands_out, axis=1)[:, ::-1]
    return np.where(kept, partials, ar.truncate(partials, n, charge))


@dataclass(frozen=True, eq=False)
class Filters:
    """The autoregressions of every order for one detrended series, from a single run of Burg's method."""

    x: Array

    @cached_property
    def partials(self) -> Array:
        partials = ar.burg(self.x[None], min(len(self.x) // 5, _FARTHEST))[0]
        partials[1:][np.cumprod(1 - partials[:-1] ** 2) < _ROUNDING] = 0
        return partials

    @cached_property
    def highest(self) -> int:
        """The highest order that is tried. The usual one is raised to reach a long season and its echo."""
        n = len(self.x)
        usual = autoregression.max_order(n)
        far = np.abs(self.partials[usual:])
        error = max(1 / np.sqrt(n), np.median(far) / 0.6745 if len(far) else 0)
        reach = usual + 1 + np.flatnonzero(far > _FAR_STANDOUT * error)
        order = np.count_nonzero(chosen(self.partials[None, :usual].copy(), n, np.log(n)))
        return min(max(usual, 2 * int(max([order, *reach])) + 2), len(self.partials))

    def model(self, charge: float = CHARGE) -> Autoregression:
        partials = chosen(self.partials[None, : self.highest].copy(), len(self.x), charge)
        return autoregression.from_partials(self.x[:, None], partials)
