"""``tsboot regress``."""

from functools import partial
from typing import Any

import click

from tsboot.cli.output import (
    Output,
    confidence_level_option,
    emit,
    output_options,
    seed_option,
)
from tsboot.cli.source import Source, source_options
from tsboot.cli.workers import worker_options
from tsboot.errors import InputError


@click.command("regress")
@source_options
@click.option("--lags", type=click.IntRange(min=0), default=0, metavar="N", help="Add lags of the response.")
@click.option("--trend", is_flag=True, help="Add the row number as a regressor.")
@click.option("--intercept/--no-intercept", default=True, help="Fit a constant.  [default: yes]")
@click.option(
    "--model", type=click.Choice(["linear", "poisson", "logistic"]), default="linear", show_default=True
)
@seed_option
@click.option(
    "--resamples",
    "n_resamples",
    type=click.IntRange(min=1),
    metavar="N",
    help="Number of resamples.  [default: 9999, or 999 if the model is not linear]",
)
@confidence_level_option
@worker_options
@output_options
def command(
    source: Source,
    lags: int,
    trend: bool,
    intercept: bool,
    model: str,
    seed: int | None,
    n_resamples: int | None,
    confidence_level: float,
    workers: dict[str, Any],
    output: Output,
) -> None:
    """Regress the first --column of FILE on the others.

    The intervals allow for autocorrelation and changing variance.

    \b
    tsboot regress macro.csv -c consumption -c income --transform log-diff
    """
    from tsboot.models.regression import regress

    loaded = source.load()
    y, x = loaded.frame.iloc[:, 0], loaded.frame.iloc[:, 1:].copy()
    if trend:
        x.insert(x.shape[1], "trend", range(len(x)), allow_duplicates=True)
    if not (x.shape[1] or lags):
        raise InputError(f"{y.name} has no regressor. Give --column again for each, or --lags or --trend.")
    result = regress(
        y,
        x if x.shape[1] else None,
        intercept=intercept,
        lags=lags,
        model=model,
        n_resamples=n_resamples,
        rng=seed,
        **workers,
    )
    result.confidence_interval(confidence_level)  # warns if the resamples are too few for the level
    report = f"Read {loaded.description}\n\n{result.summary(confidence_level)}"
    table = result.to_frame(confidence_level).rename_axis("coefficient")
    draw = partial(result.plot, confidence_level=confidence_level)
    emit(output, report, result.to_dict(confidence_level), table, draw)
