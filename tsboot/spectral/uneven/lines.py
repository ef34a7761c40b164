"""Lines at uneven times. Each is subtracted before the next is sought, and its aliases go with it."""

from functools import cached_property

import numpy as np

from ...core import Array
from ...lines import line_test
from ...lines.line_search import most_lines
from .noise import Noise
from .nufft import Transform, sums_at
from .sinusoids import Fit

# All are judgements. The study `uneven` measures the false alarms and the lines that are found.
FALSE_ALARM = 0.01
_REACH = (5, 100)  # the limits on how many times the mean fs/2 the search goes,
_BUDGET = 100_000  # which is over about half so many ordinates
_MOST = 2_000_000  # and never more than half so many, for the sake of memory,
_LEAST_REACH = 1.5  # unless it would go less far than this
_OVERSAMPLING = 3  # frequencies to an ordinate; a line between two shows 91% of its power
_BELOW = 0.7  # the share of the false alarms that is spent below the mean fs/2
_SLOWEST = 2.0  # cycles in the record
_CLOSEST = 1.0  # ordinates between two lines
_PROBES = 32  # of the filter's gain, on each of a linear and a logarithmic scale
_RIVALS = 6  # of the highest tops, which are fitted exactly to tell a line from its aliases,
_RIVAL_SHARE = 0.7  # if they have this share of the highest one's power
_DOUBT = 3.0  # in log-likelihood: a rival that is nearer than this may be the true frequency
_ORDER = 4  # of a filter that would leave the ordinates about as rough as the model does
_TIE = 0.01  # in log-likelihood, for each cycle in a mean step: of exact aliases, the lowest wins
_GONE = 0.5  # of a rival's power: the most that the line leaves of it, if it is an alias
_DEGREE = 7  # of a polynomial that can follow all slower cycles;
_TREND_SHARE = 0.7  # a fast sinusoid of which it explains this much is the alias of a trend
_FAILURES = 3  # tops that fail the test, after which a search ends
_SCREENING = 20  # times the level: a top with a larger p-value against the model alone is not tested
_JOINTLY = 300_000  # lines times values that a search fits together; earlier lines are then held fixed


class Band:
    """The frequencies that are searched."""

    def __init__(self, times: Array) -> None:
        self.times = times
        self.n = len(times)
        reach = np.clip(_BUDGET / self.n, *_REACH)
        self.highest = 0.5 * float(np.clip(_MOST / self.n, _LEAST_REACH, reach))
        period = _OVERSAMPLING * self.n
        self.transform = Transform(times, period, int(self.highest * period) + 1)
        self.frequencies = self.transform.frequencies

    def trials(self, frequencies: Array) -> Array:
        """Independent frequencies that a line there is one of. Above the mean fs/2 they count for more."""
        above = frequencies * np.log(2 * self.highest) / (1 - _BELOW)
        return self.n * np.where(frequencies <= 0.5, 0.5 / _BELOW, above)

    def resolves(self, frequencies: Array) -> bool:
        """Whether lines there can be told from each other, and the last from a trend and from its aliases."""
        if np.diff(np.sort(frequencies) * self.n, prepend=_SLOWEST - _CLOSEST).min() < _CLOSEST:
            return False
        if frequencies[-1] * self.n < _DEGREE:
            return True
        curves = np.linalg.qr(np.polynomial.legendre.legvander(2 * self.times / self.n - 1, _DEGREE))[0]
        along = np.exp(2j * np.pi * frequencies[-1] * self.times) @ curves
        return bool(np.vdot(along, along).real < _TREND_SHARE * self.n)

    @cached_property
    def handicaps(self) -> Array:
        return np.log(self.trials(self.frequencies))


class Search:
    """Against one model of the noise."""

    def __init__(self, band: Band, noise: Noise) -> None:
        self.band = band
        self.noise = noise
        lowest = band.frequencies[1]
        scales = np.geomspace(lowest, band.highest, _PROBES), np.linspace(lowest, 2, _PROBES)
        probes = np.unique(np.concatenate(scales))
        logs = np.interp(np.log(band.frequencies + 1e-300), np.log(probes), np.log(noise.gain(probes)))
        self.expected = band.n * np.exp(logs)

    def periodogram(self, fit: Fit) -> Array:
        """Of what the lines leave."""
        sums = self.band.transform.sums(fit.rest @ self.noise.whitener)
        return sums.real**2 + sums.imag**2

    def against_neighbours(self, fit: Fit, j: int, periodogram: Array) -> tuple[float, float, float]:
        """A line's p-value at its own frequency; the level of the ordinates around it; and their number."""
        n = self.band.n
        frequency = fit.frequencies[j]
        places = np.round((frequency * n + line_test.OFFSETS) * _OVERSAMPLING).astype(int)
        known = places >= _OVERSAMPLING
        distances = np.abs(places[:, None] / _OVERSAMPLING - fit.frequencies * n)
        known &= np.all(distances > 0.75, axis=1)
        if known.sum() < 2:
            return 1.0, 1.0, 1.0
        neighbours = np.full(len(places), np.nan)
        around = places[known] / (_OVERSAMPLING * n)
        if places[-1] < len(periodogram):
            powers = periodogram[places[known]]
        else:  # a line may be named beyond the search
            powers = np.abs(sums_at(self.noise.times, fit.rest[None] @ self.noise.whitener, around)[0]) ** 2
        neighbours[known] = np.maximum(powers / (n * self.noise.gain(around)), 1e-100)
        total = np.nansum(neighbours)
        overlap = self._overlap(frequency, int(known.sum()))
        # The power that has the same p-value against independent neighbours as this has against these.
        power = total * np.expm1(np.log1p(overlap * fit.powers[j] / total) / overlap)
        (pvalue,) = line_test.pvalues(
            np.array([power]), neighbours[None], np.full(1, frequency * n), n, _ORDER
        )
        return pvalue, total / known.sum(), known.sum() / overlap

    def _overlap(self, frequency: float, count: int) -> float:
        """Neighbouring ordinates for each independent one: over 1 where the information is uneven in time."""
        times = self.noise.times
        shares = self.noise.mask(frequency)
        blocks = np.bincount((times * (count / len(times))).astype(int), shares)
        return max(float(count * (blocks @ blocks) / shares.sum() ** 2), 1)

    def searched(self, pvalue: float, frequency: float) -> float:
        """With Davies' allowance for the search."""
        rate = np.sqrt(np.pi * max(-np.log(max(pvalue, 1e-300)), 1) / 3)
        return float(-np.expm1(-pvalue * rate * self.band.trials(np.array(frequency))))

    def _best_top(self, rest: Array, scores: Array) -> tuple[float, Array]:
        """Of the highest tops, the frequency that fits best; and those nearly as good, the best last."""
        n = self.band.n
        top = scores.argmax()
        powers = scores + self.band.handicaps
        middle = scores[1:-1]
        is_top = (middle >= scores[:-2]) & (middle >= scores[2:])
        tops = 1 + np.flatnonzero(is_top & (powers[1:-1] >= _RIVAL_SHARE * powers[top]))
        highest = tops[np.argsort(-scores[tops])[:_RIVALS]]
        tried = np.unique([top, *highest, *tops[:2]])  # the lowest too, since aliases may be exact
        fits = [Fit.of(self.noise, rest, self.band.frequencies[[place]]) for place in tried]
        found = np.concatenate([fit.frequencies for fit in fits])
        merits = -n / 2 * np.log([np.mean(fit.rest**2) + 1e-20 for fit in fits])
        merits -= np.log(self.band.trials(found)) + _TIE * found
        best = found[merits.argmax()]
        rivals = (merits > merits.max() - _DOUBT) & (np.abs(found - best) * n > _CLOSEST / 2)
        return best, found[rivals][merits[rivals].argsort()]

    def _scores(self, fit: Fit, periodogram: Array, taken: Array) -> Array:
        """Minus the log of a rough p-value, at each frequency that is still free."""
        scores = periodogram / self.expected / (np.mean(fit.rest**2) + 1e-20) - self.band.handicaps
        scores[: int(_SLOWEST * _OVERSAMPLING)] = -np.inf
        places = np.add.outer(taken * self.band.n, [-_CLOSEST, _CLOSEST]) * _OVERSAMPLING
        for low, high in np.round(places).astype(int):
            scores[max(low, 0) : high + 1] = -np.inf
        return scores

    def extended(self, x: Array, known: Array, rivals: dict[float, float], share: float = 0) -> Array:
        """The frequencies that are ``known``, with further ones that pass the test.

        Each must explain this ``share`` of what is left. An alias that fits as well is added to ``rivals``.
        """
        n = self.band.n
        fit = Fit.of(self.noise, x, known)
        periodogram = self.periodogram(fit)
        held = failed = np.empty(0)
        while len(held) + len(fit) < most_lines(n) and len(failed) < _FAILURES:
            rest = x - fit.at(self.noise.times)
            if len(fit) * n > _JOINTLY:
                x = rest
                held = np.append(held, fit.frequencies)
                fit = Fit.of(self.noise, x, np.empty(0))
            scores = self._scores(fit, periodogram, np.concatenate([held, fit.frequencies, failed]))
            if scores.max() < max(-np.log(_SCREENING * FALSE_ALARM), share * n / 2):
                break
            frequency, others = self._best_top(rest, scores)
            tried = Fit.of(self.noise, x, np.append(fit.frequencies, frequency))
            left = self.periodogram(tried)
            pvalue = self.searched(self.against_neighbours(tried, len(fit), left)[0], frequency)
            if pvalue > FALSE_ALARM or not self.band.resolves(np.append(held, tried.frequencies)):
                failed = np.append(failed, self.band.frequencies[scores.argmax()])
                continue
            for other in others:  # an alias goes with the line, and another line stays
                place = min(round(other * n * _OVERSAMPLING), len(left) - 1)
                if left[place] < _GONE * periodogram[place]:
                    rivals[frequency] = other
            fit = tried
            periodogram = left
        return np.append(held, fit.frequencies)
