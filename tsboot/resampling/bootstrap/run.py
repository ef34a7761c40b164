"""A finished bootstrap: its replicates, and the means to replay them for whatever an interval needs."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple, Self

import numpy as np

from ...core import Array, Booleans
from ...engine import Runner, Task
from ...intervals import Digest
from ...schemes import ARResidual, CircularBlocks, Plan, Scheme, SieveBlocks
from ...statistics import Estimator
from . import population


def plan_for(estimator: Estimator, schemes: tuple[Scheme, ...] | None, seed: int) -> Plan:
    """Fill in the automatic choices; with no schemes, choose ones that are safe for dependent data."""
    sizes = estimator.part_sizes
    if schemes is None and estimator.depends_on_order and not estimator.needs_exact_values:
        # A model carries the order across the joins, and blocks of its residuals keep what it missed.
        schemes = tuple(ARResidual(innovations=CircularBlocks(int(n ** (1 / 3)))) for n in sizes)

    def influence(part: int) -> Array:
        return estimator.influence[part]

    schemes = schemes or (SieveBlocks(),) * len(sizes)
    suited = (scheme.suited_to(partial(influence, j), sizes[j]) for j, scheme in enumerate(schemes))
    return Plan.of(estimator.data, tuple(suited), seed)


class Settings(NamedTuple):
    schemes: tuple[Scheme, ...]  # one for each part of the data
    seed: int
    n_resamples: int
    memory: str


@dataclass(frozen=True, eq=False)
class Run:
    estimator: Estimator
    plan: Plan
    runner: Runner
    computed: Array  # (replicate, entry), undefined ones included
    errors: tuple[Array, Array] | None = None  # by the caller's method: the estimate's, and each replicate's
    applied: Plan | None = None  # the plan that was followed, whose prefix sums serve `centre` too
    memory: str = "auto"  # what the intervals assume of the lowest frequencies

    @classmethod
    def of(cls, estimator: Estimator, plan: Plan, runner: Runner, count: int) -> Self:
        applied = estimator.applied(plan)
        computed = runner.run(estimator.task(applied), count)
        return cls(estimator, plan, runner.later(), computed, applied=applied)

    @property
    def estimate(self) -> Array:
        return self.estimator.estimate

    @cached_property
    def defined(self) -> slice | Booleans:
        """Selects the replicates that are finite in every entry."""
        if np.isfinite(self._whole.mean).all():
            return slice(None)
        return np.asarray(np.isfinite(self.computed).all(axis=1))

    @cached_property
    def _whole(self) -> Digest:
        return Digest.of(self.computed)

    @cached_property
    def digest(self) -> Digest:
        """Of the replicates."""
        return self._whole if isinstance(self.defined, slice) else Digest.of(self.replicates)

    @cached_property
    def replicates(self) -> Array:
        return self.computed[self.defined]

    @cached_property
    def centre(self) -> Array:
        return population.value(self.estimator, self.applied or self.plan, self.replicates, self.runner)

    @property
    def bias(self) -> Array:
        return self.digest.mean - self.centre

    @cached_property
    def standard_error(self) -> Array:
        return self.digest.deviation * np.sqrt(self.digest.size / max(self.digest.size - 1, 1))

    @property
    def dof(self) -> float:
        """The degrees of freedom of the replicates' spread; of several parts, the least."""
        pairs = zip(self.plan.schemes, self.plan.samplers, strict=True)
        return min(scheme.dof(sampler.size) for scheme, sampler in pairs)

    def replay(self, task: Task) -> Array:
        """A further job's rows, for the replicates that are defined."""
        return self.runner.run(task, len(self.computed))[self.defined]
