"""An error that is Student's t, on a scale that is itself uncertain."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import betaln, stdtr, stdtrit

from ..core import Array, Integers
from .confidence import Confidence, ratio

_USUAL = 0.025  # the tail of a 95% interval, whose bound is found for many mixtures at once
_SETTLED = 1e-4  # in the log of a bound: a step of Halley's that leaves an error of about its cube
_STEPS = 100  # at most; two or three are usual


class Parts(NamedTuple):
    """Of several mixtures, one after another. The shares of each sum to 1."""

    owners: Integers  # the mixture that each part is of
    scales: Array
    shares: Array
    dof: Array  # of each mixture

    def _means(self, terms: Array) -> Array:
        return np.bincount(self.owners, self.shares * terms, len(self.dof))

    def standard_errors(self) -> Array:
        """The geometric means of the scales."""
        return np.exp(self._means(np.log(self.scales)))

    def beyond(self, distances: Array) -> Array:
        """The chance that each error is over its distance."""
        return self._means(stdtr(self.dof[self.owners], -ratio(distances[self.owners], self.scales)))

    def reaches(self, tail: float) -> Array:
        """The distances with this chance beyond them, by Halley's method on the logs of both."""
        quantiles = -stdtrit(self.dof, tail)
        first = np.searchsorted(self.owners, np.arange(len(self.dof)))
        # The quantile lies between those of the parts.
        low, high = (np.log(quantiles * end.reduceat(self.scales, first)) for end in (np.minimum, np.maximum))
        logs = np.log(quantiles * self._means(self.scales))
        heights = np.exp(-betaln(self.dof / 2, 0.5)) / np.sqrt(self.dof)
        moving = np.arange(len(logs))
        for _ in range(_STEPS):
            kept = np.isin(self.owners, moving, kind="table")
            rest = Parts(self.owners[kept], self.scales[kept], self.shares[kept], self.dof)
            distances = np.exp(logs)
            t = distances[rest.owners] / rest.scales
            dof = self.dof[rest.owners]
            densities = t * np.exp(-(dof + 1) / 2 * np.log1p(t * t / dof))
            chance = rest.beyond(distances)[moving]
            fall = (heights * rest._means(densities))[moving] / chance
            turn = (heights * rest._means(densities * dof * (1 - t * t) / (dof + t * t)))[moving] / chance
            excess = np.log(chance / tail)
            here = logs[moving]
            low[moving] = np.where(excess > 0, here, low[moving])
            high[moving] = np.where(excess < 0, here, high[moving])
            steps = ratio(excess * fall, fall**2 + excess * (turn + fall**2) / 2)
            settled = (np.abs(steps) < _SETTLED) & (np.abs(excess) < _SETTLED)
            inside = settled | ((low[moving] < here + steps) & (here + steps < high[moving]))
            logs[moving] = np.where(inside, here + steps, (low[moving] + high[moving]) / 2)
            if not len(moving := moving[~settled]):
                break
        return np.exp(logs)

    def about(self, centres: Array) -> list["Mixture"]:
        edges = np.searchsorted(self.owners, np.arange(len(centres) + 1)).tolist()
        rows = (
            self.standard_errors()[:, None],
            centres[:, None],
            self.dof.tolist(),
            self.reaches(_USUAL).tolist(),
        )
        return [
            Mixture("t_mixture", error, centre, self.scales[start:end], self.shares[start:end], dof, reach)
            for error, centre, dof, reach, start, end in zip(*rows, edges[:-1], edges[1:], strict=True)
        ]


@dataclass(frozen=True, eq=False)
class Mixture(Confidence):
    """For one entry. Each of the ``scales`` has its share of the confidence."""

    centre: Array
    scales: Array
    shares: Array
    dof: float
    reach: float  # of the 95% interval, to each side

    @classmethod
    def point(cls, centre: float) -> "Mixture":
        return cls("t_mixture", np.zeros(1), np.array([centre]), np.zeros(1), np.ones(1), 1.0, 0.0)

    @property
    def _parts(self) -> Parts:
        return Parts(np.zeros(len(self.scales), np.int64), self.scales, self.shares, np.array([self.dof]))

    def bound(self, p: float) -> Array:
        tail = min(p, 1 - p)
        if tail == 0.5 or not self.reach:
            return self.centre
        distance = self.reach if abs(tail - _USUAL) < np.finfo(float).eps else self._parts.reaches(tail)
        return self.centre + distance if p > 0.5 else self.centre - distance

    def tails(self, value: Array) -> tuple[Array, Array]:
        near = np.maximum(self._parts.beyond(np.abs(self.centre - value)), np.finfo(float).tiny)
        return (near, 1 - near) if value < self.centre else (1 - near, near)
