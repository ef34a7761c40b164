"""Lines with their intervals, and how they are drawn into a density. Frequencies are in cycles per sample."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ...core import Array
from ...grid import Grid
from ...lines.sinusoids import Sinusoids
from ..density.estimate import LagWindowEstimate
from ..density.ordinates import Ordinates

_AT_NYQUIST = 0.75  # times 1/n: a line this close to fs/2 cannot be told from its alias; a judgement


@dataclass(frozen=True, eq=False)
class Lines:
    """Σ amplitude·cos(2π·frequency·t + phase), with t = 0 at the first row. The strongest is first."""

    values: Array  # shaped (3, line): the frequency, the amplitude and the phase
    errors: Array  # their standard errors
    dof: Array  # the degrees of freedom of the continuum's estimate at each line
    pvalues: Array
    n: int
    searched: bool  # or else the frequencies were given
    nyquist: float = 0.5  # where frequencies fold; infinite at uneven times, whose rate is only nominal

    @classmethod
    def of(
        cls,
        fit: Sinusoids,
        pvalues: Array,
        continuum: LagWindowEstimate,
        ordinates: Ordinates,
        searched: bool,
    ) -> "Lines":
        """A sinusoid's errors are those in white noise as strong as the continuum at its frequency."""
        order = np.argsort(-np.abs(fit.amplitudes))
        frequencies = fit.frequencies[order]
        amplitudes = fit.amplitudes[order]
        errors = np.sqrt(fit.variances[order].T[[2, 0, 1]] * continuum.on(Grid(frequencies)))
        errors[2, frequencies == 0.5] = 0  # there the phase is only a sign
        dof = 2 * ordinates.effective_size(continuum.resolution(frequencies) * ordinates.size)
        values = np.array([frequencies, np.abs(amplitudes), np.angle(amplitudes)])
        return cls(values, errors, dof, pvalues[order], len(continuum.x), searched)

    def __len__(self) -> int:
        return len(self.pvalues)

    @property
    def frequencies(self) -> Array:
        return self.values[0]

    def within(self, span: tuple[float, float]) -> np.ndarray:
        return (self.frequencies >= span[0] - 1e-15) & (self.frequencies <= span[1] + 1e-15)

    def bounded(self, level: float) -> Array:
        """Shaped (3, 3, line): for each of the ``values``, its estimate and its lower and upper bound."""
        reach = stdtrit(self.dof, (1 + level) / 2) * self.errors
        reach[0, self.frequencies == self.nyquist] = _AT_NYQUIST / self.n * self.searched
        reach[2] = np.minimum(reach[2], np.pi)
        bounds = self.values[:, None] + np.array([[0], [-1], [1]]) * reach[:, None]
        bounds[0] = np.clip(bounds[0], 0, self.nyquist)
        bounds[1] = np.maximum(bounds[1], 0)
        return bounds

    def _variances(self, amplitudes: Array) -> Array:
        return amplitudes**2 * np.where(self.frequencies == self.nyquist, 1, 0.5)

    def powers(self, level: float = 0.95) -> Array:
        """Shaped (3, line): the variance of each line, and its bounds."""
        return self._variances(self.bounded(level)[1])

    def joint_powers(self, level: float) -> Array:
        """With bounds for a band: they hold at every frequency that was tried, so a false line's reach 0."""
        chance = (1 - level) / (self.n if self.searched else max(len(self), 1))
        reach = np.sqrt(self.dof * (chance ** (-2 / self.dof) - 1)) * self.errors[1]  # from F(2, ν)
        return self._variances(np.maximum(self.values[1] + np.array([[0], [-1], [1]]) * reach, 0))

    def drawn(self, powers: Array, frequencies: Array, step: float | None) -> Array:
        """Rows of ``powers`` as one-sided densities, each line a triangle that reaches 1/n to either side.

        On an even grid of this ``step``, it stands on the nearest point and spans whole steps, so that its
        sum over the grid is its power.
        """
        centres = self.frequencies
        reach = 1 / self.n
        if step is not None:
            centres = np.round(centres / step) * step
            reach = max(np.floor(reach / step + 1e-9), 1) * step
        densities = np.zeros((len(powers), len(frequencies)))
        order = np.argsort(frequencies, kind="stable") if step is None else None  # an even grid rises
        ends = np.searchsorted(frequencies, centres[:, None] + [-reach, reach], sorter=order)
        for centre, (first, end), power in zip(centres, ends, powers.T, strict=True):
            near = slice(first, end) if order is None else order[first:end]
            distances = np.abs(
                frequencies[near] - [[centre], [2 * self.nyquist - centre]]
            )  # and its mirror image
            densities[:, near] += np.outer(power, np.maximum(1 - distances / reach, 0).sum(axis=0) / reach)
        return densities


NO_LINES = Lines(np.empty((3, 0)), np.empty((3, 0)), np.empty(0), np.empty(0), n=1, searched=False)
