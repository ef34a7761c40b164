"""The result of `spectrum`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import options
from ..arrays import Array
from ..engine import Runner
from ..errors import InputError, warn
from ..inference import diagnostics
from ..inference.confidence import quantile
from ..results import Interval, Result, frame, plain, table
from ..sampling import Sampling
from ..text import printable
from . import hypotheses, peaks
from .bands import EVERYWHERE, Errors, Resampled, Span
from .setting import Setting
from .signals import checked_span

if TYPE_CHECKING:
    import pandas as pd

Range = tuple[float, float] | None

_LISTED_PEAKS = 5


class Bounded(NamedTuple):
    """An estimate and its confidence interval."""

    estimate: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(Result):
    """A one-sided ``density`` at each of the ``frequencies``, in the data's units² per ``frequency_unit``."""

    frequencies: Array
    density: Array
    method: str
    length: int | None  # of subsamples or blocks, for the methods that take one
    _setting: Setting
    _errors: Errors
    _sampling: Sampling
    _name: str | None
    _count: int
    _runner: Runner

    @property
    def n(self) -> int:
        """The number of points used."""
        return len(self._setting.x)

    @property
    def seed(self) -> int:
        """``rng=seed`` repeats the run."""
        return self._setting.seed

    @property
    def fs(self) -> float:
        """Samples in a unit of time."""
        return self._sampling.rate

    @property
    def frequency_unit(self) -> str:
        """Such as "Hz" or "cycles/year"."""
        return self._sampling.frequency_unit

    @property
    def lag(self) -> float:
        """M, the width of the lag window."""
        return self._setting.smoother.window.lag

    @property
    def order(self) -> int:
        """Of the prewhitening filter; 0 if there is none."""
        return self._setting.fit.order

    @property
    def bandwidth(self) -> float:
        """The window's resolution, as a frequency. The prewhitening filter can follow narrower peaks."""
        return self._setting.smoother.window.bandwidth * self.fs

    def _bounds(self, level: float, span: Span | None) -> Interval:
        least, most = self._errors.limits(self.frequencies / self.fs, options.level(level), span)
        bounds = self.density * np.exp(-np.clip([most, least], -300, 300))
        if span is not None:
            bounds[:, ~self._within(span)] = np.nan
        return Interval.of(bounds[0], bounds[1], self.method, level)

    def _within(self, span: Span) -> Any:
        inside = np.abs(self.frequencies / self.fs - np.mean(span)) <= (span[1] - span[0]) / 2 + 1e-9
        if not inside.any():
            raise InputError("frequency_range holds none of the spectrum's frequencies. Widen it.")
        return inside

    def _check_count(self, level: float) -> None:
        if self._errors.count is not None:
            warn(diagnostics.too_few_resamples(self._errors.count, options.level(level)))

    def confidence_interval(self, confidence_level: float = 0.95) -> Interval:
        """``low, high`` for the density at each frequency on its own."""
        self._check_count(confidence_level)
        return self._bounds(confidence_level, None)

    def confidence_band(self, confidence_level: float = 0.95, *, frequency_range: Range = None) -> Interval:
        """``low, high`` that hold at all frequencies at once; or over a range, and NaN outside it."""
        self._check_count(confidence_level)
        return self._bounds(confidence_level, checked_span(frequency_range, self._sampling))

    def test(
        self,
        f0: Array | float | Callable[[Array], Any] | str,
        *,
        up_to_scale: bool = False,
        frequency_range: Range = None,
        confidence_level: float = 0.95,
    ) -> hypotheses.SpectrumTest:
        """Is the density ``f0``? It is rejected just when it leaves the band.

        ``f0`` is a number, a value for each frequency, or a callable of frequency. With ``up_to_scale``, it
        is rejected when no multiple of it fits in the band. ``f0="red_noise"`` asks instead whether any
        frequency has more power than a fitted AR(1) gives it, allowing for the fit and for the search.
        """
        span, level = checked_span(frequency_range, self._sampling), options.level(confidence_level)
        self._check_count(level)
        if isinstance(f0, str):
            options.choice("f0", f0, ("red_noise",))
            return hypotheses.red_noise(self._setting, span, level, self._count, self._runner, self._sampling)
        inside, (low, high) = self._within(span), self._bounds(level, span)
        try:
            null = np.broadcast_to(
                np.asarray(f0(self.frequencies) if callable(f0) else f0, float), inside.shape
            )[inside]
        except (TypeError, ValueError) as error:
            raise InputError(
                f"f0 must give a number for each of the {len(inside)} frequencies: {error}"
            ) from error
        if not np.all((null > 0) & np.isfinite(null)):
            raise InputError(
                "f0 must be positive and finite. Leave out where it is not, with frequency_range."
            )
        frequencies, density = self.frequencies[inside], self.density[inside]
        if up_to_scale:
            null = null * np.exp(
                hypotheses.best_shift(self._errors, frequencies / self.fs, np.log(density / null))
            )
        score = float(np.abs(self._errors.score(frequencies / self.fs, np.log(density / null))).max())
        verdict = score, self._errors.pvalue(score, span), "a multiple of f0" if up_to_scale else "f0"
        curves = frequencies, density, null, low[inside], high[inside]
        return hypotheses.SpectrumTest(*verdict, *curves, level, self.n, self.seed, self._sampling)

    @cached_property
    def _logs(self) -> Array:
        """The log of the estimate on the replicates' grid, per cycle per sample."""
        return np.log(2 * self._setting.fit.on(self._setting.grid)[0])

    def _replicated_logs(self, points: slice) -> Array:
        """The estimate, with each replicate's error added."""
        if self.method == "subsampling":
            raise InputError(
                'Subsampling is scaled for the density, and for nothing else. Use method="auto".'
            )
        return self._logs[points] + self._errors.draws()[:, points]

    def power(self, frequency_range: Range = None, *, confidence_level: float = 0.95) -> Bounded:
        """The variance that lies in a range of frequencies: ``estimate, low, high``."""
        span, level = checked_span(frequency_range, self._sampling), options.level(confidence_level)
        grid, fine = self._setting.grid, self._setting.fine_grid
        masses = np.exp(self._logs) * _share(grid.frequencies, span)
        estimate = float(2 * self._setting.fit.on(fine)[0] @ _share(fine.frequencies, span))
        ratios = np.exp(self._replicated_logs(slice(None)) - self._logs) @ masses / masses.sum()
        ordered = np.sort(ratios)[:, None]
        self._check_count((1 + level) / 2)
        low, high = (float(estimate / quantile(ordered, p)[0]) for p in ((1 + level) / 2, (1 - level) / 2))
        return Bounded(estimate, low, high)

    def peak(self, frequency_range: Range = None, *, confidence_level: float = 0.95) -> Bounded:
        """The frequency at which the density is highest within a range: ``estimate, low, high``."""
        span, step = checked_span(frequency_range, self._sampling), self._setting.grid.frequencies[1]
        points = slice(int(np.ceil(span[0] / step - 1e-9)), int(span[1] / step + 1e-9) + 1)
        if points.stop - points.start < 3:
            raise InputError(f"frequency_range={frequency_range} is too narrow to hold a peak. Widen it.")
        self._check_count(confidence_level)
        return self._peak(points, options.level(confidence_level))

    def _summit(self, points: slice) -> float:
        return float(peaks.summit(self._setting.grid.frequencies[points], self._logs[None, points])[0])

    def _peak(self, points: slice, level: float) -> Bounded:
        frequencies, top = self._setting.grid.frequencies[points], self._summit(points)
        misses = np.abs(peaks.summit(frequencies, self._replicated_logs(points)) - top)
        reach = max(quantile(np.sort(misses)[:, None], level)[0], (frequencies[1] - frequencies[0]) / 4)
        low, high = np.clip([top - reach, top + reach], frequencies[0], frequencies[-1])
        return Bounded(top * self.fs, float(low * self.fs), float(high * self.fs))

    def _peaks(self, level: float) -> list[dict[str, float]]:
        """The highest peaks whose band clears the valleys beside them."""
        grid, found = self._setting.grid.frequencies, []
        floor = self._logs - self._errors.limits(grid, level, EVERYWHERE)[1]
        for basin in peaks.prominent(self._logs, floor)[:_LISTED_PEAKS]:
            top, located = self._summit(basin), self.method not in ("subsampling", "chi2")
            at = self._peak(basin, level) if located else Bounded(top * self.fs, np.nan, np.nan)
            least, most = self._errors.limits(np.array([top]), level, None)
            heights = np.exp(self._logs[basin].max() - np.array([0, most[0], least[0]])) / self.fs
            keys = ("frequency", "frequency_low", "frequency_high", "density", "density_low", "density_high")
            found.append(dict(zip(keys, (*at, *heights.tolist()), strict=True)) | {"period": 1 / at.estimate})
        return found

    def _choices(self) -> dict[str, Any]:
        smoother = self._setting.smoother
        estimate = {"window": smoother.window.shape, "lag": self.lag, "prewhiten": smoother.prewhiten}
        method = {"method": self.method, "length": self.length, "n_resamples": self._errors.count}
        return estimate | {"order": self.order, "detrend": smoother.detrend} | method | {"seed": self.seed}

    def _brief(self) -> dict[str, Any]:
        top = self.frequencies[self.density.argmax()]
        return {"n": self.n, "order": self.order, "highest at": self._sampling.format_frequency(top)}

    def _release(self) -> None:
        if isinstance(self._errors, Resampled):
            self._errors.release()

    def summary(self, confidence_level: float = 0.95) -> str:
        """The report that printing shows, at any level."""
        sampling, percent, rows = self._sampling, f"{100 * confidence_level:g}%", []
        for p in self._peaks(options.level(confidence_level)):
            periods = [
                sampling.format_period(1 / f if f else np.inf)
                for f in (p["frequency_high"], p["frequency_low"])
            ]
            period = [sampling.format_period(p["period"]), " to ".join(periods) * (p["frequency_low"] >= 0)]
            density = [f"{p['density']:.3g}", f"{p['density_low']:.3g} to {p['density_high']:.3g}"]
            rows.append([sampling.format_frequency(p["frequency"]), *period, *density])
        header = ["Peak at", "period", f"{percent} bounds", "density", f"{percent} bounds"]
        name = f" of {printable(self._name)}" if self._name else ""
        return "\n".join(
            [
                f"Spectrum{name}, n = {self.n:,}, 0 to {sampling.format_frequency(self.fs / 2)}",
                table(header, rows) if rows else f"No peak stands out of the {percent} band.",
                f"Resolution: {sampling.format_frequency(self.bandwidth)}",
                "Settings: " + ", ".join(f"{k}={v}" for k, v in self._choices().items() if v is not None),
            ]
        )

    def __repr__(self) -> str:
        return self.summary()

    def _columns(self, level: float) -> dict[str, Array]:
        names = ("density", "low", "high", "pointwise_low", "pointwise_high")
        return dict(
            zip(
                names,
                (self.density, *self._bounds(level, EVERYWHERE), *self._bounds(level, None)),
                strict=True,
            )
        )

    def to_dict(self, confidence_level: float = 0.95) -> dict[str, Any]:
        """Plain Python values. ``low`` and ``high`` are the simultaneous band."""
        units = {"fs": self.fs, "frequency_unit": self.frequency_unit, "bandwidth": self.bandwidth}
        curves = {"frequencies": self.frequencies, **self._columns(confidence_level)}
        found = {"confidence_level": confidence_level, "peaks": self._peaks(confidence_level)}
        return plain(n=self.n, **self._choices(), **units, **curves, **found)

    def to_frame(self, confidence_level: float = 0.95) -> "pd.DataFrame":
        """A row for each frequency. ``low`` and ``high`` are the simultaneous band."""
        return frame({"frequency": self.frequencies, **self._columns(confidence_level)}).set_index(
            "frequency"
        )

    def plot(self, ax: Any = None, *, confidence_level: float = 0.95, unit: str | None = None) -> Any:
        """The estimate with both bands on a log axis, its peaks and resolution. ``unit`` is the data's."""
        from ..plots import spectra

        percent = f"{100 * confidence_level:g}%"
        bands = {
            f"{percent} simultaneous band": self._bounds(confidence_level, EVERYWHERE),
            f"{percent} pointwise interval": self._bounds(confidence_level, None),
        }
        ax = spectra.density(ax, self.frequencies, self.density, bands, self._sampling, self._name, unit)
        order, high = np.argsort(self.frequencies), bands[f"{percent} simultaneous band"].high
        found = [p["frequency"] for p in self._peaks(confidence_level)]
        tops = list(zip(found, np.interp(found, self.frequencies[order], high[order]), strict=True))
        return spectra.annotate(ax, tops, self.bandwidth, self.frequencies, self._sampling)


def _share(frequencies: Array, span: Span) -> Array:
    """How much of each grid point's cell lies in the span."""
    half = frequencies[1] / 2
    return np.clip(frequencies + half, *span) - np.clip(frequencies - half, *span)
