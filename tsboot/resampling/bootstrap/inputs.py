"""What the interval methods take from a run. Each is computed when a method first asks for it."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ...core import Array
from ...data import group_size
from ...engine import Task
from ...intervals import Digest, Scale, Thinned, bca, scales
from ...intervals.sieve import sieve
from ...schemes import Population, SieveBlocks, require
from ...statistics import Mean
from . import nested, standard_errors
from .allowance import Allowance
from .run import Run, plan_for

_DOUBLE = (999, 499)  # the most outer and inner resamples that calibrate a level
_BIAS = (999, 99)  # that correct a bias, where the inner errors average out
_PILOT = (200, 25)  # and that find how the standard error moves with the parameter


class Inputs:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.estimate = run.estimate
        self.dof = run.dof

    @property
    def replicates(self) -> Array:
        return self.run.replicates

    @property
    def standard_error(self) -> Array:
        return self.run.standard_error

    @property
    def centre(self) -> Array:
        return self.run.centre

    @cached_property
    def errors(self) -> tuple[Array, Array]:
        """The standard error of the estimate, and that of each replicate."""
        if self.run.errors is not None:
            return self.run.errors[0], self.run.errors[1][self.run.defined]
        original, task = standard_errors.of(self.run.estimator, self.run.plan)
        return original, self.run.replay(task)

    @cached_property
    def acceleration(self) -> Array:
        """From the influence of whole blocks, as a block jackknife gives it."""
        sums = []
        estimator = self.run.estimator
        for series, scheme, n in zip(
            estimator.influence, self.run.plan.schemes, estimator.part_sizes, strict=True
        ):
            length = max(round((scheme.block_length or n ** (1 / 3)) * len(series) / n), 1)
            sums.append(np.add.reduceat(series, np.arange(0, len(series), length)) / len(series))
        return bca.acceleration(np.concatenate(sums))

    def _double(self, outer: int, inner: int, summary: nested.Summary) -> Array:
        require(self.run.plan.scheme, Population.ROWS | Population.MODEL, "A double bootstrap")
        return nested.table(self.run, outer, max(min(inner, len(self.run.computed)), 2), summary)[1]

    @cached_property
    def ranks(self) -> Array:
        """Of the centre among each resample's own replicates; ties count half."""
        centre = self.centre
        return self._double(
            *_DOUBLE, lambda inner: np.mean(np.sign(centre - inner.replicates), axis=0) / 2 + 0.5
        )

    @cached_property
    def double_bias(self) -> Array:
        """The bias, less the error that the same estimate of it makes in the resamples."""
        return 2 * self.run.bias - self._double(*_BIAS, lambda inner: inner.bias).mean(axis=0)

    @cached_property
    def stabilizing(self) -> Scale:
        if self.run.errors is not None:
            values = self.replicates
            errors = np.nan_to_num(self.errors[1])
        else:
            values, errors = nested.table(self.run, *_PILOT, lambda inner: inner.standard_error)
        return scales.stabilizing(self.estimate, np.vstack([self.replicates, self.centre]), values, errors)

    @cached_property
    def allowance(self) -> Allowance:
        return Allowance(self.run)

    @cached_property
    def sieve(self) -> Thinned:
        """A long series has its influence by groups of rows, so its blocks must be made of whole groups."""
        run = self.run
        sizes = run.estimator.part_sizes
        if group_size(max(sizes)) > 1 and run.plan.scheme.intervals != SieveBlocks.intervals:
            blocks = tuple(SieveBlocks(scheme.block_length) for scheme in run.plan.schemes)
            run = Run.of(
                run.estimator, plan_for(run.estimator, blocks, run.plan.seed), run.runner, len(run.computed)
            )
        errors = run.digest._replace(mean=run.bias)
        influence = self.allowance.survey.without_cycles
        # A mean of single rows is its own linear form.
        own = isinstance(run.estimator, Mean) and group_size(max(sizes)) == 1
        linear = errors if own else Digest.of(self._linear(run))
        return sieve(run.estimate, errors, linear, influence, run.plan.seeds, run.runner)

    def _linear(self, run: Run) -> Array:
        """The mean of the influence in each of the run's resamples."""
        plan = run.applied or run.estimator.applied(run.plan)
        parts = self.allowance.survey.influence, plan.schemes, run.estimator.part_sizes, plan.seeds
        linear = np.zeros_like(run.replicates)
        for series, scheme, n, seed in zip(*parts, strict=True):
            if group_size(n) > 1:
                scheme = SieveBlocks((scheme.block_length or 1) // group_size(n))
            sampler = scheme.sampler(series)
            linear += run.replay(Task(partial(sampler.means, seed), *sampler.means_load))
            linear -= sampler.expected_mean
        return linear


class Scaled(Inputs):
    """The same for a function of the statistic, with standard errors by the delta method."""

    def __init__(self, plain: Inputs, scale: Scale) -> None:
        super().__init__(plain.run)
        self.plain = plain
        self.scale = scale
        self.estimate = scale.checked(plain.estimate, "the estimate")
        self.slope = partial(scale.slope, unit=plain.standard_error)

    @cached_property
    def replicates(self) -> Array:
        return self.scale.checked(self.plain.replicates, "a replicate")

    @cached_property
    def standard_error(self) -> Array:
        return self.replicates.std(axis=0)

    @property
    def centre(self) -> Array:
        return self.scale.checked(self.plain.centre, "their centre")

    @cached_property
    def errors(self) -> tuple[Array, Array]:
        original, each = self.plain.errors
        return original * self.slope(self.plain.estimate), each * self.slope(self.plain.replicates)

    @cached_property
    def sieve(self) -> Thinned:
        """The sieve's own widths, made symmetric on the given scale."""
        usual = self.plain.sieve
        steps = (usual.ordered - usual.ordered[::-1]) / 2 * self.slope(self.plain.estimate)
        return replace(usual, ordered=self.estimate + steps)
