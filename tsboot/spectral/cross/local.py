"""The default estimate of a cross-spectrum: the later series as a response to the earlier one, plus noise.

The response, the earlier series' spectrum and the noise's spectrum each have a resolution of their own.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri

from ...core import Array, Complexes, random
from ...data import stream
from ...engine import Runner, Task
from ...grid import FINEST_GRID, Grid
from ...intervals import critical_value
from ..bands.errors import Span
from ..bands.local import LocalErrors, widened
from ..density import deviance
from ..density.local import LocalEstimate
from .aligned import Aligned
from .estimate import CrossEstimate
from .gaps import Pull
from .leakage import leaked_shares
from .polynomials import equivalent_kernel
from .region import LEAST_RATIO, Region, Relation
from .resolution import Resolved
from .response import Response
from .spectra import WINDOW, ratio_errors, spectra_of
from .tones import Tones
from .transforms import passed

_POINTS_PER_TURN = 4  # of the default grid, to each turn of the phase that the delay makes


@dataclass(frozen=True, eq=False)
class _Curve:
    """A response at the frequencies of the results, with the filters and the shift undone."""

    nodes: Grid
    values: Complexes
    errors: Array  # the standard error along any one direction
    dof: Array

    @classmethod
    def of(cls, response: Response, grid: Grid, shift: int, aligned: Aligned) -> "_Curve":
        fit = response.fit
        size = response.transforms.size
        undone = np.exp(-2j * np.pi * (grid.frequencies * shift % 1))
        undone /= passed(response.transforms.filters[1], grid)
        positions = grid.frequencies * size
        errors = np.sqrt(fit.between(positions, response.variances) / 2) * np.abs(undone)
        errors *= aligned.inflation(grid.frequencies, size / fit.between(positions, fit.widths))
        dof = fit.between(positions, response.dof)
        return cls(Grid(fit.positions / size), fit.at(positions) * undone, errors, dof)

    def reach(self, critical: float) -> Array:
        """So many standard errors, widened by the F law since they are estimated."""
        return self.errors * np.sqrt(2 * self.dof * np.expm1(critical**2 / (2 * self.dof)))


@dataclass(frozen=True, eq=False)
class _Direction:
    """One series as a response to the other."""

    curves: Sequence[_Curve]  # the one that is shown, and a finer one for the band
    continuum: Relation
    tones: Tones
    pull: Pull | None  # of any gaps


class LocalCross(CrossEstimate):
    method = "local"
    window = WINDOW

    def __init__(self, aligned: Aligned, asked: Grid | None, seed: int, count: int, runner: Runner) -> None:
        shown = aligned.resolved.shown
        transforms = shown.transforms
        spectra = spectra_of(aligned)
        self.seed = seed
        self.count = count
        self.runner = runner.later()
        self.reverse = aligned.reverse
        self.order = max(map(len, transforms.filters))
        self.bandwidth = float(shown.widths.max() / transforms.size)
        self.lag = round(spectra[0].window.lag / self.bandwidth, 1)
        self.grid = grid = asked or _default_grid(aligned, spectra)
        frequencies = grid.frequencies
        errors = [LocalErrors(s, stream(seed, j), count, runner) for j, s in enumerate(spectra)]
        self._errors = [widened(each) for each in errors]
        self._ratio_errors = ratio_errors(errors, frequencies)
        self._inflations = [aligned.inflation(frequencies, 1 / s.resolution(frequencies)) for s in spectra]
        self._leaked = shown.fit.between(frequencies * transforms.size, leaked_shares(shown))
        self._critical: dict[tuple[float, Span], float] = {}

        # Where either spectrum hints at detail, the response may have it too.
        hints = np.min([s.finer.at(transforms.frequencies, s.finer.widths) for s in spectra], axis=0)

        def curves_of(resolved: Resolved, shift: int) -> list[_Curve]:
            return [_Curve.of(each, grid, shift, aligned) for each in (resolved.shown, resolved.finer(hints))]

        curves = curves_of(aligned.resolved, aligned.shift)
        continuum = Relation(curves[0].values, spectra[0].on(grid), spectra[1].on(grid))
        widths = shown.fit.between(frequencies * transforms.size, shown.fit.widths)
        pull = None if aligned.gaps is None else aligned.gaps.pull(grid, transforms.size / widths)
        self._later = self._of_y = _Direction(curves, continuum, aligned.tones, pull)
        if self.reverse:  # the gain is not symmetric, and a fit of its own needs neither spectrum
            curves = curves_of(Resolved.of(transforms.swapped()), -aligned.shift)
            continuum = replace(continuum.swapped(), response=curves[0].values)
            self._of_y = _Direction(curves, continuum, aligned.tones.swapped(), pull and pull.swapped())

        whole = aligned.tones.added(frequencies, self._later.continuum)
        self._density = whole.response * whole.source
        self.density = self._density.conj() if self.reverse else self._density
        self.coherence = whole.coherence
        self.gain = np.abs(self._of_y.tones.added(frequencies, self._of_y.continuum).response)

    def _largest_errors(self, span: Span) -> Task:
        """Replicates of the response's largest error over a span, in standard errors."""
        nodes = self._later.curves[1].nodes
        taps = equivalent_kernel()
        length = len(nodes.frequencies[nodes.covering(span)]) + len(taps) - 1
        seed = stream(self.seed, "response")

        def compute(start: int, stop: int) -> Array:
            noise = random.multipliers(seed, start, stop, 2 * length, random.NORMAL).reshape(-1, 2, length)
            smooth = np.einsum("ipjk,k->ipj", sliding_window_view(noise, len(taps), axis=2), taps)
            return np.sqrt(np.einsum("ipj,ipj->ij", smooth, smooth).max(axis=1))

        return Task(compute, 100.0 * length, 4 * length)

    def _critical_values(self, level: float, span: Span | None) -> tuple[float, float]:
        """For the size of the response's error, and for its part along one direction."""
        if span is None:
            return np.sqrt(-2 * np.log1p(-level)), -ndtri((1 - level) / 2)
        if (level, span) not in self._critical:
            sizes = self.runner.run(self._largest_errors(span), self.count)
            self._critical[level, span] = critical_value(sizes, level)
        return self._critical[level, span], self._critical[level, span]

    def _regions(self, part: str, level: float, span: Span | None) -> list[Region]:
        """A band spans the regions of both curves."""
        direction = self._of_y if part == "gain" else self._later
        radius, reach = self._critical_values(level, span)
        frequencies = self.grid.frequencies
        if part == "coherence" and span is None:
            limits = [deviance.log_ratio(np.outer([-reach, reach], errors)) for errors in self._ratio_errors]
        else:
            limits = [np.array(errors.limits(frequencies, level, span)) for errors in self._errors]
        source, noise = (np.abs(own[::-1]) * gaps for own, gaps in zip(limits, self._inflations, strict=True))
        # Leakage comes from the record's two ends alone, so its power is as uncertain as one ordinate's.
        noise[0] = -np.log(np.maximum(np.exp(-noise[0]) - radius**2 / 2 * self._leaked, LEAST_RATIO))
        regions = []
        for curve in direction.curves[: 1 if span is None else 2]:
            centre = replace(direction.continuum, response=curve.values)
            regions.append(Region(centre, curve.reach(radius), curve.reach(reach), source, noise))
        if direction.pull is not None:
            regions += [direction.pull.undone(region) for region in regions]
        return [direction.tones.widened(frequencies, region, radius, reach) for region in regions]

    def bounds(self, part: str, level: float, span: Span | None) -> np.ndarray:
        regions = self._regions(part, level, span)
        each = np.array([r.phase(self._density) if part == "phase" else getattr(r, part)() for r in regions])
        bounds = np.array([each[:, 0].min(axis=0), each[:, 1].max(axis=0)])
        if part == "density":
            return bounds[:, 0] + 1j * (-bounds[::-1, 1] if self.reverse else bounds[:, 1])
        if part == "phase":
            bounds[:, bounds[1] - bounds[0] >= 2 * np.pi] = [[-np.pi], [np.pi]]
            return -bounds[::-1] if self.reverse else bounds
        return bounds


def _default_grid(aligned: Aligned, spectra: Sequence[LocalEstimate]) -> Grid:
    least = 2 * aligned.tones.n if len(aligned.tones.frequencies) else _POINTS_PER_TURN * aligned.shift
    return Grid.at_least(max(min(least, FINEST_GRID), *(s.fine_grid.size for s in spectra)))
