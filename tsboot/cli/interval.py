"""``tsboot interval``."""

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
from tsboot.cli.schemes import scheme_options
from tsboot.cli.source import Source, source_options
from tsboot.cli.workers import worker_options
from tsboot.errors import InputError


def _statistic(text: str) -> Any:
    """A name, or one of three names with numbers after a colon."""
    import tsboot

    name, _, numbers = text.lower().partition(":")
    kinds: dict[str, Any] = {
        "quantile": tsboot.Quantile,
        "autocorrelation": tsboot.Autocorrelation,
        "autocovariance": tsboot.Autocovariance,
    }
    if name not in kinds:
        return text.lower()
    try:
        values = [float(number) for number in (numbers or "1" * (name != "quantile")).split(",")]
    except ValueError:
        raise InputError(
            f"--statistic {text} needs numbers, as in quantile:0.9 or autocorrelation:1,2,3."
        ) from None
    return kinds[name](values if len(values) > 1 else values[0])


@click.command("interval")
@source_options
@click.option(
    "--statistic",
    default="mean",
    show_default=True,
    metavar="S",
    help="Or variance, std, median, correlation, sharpe, quantile:Q, autocorrelation:LAGS, "
    "autocovariance:LAGS.",
)
@click.option(
    "--method",
    default="auto",
    show_default=True,
    help="Or percentile, basic, normal, bc, bca, studentized, symmetric, calibrated.",
)
@scheme_options
@seed_option
@resamples_option(9999)
@confidence_level_option
@worker_options
@output_options
def command(
    source: Source,
    statistic: str,
    method: str,
    seed: int | None,
    confidence_level: float,
    workers: dict[str, Any],
    output: Output,
    **choices: Any,
) -> None:
    """Give a bootstrap confidence interval for a statistic of FILE. Repeat --column for several columns."""
    import tsboot

    chosen, loaded = _statistic(statistic), source.load()
    result = tsboot.bootstrap(loaded.frame.squeeze("columns"), chosen, rng=seed, **workers, **choices)
    result.confidence_interval(confidence_level, method=method)  # for its warnings
    emit(
        output,
        f"Read {loaded.description}\n\n{result.summary(confidence_level, method=method)}",
        result.to_dict(confidence_level, method=method),
        result.to_frame(confidence_level, method=method),
        lambda: result.plot(confidence_level=confidence_level, method=method),
    )
