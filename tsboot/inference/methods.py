"""The bootstrap's interval methods, each built from a run."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..schemes.sieve_blocks import SieveBlocks
from . import studentize
from .confidence import Confidence, Corrected, Draws, Normal, degenerate, from_roots, median_bias, ratio
from .run import Run
from .sieve import Sieve

NAMES = ("percentile", "basic", "normal", "bc", "bca", "studentized", "symmetric")


class Methods:
    """Builds any method, and keeps the costly parts that several of them share."""

    def __init__(self, run: Run) -> None:
        self.run, self.estimate = run, run.estimator.estimate

    def build(self, method: str, symmetric: bool | None) -> Confidence:
        if len(self.run.replicates) > 1 and degenerate(self.run.replicates):
            point = np.broadcast_to(self.estimate, self.run.replicates.shape)
            return _Certain("degenerate", np.zeros_like(self.estimate), point)
        if method == "auto":
            return self.automatic(symmetric is not False)
        if method in ("studentized", "symmetric"):
            return self.studentized(method == "symmetric" or bool(symmetric), self.run.centre)
        if symmetric and method != "normal":
            return self.basic(symmetric=True)
        builder: Callable[[], Confidence] = getattr(self, method)
        return builder()

    def automatic(self, symmetric: bool) -> Confidence:
        run, scheme = self.run, self.run.plan.scheme
        if scheme.imposes_null:
            raise InputError(
                f"{scheme!r} draws series under a null hypothesis, which gives no confidence interval. "
                'Compare the estimate with the replicates, or pass method="percentile" for their range.'
            )
        if isinstance(scheme, SieveBlocks) and run.errors is None:
            return self.sieve.confidence()
        # A model need not reproduce the statistic, so its replicates are measured from their own mean.
        centre = run.centre if scheme.on_rows else run.replicates.mean(axis=0)
        if run.errors is not None or (run.estimator.smooth and not scheme.means_only):
            return self.studentized(symmetric, centre)
        if scheme.on_rows and not scheme.means_only:
            return self.corrected("expanded bca", self.acceleration, run.freedom)
        return Normal("t", run.standard_error * np.sqrt(1 + 1 / run.freedom), self.estimate, run.freedom)

    @cached_property
    def sieve(self) -> Sieve:
        return Sieve(self.run)

    def percentile(self) -> Confidence:
        return Draws("percentile", self.run.standard_error, self.run.replicates)

    def basic(self, symmetric: bool = False) -> Confidence:
        name, deviations = "symmetric basic" if symmetric else "basic", self.run.replicates - self.run.centre
        return from_roots(name, self.estimate, self.run.standard_error, deviations, symmetric)

    def normal(self) -> Confidence:
        bias = self.run.replicates.mean(axis=0) - self.run.centre
        return Normal("normal", self.run.standard_error, self.estimate - bias)

    def bc(self) -> Confidence:
        return self.corrected("bc")

    def bca(self) -> Confidence:
        return self.corrected("bca", self.acceleration)

    @cached_property
    def acceleration(self) -> Array:
        """From the influence of whole blocks, as a block jackknife gives it."""
        parts = []
        for series, scheme, sampler in zip(
            self.run.estimator.influence, self.run.plan.schemes, self.run.plan.samplers, strict=True
        ):
            length = max(round((scheme.span or sampler.size ** (1 / 3)) * len(series) / sampler.size), 1)
            parts.append(np.add.reduceat(series, np.arange(0, len(series), length)) / len(series))
        sums = np.concatenate(parts)
        return np.sum(ratio(sums, np.sqrt(np.sum(sums**2, axis=0))) ** 3, axis=0) / 6

    def corrected(self, name: str, acceleration: Array | float = 0.0, freedom: float = np.inf) -> Confidence:
        bias = median_bias(self.run.replicates, self.run.centre)
        if not np.isfinite(bias).all():
            return self._fallback(name, "every replicate lies on one side of the estimate")
        values = self.run.replicates + (self.estimate - self.run.centre)
        return Corrected(
            name, self.run.standard_error, values, bias=bias, acceleration=acceleration, freedom=freedom
        )

    @cached_property
    def errors(self) -> tuple[Array, Array]:
        if self.run.errors is not None:
            return self.run.errors[0], self.run.errors[1][self.run.defined]
        original, task = studentize.standard_errors(self.run.estimator, self.run.plan)
        return original, self.run.replay(task)

    def studentized(self, symmetric: bool, centre: Array) -> Confidence:
        name, (original, each) = "symmetric" if symmetric else "studentized", self.errors
        varies = self.run.standard_error > 1e-12 * np.abs(self.estimate)
        usable = each > 1e-7 * self.run.standard_error
        if np.any(varies & ((usable.mean(axis=0) < 0.99) | ~(original > 1e-7 * self.run.standard_error))):
            return self._fallback(name, "too many standard errors are 0 or undefined")
        deviations = self.run.replicates - centre
        pivots = np.where(varies, ratio(deviations, np.where(usable, each, 0.0)), 0.0)
        return from_roots(name, self.estimate, original, pivots * np.where(varies, original, 0.0), symmetric)

    def _fallback(self, name: str, reason: str) -> Confidence:
        return replace(self.percentile(), method=f"percentile, in place of {name}: {reason}")


class _Certain(Draws):
    """All confidence at one point, which no number of resamples would refine."""

    @property
    def smallest_tail(self) -> float:
        return 0.0
