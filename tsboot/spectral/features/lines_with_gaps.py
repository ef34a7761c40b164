"""Lines in a series with gaps. They are fitted together with the working model that fills the gaps.

A new line is sought in a series whose gaps do not hold it. It is then fitted, and tested with the share of
its information that was observed.
"""

from dataclasses import dataclass, replace

import numpy as np

from ... import fourier
from ...core import Array
from ...imputation import Imputation, OrderRule
from ...lines import line_search
from ...lines.background import Background
from ...lines.line_search import ROUNDS, Round
from ...lines.periodograms import FALSE_ALARM, FEWEST_CYCLES
from ...lines.sinusoids import Sinusoids
from ..density import gaps
from ..density.smoothing import detrended

_DITHER = 1e-13  # of the series' range: noise that a model can be fitted to, where a pure tone leaves none
_GHOST = 2  # times the side lobe that the gaps give a stronger line; a fainter candidate waits for its fit
_PADDING = 4  # of the transform from which those side lobes are read


@dataclass(frozen=True, eq=False)
class Fit:
    round: Round  # the lines, on the completed series
    rest: Imputation  # what they and the trend leave
    fitted: Array  # they and the trend

    @property
    def lines(self) -> Sinusoids:
        return self.round.lines


@dataclass(frozen=True, eq=False)
class Search:
    x: Array  # detrended, with NaN at the gaps
    order_of: OrderRule
    detrend: str

    def without_lines(self) -> Fit:
        rest = Imputation.of(self.x[:, None], self.order_of)
        return Fit(line_search.first_round(rest.completed[:, 0]), rest, np.zeros(len(self.x)))

    def fitted(self, frequencies: Array, last: Fit, refine: bool) -> Fit:
        """By EM, from the gaps as the ``last`` fit has filled them."""
        n = len(self.x)
        background = last.round.background
        lines = Sinusoids.none()
        part = last.fitted

        def refit(filled: Array, drawn: Array | None = None) -> Array:
            nonlocal background, frequencies, lines, part
            background = background if drawn is None else Background.of(drawn[:, 0])
            whole = filled[:, 0] + part
            lines = Sinusoids.fit(whole, frequencies, background, refine)
            frequencies = lines.frequencies
            rest = detrended(lines.removed_from(whole), self.detrend)
            part = whole - rest
            return rest[:, None]

        dither = (
            _DITHER * np.ptp(self.x[~last.rest.missing]) * np.random.default_rng(0).standard_normal((n, 1))
        )
        start = np.where(last.rest.missing[:, None], np.nan, refit(last.rest.mean) + dither)
        rest = Imputation.of(start, self.order_of, refit)
        shares = np.array([_shares(rest, frequency) for frequency in frequencies])
        lines = replace(lines, variances=lines.variances / shares)
        completed = rest.completed[:, 0] + part
        return Fit(Round.of(completed, lines, background, Background.of(completed)), rest, part)

    def _passing(self, frequencies: Array, last: Fit) -> Fit:
        """The fit of those that pass, if they are more than the last."""
        n = len(self.x)
        while len(frequencies) > len(last.lines):
            trial = self.fitted(frequencies, last, refine=True)
            found = trial.lines.frequencies
            kept = line_search.distinct(found, n) & (
                found * n >= FEWEST_CYCLES + trial.round.background.absorbed
            )
            kept = kept & (trial.round.searched <= FALSE_ALARM) if kept.all() else kept
            if kept.all():
                return trial
            frequencies = found[kept]
        return last

    def _unexplained(self, candidates: Array, fit: Fit) -> Array:
        """Those that are not the side lobes of a stronger one, which regular or long gaps make high."""
        observed = ~fit.rest.missing
        size = fourier.fast_size(_PADDING * len(observed))
        lobes = np.sqrt(fourier.power(observed - observed.mean(), size)) / observed.sum()
        rest = fit.rest.mean[:, 0]
        heights = np.abs(Sinusoids.fit(rest, candidates, fit.round.background, refine=False).amplitudes)
        apart = np.abs([candidates[:, None] - candidates, candidates[:, None] + candidates])
        places = np.round(np.minimum(apart, 1 - apart) * size).astype(int)
        ghosts = _GHOST * lobes[places].max(axis=0) * heights * (heights > heights[:, None])
        return candidates[heights > ghosts.max(axis=1)]

    def found(self, fit: Fit) -> Fit:
        """From the fit without lines."""
        n = len(self.x)
        refused = np.empty(0)
        for _ in range(2 * ROUNDS):  # since side lobes put lines off
            known = np.append(fit.lines.frequencies, refused)
            candidates = np.append(known, fit.round.suspects())
            candidates = candidates[len(known) :][line_search.distinct(candidates, n)[len(known) :]]
            candidates = candidates[: line_search.most_lines(n) - len(fit.lines)]
            if not len(candidates):
                break
            candidates = self._unexplained(candidates, fit)
            trial = self._passing(np.append(fit.lines.frequencies, candidates), fit)
            refused = np.append(refused, candidates) if trial is fit else np.empty(0)
            fit = trial
        return fit


def _shares(rest: Imputation, frequency: float) -> Array:
    """Of a line's information on its modulus, phase and frequency, that was observed."""
    weights = gaps.mask(rest.conditional, frequency)[:, 0].real
    time = np.linspace(-1, 1, len(weights))
    share = max(weights.mean(), gaps.LEAST)
    centre = np.mean(weights * time) / share
    spread = max(3 * np.mean(weights * (time - centre) ** 2), gaps.LEAST)
    at_start = 4 / (1 / share + 3 * (1 + centre) ** 2 / spread)
    return np.array([share, at_start, spread])
