"""``tsboot whiteness``."""

from typing import Any

import click

from ..errors import InputError
from .first_run import compiling_ahead
from .flags import choice_option, confidence_level_option, resamples_option, seed_option
from .output import Output, emit, output_options
from .source import Source, source_options
from .workers import worker_options


@click.command("whiteness")
@compiling_ahead
@source_options
@choice_option("--method", "The test", ["auto", "max_lag", "portmanteau", "cumulative_periodogram", "band"])
@click.option("--lags", type=int, metavar="L", help="Test lags 1 to L.  [default: 10·log10(n)]")
@click.option("--joint", is_flag=True, help="Test several columns as one.  [default columns: all]")
@click.option(
    "--fitted-parameters",
    default=0,
    metavar="K",
    help="AR and MA coefficients behind these residuals; with --joint, the order of the VAR.",
)
@confidence_level_option
@seed_option
@resamples_option(9999)
@worker_options
@output_options
def command(
    source: Source, seed: int | None, workers: dict[str, Any], output: Output, **choices: Any
) -> None:
    """Test whether a column of FILE is uncorrelated, even if its volatility changes.

    With --joint, test whether any of several columns is correlated with the past of any.
    """
    import tsboot

    loaded = source.load(every=choices["joint"])
    if len(loaded.frame.columns) > 1 and not choices["joint"]:
        names = ", ".join(loaded.frame.columns)
        raise InputError(
            f"This command takes one column, but got {names}. Give --column once, or add --joint."
        )
    shared: dict[str, Any] = {"fs": loaded.sampling, "nan_policy": "omit", **workers}
    result = tsboot.whiteness_test(loaded.table, rng=seed, **shared, **choices)
    emit(output, f"Read {loaded.description}\n\n{result}", result.to_dict(), result.to_frame(), result.plot)
