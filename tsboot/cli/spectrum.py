"""``tsboot spectrum``."""

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from ..errors import InputError
from ..spectral.bands import METHODS
from .first_run import compiling_ahead
from .flags import choice_option, confidence_level_option, resamples_option, seed_option
from .output import Output, emit, output_options
from .source import Source, source_options
from .workers import worker_options

if TYPE_CHECKING:
    from ..data import Sampling
    from ..spectral.hypotheses import SpectrumTest

# So that a verdict stays short, it names at most so many frequencies, which differ by this share.
_PLACES = 5
_APART = 0.15
_LAG_WINDOWS = ["bartlett", "parzen", "tukey_hanning", "quadratic_spectral"]
_WELCH_WINDOWS = ["hann", "hamming", "blackman", "blackmanharris", "flattop", "boxcar"]
# The options of each function besides the shared ones. Any other method is one of `spectrum`'s.
_OPTIONS = {
    "spectrum": ("lines", "method", "length", "window", "lag", "prewhiten"),
    "welch": ("window", "nperseg", "noverlap"),
    "multitaper": ("nw", "n_tapers", "nperseg"),
}


def _lag(text: str) -> float | str:
    try:
        return text if text == "auto" else float(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is neither a number nor auto.") from None


def _lines(text: str) -> str | bool | list[float]:
    if text.lower() in ("none", "off", "false", "no"):
        return False
    try:
        return text if text == "auto" else [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise click.BadParameter(f"{text!r} is not auto, none, or frequencies such as 50,100.") from None


def _red_noise_verdict(test: "SpectrumTest", sampling: "Sampling") -> str:
    """With the places where the power stands highest above it."""
    import numpy as np

    null = test.null.removeprefix("red noise, ")
    excess = test.low / test.null_density
    is_top = (excess > 1) & (excess >= np.append(excess[1:], 0)) & (excess >= np.append(0, excess[:-1]))
    places: list[float] = []
    for frequency in test.frequencies[is_top][np.argsort(-excess[is_top])]:
        if len(places) < _PLACES and all(abs(frequency - other) > _APART * other for other in places):
            places.append(frequency)
    if not places:
        return f"Red noise: nowhere more power (p = {test.pvalue:.2g}) than an {null}"
    names = [
        sampling.format_frequency(f)
        if sampling.by_frequency
        else sampling.format_period(float(f"{1 / f:.3g}"))
        for f in places
    ]
    return (
        f"Red noise: more power (p = {test.pvalue:.2g}) than an {null}, most of all near {', '.join(names)}"
    )


def _estimator(choices: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """The function that --method names, and the choices that were made for it."""
    method = choices["method"]
    name = method if method in _OPTIONS else "spectrum"
    options = {key: choices[key] for key in ("detrend", "n_resamples")}
    for flag in click.get_current_context().command.params:
        key = str(flag.name)
        takers = [taker for taker, keys in _OPTIONS.items() if key in keys]
        if not takers or choices[key] in (None, "auto") or (key == "prewhiten" and choices[key]):
            continue
        if name in takers:
            options[key] = choices[key]
        elif key != "method":
            remedy = "" if "spectrum" in takers else f", or pass --method {' or '.join(takers)}"
            raise InputError(
                f"{(flag.secondary_opts or flag.opts)[0]} is not for --method {method}. Leave it out{remedy}."
            )
    return name, options


@click.command("spectrum")
@compiling_ahead
@source_options
@click.option(
    "--lines",
    type=_lines,
    default="auto",
    metavar="F,F",
    help="The frequencies of tones and strict cycles; auto to search, or none.  [default: auto]",
)
@choice_option(
    "--method", "How the estimate and its band are made", ["auto", *METHODS, "welch", "multitaper"]
)
@click.option("--length", type=int, metavar="L", help="For subsampling or blocks_of_blocks.  [default: √n]")
@choice_option("--window", "The lag window, or Welch's", ["auto", *_LAG_WINDOWS, *_WELCH_WINDOWS])
@click.option("--lag", type=_lag, metavar="M", help="One window width for all frequencies, or auto.")
@click.option("--prewhiten/--no-prewhiten", default=True, help="--no-prewhiten gives the textbook estimate.")
@click.option("--nperseg", type=int, metavar="N", help="The length of a segment, for welch or multitaper.")
@click.option("--noverlap", type=int, metavar="N", help="For welch.  [default: half a segment]")
@click.option("--nw", type=float, help="The time-halfbandwidth product, for multitaper.  [default: 4]")
@click.option("--tapers", "n_tapers", type=int, metavar="K", help="For multitaper.  [default: 2·nw - 1]")
@choice_option("--detrend", "What is removed first", ["constant", "linear"])
@seed_option
@resamples_option(999)
@confidence_level_option
@worker_options
@output_options
def command(
    source: Source,
    seed: int | None,
    confidence_level: float,
    workers: dict[str, Any],
    output: Output,
    **choices: Any,
) -> None:
    """Estimate the spectrum of a column of FILE, with its band, lines and peaks, and a whiteness verdict.

    In the table and the JSON, low and high are the simultaneous band. Uneven times are used as they are,
    and add a red-noise verdict; with --fs, --method, --lag or --no-prewhiten the rows are taken as even.
    """
    import tsboot

    name, options = _estimator(choices)
    loaded = source.load(
        uneven=name == "spectrum" and options.keys().isdisjoint(["method", "lag", "prewhiten"])
    )
    shared: dict[str, Any] = {
        "fs": None if loaded.timed else loaded.sampling,
        "nan_policy": "omit",
        **workers,
    }
    spectrum = getattr(tsboot, name)(loaded.series, rng=seed, **shared, **options)
    rows = loaded.series.dropna().to_numpy() if loaded.timed else loaded.series
    whiteness = tsboot.whiteness_test(rows, rng=spectrum.seed, **shared)
    verdict = f"Whiteness: {whiteness.verdict}, by {whiteness.method} at lags 1 to {len(whiteness.lags)}"
    tests = {"whiteness": whiteness.to_dict()}
    if loaded.timed:
        red_noise = spectrum.test("red_noise", confidence_level=confidence_level)
        verdict = (
            f"{verdict}, counted in rows and not in time\n{_red_noise_verdict(red_noise, spectrum._sampling)}"
        )
        tests["red_noise"] = red_noise.to_dict()
    emit(
        output,
        f"Read {loaded.description}\n\n{spectrum.summary(confidence_level)}\n\n{verdict}",
        spectrum.to_dict(confidence_level) | tests,
        spectrum.to_frame(confidence_level),
        partial(spectrum.plot, confidence_level=confidence_level, unit=loaded.unit),
    )
