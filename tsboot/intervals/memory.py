"""What an influence series holds beyond short memory: strict cycles, and a slow part.

A strict cycle averages out, so it is taken away before any standard error is found, and only what its last,
broken period leaves in the mean is allowed for. A slow part does the opposite, and widens the interval.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..core import Array
from ..data.tiles import alike, tiles
from ..lines import line_search
from .slow_parts import SlowPart, slow_part_each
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
    def of_cycles(cls, rows: Array, unseen: Callable[[], float] = float) -> list[Self]:
        """Of each centred row, with no slow part yet.

        A series of group means may leave out some rows. ``unseen`` is the most that these can add to the
        mean, in the series' own standard deviations.
        """
        n = rows.shape[1]
        found = [cls(series) for series in rows]
        for tile in tiles(*rows.shape) if n >= _FEWEST_FOR_CYCLES else ():
            units = rows[tile].std(axis=1)
            varied = np.flatnonzero((units > 0) & (units < np.inf))
            standard = rows[tile][varied] / units[varied, None]
            for i, x, (lines, _) in zip(varied, standard, line_search.search_each(standard), strict=True):
                if len(lines):
                    rest = units[i] * lines.removed_from(x)
                    mean = rest.mean()
                    # Whatever faster cycle a line is the alias of, no stretch of it sums to more than this.
                    most = (np.abs(lines.amplitudes) / np.sin(np.pi * lines.frequencies)).sum() / n
                    offset = abs(mean) + units[i] * min(most, unseen())
                    found[tile.start + i] = cls(rest - mean, len(lines), offset)
        return found

    @classmethod
    def of_each(cls, rows: Array, assumed: bool, unseen: Callable[[], float] = float) -> list[Self]:
        """Of each centred row."""
        found = cls.of_cycles(rows, unseen)
        slow = slow_part_each([own.rest for own in found], assumed)
        return [replace(own, slow=part) if part else own for own, part in zip(found, slow, strict=True)]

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
    """The standard error of each mean under short memory. The series may differ in length."""
    lengths = [len(own.rest) for own in memories]
    variances = np.empty(len(memories))
    for group in alike(lengths, max(lengths, default=0)):
        variances[group] = mean_variance(np.array([memories[i].rest for i in group]))
    return np.sqrt(variances)


def stretch(parts: Sequence[Memory], errors: Array, unit: float, scale: float = 1.0) -> Stretch:
    """For an interval that now rests on the standard error ``unit``, and is to rest on independent parts.

    ``errors`` has the standard error of each under short memory, without its cycles.
    """
    radii = [part.radii(max(error, _LEAST * unit), scale) for part, error in zip(parts, errors, strict=True)]
    return Stretch(np.linalg.norm(np.divide(radii, unit), axis=0))
