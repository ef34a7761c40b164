"""``tsboot spectrum``."""

from functools import partial
from typing import Any

import click

from tsboot.cli.output import (
    Output,
    confidence_level_option,
    emit,
    output_options,
    resamples_option,
    seed_option,
)
from tsboot.cli.source import Source, source_options
from tsboot.cli.workers import worker_options


@click.command("spectrum")
@source_options
@click.option(
    "--method", default="auto", show_default=True, help="How the band is made, as in tsboot.spectrum."
)
@click.option(
    "--window", default="bartlett", show_default=True, help="Or parzen, tukey_hanning, quadratic_spectral."
)
@click.option("--lag", type=float, metavar="M", help="The window's width.  [default: 2·n^(1/3)]")
@click.option("--prewhiten/--no-prewhiten", default=True, help="--no-prewhiten gives the textbook estimate.")
@click.option("--detrend", type=click.Choice(["constant", "linear"]), default="constant", show_default=True)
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
    """Estimate the spectrum of a column of FILE, with its band, its peaks and a whiteness verdict.

    In the table and the JSON, low and high are the simultaneous band.
    """
    import tsboot

    loaded = source.load()
    shared: dict[str, Any] = {"fs": loaded.sampling, **workers}
    spectrum = tsboot.spectrum(loaded.series, rng=seed, **shared, **choices)
    whiteness = tsboot.whiteness_test(loaded.series, rng=spectrum.seed, **shared)
    verdict = f"Whiteness: {whiteness.verdict}, by {whiteness.method} at lags 1 to {len(whiteness.lags)}"
    emit(
        output,
        f"Read {loaded.description}\n\n{spectrum.summary(confidence_level)}\n\n{verdict}",
        spectrum.to_dict(confidence_level) | {"whiteness": whiteness.to_dict()},
        spectrum.to_frame(confidence_level),
        partial(spectrum.plot, confidence_level=confidence_level, unit=loaded.unit),
    )
