"""An error that is Student's t, on a scale that is itself uncertain."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ..core import Array, Integers, student
from .confidence import Confidence

_USUAL = 0.025  # the tail of a 95% interval, whose bound is found for many mixtures at once
_TINY = np.finfo(float).tiny


class Parts(NamedTuple):
    """Of several mixtures, one after another. The shares of each sum to 1."""

    edges: Integers  # where each mixture's parts begin, and where the last one's end
    scales: Array
    shares: Array
    dof: Array  # of each mixture

    def standard_errors(self) -> Array:
        """The geometric means of the scales."""
        return np.exp(np.add.reduceat(self.shares * np.log(self.scales), self.edges[:-1]))

    def beyond(self, values: Array) -> Array:
        """The chance that each error is over the size of its value. It is never quite 0."""
        return np.maximum(student.beyond(*self, np.abs(values)), _TINY)

    def reaches(self, tail: float) -> Array:
        """The distances with this chance beyond them."""
        return student.reaches(*self, tail, -stdtrit(self.dof, tail))

    def about(self, centres: Array) -> list["Mixture"]:
        parts = map(slice, self.edges[:-1].tolist(), self.edges[1:].tolist())
        errors = self.standard_errors()[:, None]
        rows = zip(
            errors, centres[:, None], parts, self.dof.tolist(), self.reaches(_USUAL).tolist(), strict=True
        )
        return [
            Mixture("t_mixture", error, centre, self.scales[own], self.shares[own], dof, reach)
            for error, centre, own, dof, reach in rows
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
        return cls("t_mixture", np.zeros(1), np.array([centre]), np.array([_TINY]), np.ones(1), 1.0, 0.0)

    @property
    def _parts(self) -> Parts:
        return Parts(np.array([0, len(self.scales)]), self.scales, self.shares, np.array([self.dof]))

    def bound(self, p: float) -> Array:
        tail = min(p, 1 - p)
        if tail == 0.5 or not self.reach:
            return self.centre
        distance = self.reach if abs(tail - _USUAL) < np.spacing(1.0) else self._parts.reaches(tail)
        return self.centre + distance if p > 0.5 else self.centre - distance

    def tails(self, value: Array) -> tuple[Array, Array]:
        near = self._parts.beyond(self.centre - value)
        return (near, 1 - near) if value < self.centre else (1 - near, near)
