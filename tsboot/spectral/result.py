"""The result of `spectrum`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import options
from ..arrays import Array
from ..engine import Runner
from ..errors import InputError, warn
from ..inference import diagnostics
from ..results import Bounded, Bounding, Interval, frame, plain, settings, table
from ..sampling import Sampling
from ..text import percent, printable
from . import hypotheses
from .bands.errors import EVERYWHERE, Errors, Span
from .density.setting import Setting
from .features.features import Features
from .signals import checked_span

if TYPE_CHECKING:
    import pandas as pd

Range = tuple[float, float] | None


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(Bounding):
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
        least, most = self._errors.limits(self.frequencies / self.fs, level, span)
        bounds = self.density * np.exp(-np.clip([most, least], -300, 300))
        if span is not None:
            bounds[:, ~self._within(span)] = np.nan
        return Interval.of(bounds[0], bounds[1], self.method, level)

    def _within(self, span: Span) -> Any:
        inside = np.abs(self.frequencies / self.fs - np.mean(span)) <= (span[1] - span[0]) / 2 + 1e-9
        if not inside.any():
            raise InputError("frequency_range holds none of the spectrum's frequencies. Widen it.")
        return inside

    def _checked(self, confidence_level: float, sides: int = 1) -> float:
        level = options.level(confidence_level)
        if self._errors.count is not None:
            warn(diagnostics.too_few_resamples(self._errors.count, level, (1 - level) / sides))
        return level

    def confidence_interval(self, confidence_level: float = 0.95) -> Interval:
        """``low, high`` for the density at each frequency on its own."""
        return self._bounds(self._checked(confidence_level), None)

    def confidence_band(self, confidence_level: float = 0.95, *, frequency_range: Range = None) -> Interval:
        """``low, high`` that hold at all frequencies at once; or over a range, and NaN outside it."""
        return self._bounds(self._checked(confidence_level), checked_span(frequency_range, self._sampling))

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
        span, level = checked_span(frequency_range, self._sampling), self._checked(confidence_level)
        if isinstance(f0, str):
            options.choice("f0", f0, ("red_noise",))
            return hypotheses.red_noise(self._setting, span, level, self._count, self._runner, self._sampling)
        inside, band = self._within(span), self._bounds(level, span)
        null = hypotheses.conjectured(f0, self.frequencies, inside)
        frequencies, density = self.frequencies[inside], self.density[inside]
        if up_to_scale:
            null = null * hypotheses.best_multiple(self._errors, frequencies / self.fs, density / null)
        score = float(np.abs(self._errors.score(frequencies / self.fs, np.log(density / null))).max())
        return hypotheses.SpectrumTest(
            statistic=score,
            pvalue=self._errors.pvalue(score, span),
            null="a multiple of f0" if up_to_scale else "f0",
            frequencies=frequencies,
            density=density,
            null_density=null,
            low=band.low[inside],
            high=band.high[inside],
            confidence_level=level,
            n=self.n,
            seed=self.seed,
            _sampling=self._sampling,
        )

    @cached_property
    def _features(self) -> Features:
        return Features(self._setting, self._errors, self.method)

    def power(self, frequency_range: Range = None, *, confidence_level: float = 0.95) -> Bounded:
        """The variance that lies in a range of frequencies."""
        span = checked_span(frequency_range, self._sampling)
        return self._features.power(span, self._checked(confidence_level, sides=2))

    def peak(self, frequency_range: Range = None, *, confidence_level: float = 0.95) -> Bounded:
        """The frequency at which the density is highest within a range."""
        span = checked_span(frequency_range, self._sampling)
        return Bounded(*(f * self.fs for f in self._features.highest(span, self._checked(confidence_level))))

    def peaks(self, confidence_level: float = 0.95) -> list[dict[str, float]]:
        """The five highest peaks, at most, that every curve inside the band has.

        Each has a ``period``, and a ``frequency`` and a ``density`` with bounds such as ``density_low``.
        """
        found = []
        for frequency, density in self._features.peaks(self._checked(confidence_level)):
            values = (*(f * self.fs for f in frequency), *(d / self.fs for d in density))
            keys = (name + end for name in ("frequency", "density") for end in ("", "_low", "_high"))
            found.append(dict(zip(keys, values, strict=True)) | {"period": 1 / values[0]})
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
        self._errors.release()

    def _peak_row(self, peak: dict[str, float]) -> list[str]:
        """A frequency is bounded where it is in hertz, and otherwise its period is."""
        sampling, low, high = self._sampling, peak["frequency_low"], peak["frequency_high"]
        names = [sampling.format_frequency(peak["frequency"]), sampling.format_period(peak["period"])]
        if sampling.in_hertz:
            names, ends = names[::-1], [sampling.format_frequency(f) for f in (low, high)]
        else:
            ends = [sampling.format_period(1 / f if f else np.inf) for f in (high, low)]
        return [
            *names,
            "" if np.isnan(low) else " to ".join(ends),
            f"{peak['density']:.3g}",
            f"{peak['density_low']:.3g} to {peak['density_high']:.3g}",
        ]

    def summary(self, confidence_level: float = 0.95) -> str:
        rows, level = list(map(self._peak_row, self.peaks(confidence_level))), percent(confidence_level)
        names = ["Peak of period", "frequency"] if self._sampling.in_hertz else ["Peak at", "period"]
        header = [*names, f"{level} bounds", "density", f"{level} band"]
        name = f" of {printable(self._name)}" if self._name else ""
        return "\n".join(
            [
                f"Spectrum{name}, n = {self.n:,}, 0 to {self._sampling.format_frequency(self.fs / 2)}",
                table(header, rows) if rows else f"No peak stands out of the {level} band.",
                f"Resolution: {self._sampling.format_frequency(self.bandwidth)}",
                settings(**self._choices()),
            ]
        )

    def _columns(self, level: float) -> dict[str, Array]:
        band, interval = self.confidence_band(level), self._bounds(level, None)
        pointwise = {"pointwise_low": interval.low, "pointwise_high": interval.high}
        return {"density": self.density, "low": band.low, "high": band.high, **pointwise}

    def to_dict(self, confidence_level: float = 0.95) -> dict[str, Any]:
        """Plain Python values. ``low`` and ``high`` are the simultaneous band."""
        units = {"fs": self.fs, "frequency_unit": self.frequency_unit, "bandwidth": self.bandwidth}
        curves = {"frequencies": self.frequencies, **self._columns(confidence_level)}
        found = {"confidence_level": confidence_level, "peaks": self.peaks(confidence_level)}
        return plain(n=self.n, **self._choices(), **units, **curves, **found)

    def to_frame(self, confidence_level: float = 0.95) -> "pd.DataFrame":
        """A row for each frequency. ``low`` and ``high`` are the simultaneous band."""
        return frame(self._columns(confidence_level), self.frequencies, "frequency")

    def plot(self, ax: Any = None, *, confidence_level: float = 0.95, unit: str | None = None) -> Any:
        """The estimate with both bands on a log axis, its peaks and resolution. ``unit`` is the data's."""
        from ..plots import spectra

        tops = [(peak["frequency"], peak["density_high"]) for peak in self.peaks(confidence_level)]
        bands = {
            f"{percent(confidence_level)} simultaneous band": self._bounds(confidence_level, EVERYWHERE),
            f"{percent(confidence_level)} pointwise interval": self._bounds(confidence_level, None),
        }
        ax = spectra.density(ax, self.frequencies, self.density, bands, self._sampling, self._name, unit)
        return spectra.annotate(ax, tops, self.bandwidth, self.frequencies, self._sampling)
