"""``tsboot interval``."""

from typing import Any

import click

from ..errors import InputError
from .first_run import compiling_ahead
from .flags import (
    confidence_level_option,
    interval_method_option,
    memory_option,
    resamples_option,
    seed_option,
)
from .output import Output, emit_estimate, output_options
from .schemes import SURROGATES, scheme_options
from .source import Source, source_options
from .workers import worker_options

STATISTICS = ("mean", "variance", "std", "median", "correlation", "sharpe")
_LISTED = ", ".join([*STATISTICS, "quantile:Q", "autocorrelation:LAGS", "autocovariance:LAGS"])


def _statistic(text: str) -> Any:
    """A name, or one of three names with numbers after a colon."""
    import tsboot

    name, _, numbers = text.lower().partition(":")
    kinds: dict[str, Any] = {
        "quantile": tsboot.Quantile,
        "autocorrelation": tsboot.Autocorrelation,
        "autocovariance": tsboot.Autocovariance,
    }
    if text.lower() in STATISTICS:
        return text.lower()
    if name not in kinds:
        raise InputError(f"--statistic {text} is not known. Choose from {_LISTED}.")
    try:
        values = [float(number) for number in (numbers or "1" * (name != "quantile")).split(",")]
    except ValueError:
        raise InputError(
            f"--statistic {text} needs numbers, as in quantile:0.9 or autocorrelation:1,2,3."
        ) from None
    return kinds[name](values if len(values) > 1 else values[0])


@click.command("interval")
@compiling_ahead
@source_options
@click.option("--statistic", default="mean", metavar="S", help=f"One of {_LISTED}.  [default: mean]")
@interval_method_option
@scheme_options(without=SURROGATES)
@memory_option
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

    chosen = _statistic(statistic)
    loaded = source.load()
    result = tsboot.bootstrap(
        loaded.table.squeeze("columns"), chosen, rng=seed, nan_policy="omit", **workers, **choices
    )
    emit_estimate(output, loaded.description, result, confidence_level, method)
