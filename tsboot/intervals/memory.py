"""What an influence series holds beyond short memory: strict cycles, and a slow part.

A strict cycle averages out, so it is taken away before any standard error is found, and only what its last,
broken period leaves in the mean is allowed for. A slow part does the opposite, and widens the interval.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..core import Array
from ..lines import line_search
from .slow_parts import SlowPart, slow_part
from .stretch import Stretch, mixture_radii
from .t_ratios import mean_variance

MEMORIES = ("auto", "short", "long")
_FEWEST_FOR_CYCLES = 24  # points; fewer cannot tell a cycle from chance
_LEAST = 1e-12  # standard error, beside the present one: that of a part without noise
_NONE = SlowPart(np.zeros(1), np.ones(1), None)


@dataclass(frozen=True, eq=False)
class Memory:
    """Of one centred series."""

    rest: Array  # without its cycles
    cycles: int = 0
    offset: float = 0.0  # how far they may move its mean
    slow: SlowPart | None = None
    bias: float = 0.0  # what a slow part in the data may add to the estimate's error, in the estimate's units

    @classmethod
    def of_cycles(cls, series: Array, unseen: Callable[[], float] = float) -> Self:
        """With no slow part yet.

        A series of group means may leave out some rows. ``unseen`` is the most that these can add to the
        mean, in the series' own standard deviations.
        """
        unit = series.std()
        if len(series) < _FEWEST_FOR_CYCLES or not 0 < unit < np.inf:
            return cls(series)
        if not len(lines := line_search.search(series / unit)[0]):
            return cls(series)
        rest = unit * lines.removed_from(series / unit)
        # Whatever faster cycle a line is the alias of, no stretch of it sums to more than this.
        most = np.sum(np.abs(lines.amplitudes) / np.sin(np.pi * lines.frequencies)) / len(series)
        return cls(rest - rest.mean(), len(lines), abs(rest.mean()) + unit * min(most, unseen()))

    @classmethod
    def of(cls, series: Array, assumed: bool, unseen: Callable[[], float] = float) -> Self:
        found = cls.of_cycles(series, unseen)
        return replace(found, slow=slow_part(found.rest, assumed))

    def __bool__(self) -> bool:
        """Whether anything was found."""
        return bool(self.cycles or self.slow or self.bias)

    def radii(self, error: float, scale: float) -> Array:
        """``error`` is the standard error under short memory, of ``scale`` times the series."""
        slow = self.slow or _NONE
        return mixture_radii(
            np.maximum(scale * slow.errors, error), slow.chances, scale * self.offset + self.bias
        )


def short_errors(memories: Sequence[Memory]) -> Array:
    """The standard error of each mean under short memory."""
    return np.sqrt([mean_variance(own.rest[None])[0] for own in memories])


def stretch(parts: Sequence[Memory], errors: Array, unit: float, scale: float = 1.0) -> Stretch:
    """For an interval that now rests on the standard error ``unit``, and is to rest on independent parts.

    ``errors`` has the standard error of each under short memory, without its cycles.
    """
    radii = [part.radii(max(error, _LEAST * unit), scale) for part, error in zip(parts, errors, strict=True)]
    return Stretch(np.linalg.norm(np.divide(radii, unit), axis=0))
