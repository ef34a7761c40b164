"""The options that say how to resample and where results go, and the printing and writing.

A command is put together like this::

    @click.command("interval")
    @source_options                # -> source
    @seed_option                   # -> seed, None unless given
    @resamples_option(9999)        # -> n_resamples
    @confidence_level_option       # -> confidence_level
    @output_options                # -> output; the destinations are checked before the body runs
    def command(source, seed, n_resamples, confidence_level, output):
        ...
        emit(output, str(result), result.to_dict(), result.to_frame(), result.plot)
"""

from __future__ import annotations

import functools
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from tsboot.errors import InputError
from tsboot.text import printable_lines

if TYPE_CHECKING:
    import pandas as pd

Command = Callable[..., Any]
PLOT_FORMATS = (".png", ".svg", ".pdf")
PLOT_DPI = 200


@dataclass(frozen=True)
class Output:
    """Where the results go. A `csv` of "-" is standard output."""

    json: bool = False
    csv: Path | None = None
    plot: Path | None = None


def _check_level(ctx: click.Context, param: click.Parameter, level: float) -> float:
    if not 0 < level < 1:
        raise click.BadParameter(f"{level:g} is not between 0 and 1. For 95%, write 0.95.")
    return level


seed_option = click.option(
    "--seed", type=click.IntRange(min=0), metavar="N", help="Repeat a run exactly. Each run reports its seed."
)
confidence_level_option = click.option(
    "--confidence-level", default=0.95, show_default=True, callback=_check_level, help="Between 0 and 1."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of the report.")


def resamples_option(default: int) -> Callable[[Command], Command]:
    return click.option(
        "--resamples",
        "n_resamples",
        type=click.IntRange(min=1),
        default=default,
        show_default=True,
        metavar="N",
        help="Number of resamples.",
    )


def output_options(command: Command) -> Command:
    """Add --json, --output and --plot, and hand the command one checked `output`."""
    path = click.Path(path_type=Path, readable=False)

    @json_option
    @click.option("--output", "csv", type=path, metavar="CSV", help="Write the table; - is standard output.")
    @click.option("--plot", type=path, metavar="PNG", help="Draw a figure: .png, .svg or .pdf.")
    @functools.wraps(command)
    def with_output(*, as_json: bool, csv: Path | None, plot: Path | None, **others: Any) -> Any:
        output = Output(as_json, csv, plot)
        _check(output, click.get_current_context().params.get("file"))
        return command(output=output, **others)

    return with_output


def _check(output: Output, file: str | None) -> None:
    from tsboot.files.writing import check_destination

    taken = {} if file is None else {"the input": Path("/dev/stdin" if file == "-" else file)}
    if output.csv == Path("-"):
        if output.json:
            raise InputError("--json and --output - both want standard output. Give --output a file name.")
    elif output.csv:
        check_destination(output.csv, "--output", taken)
        taken["the --output table"] = output.csv
    if output.plot:
        if output.plot.suffix.lower() not in PLOT_FORMATS:
            raise InputError(f"--plot {output.plot}: the name must end in one of {', '.join(PLOT_FORMATS)}.")
        check_destination(output.plot, "--plot", taken)


def emit(
    output: Output,
    report: str,
    data: Mapping[str, Any],
    frame: pd.DataFrame | None = None,
    draw: Callable[[], Any] | None = None,
) -> None:
    """Write the files that were asked for, all or none, then print the report or `data` as JSON.

    `data` may hold NumPy values; NaN and the infinities become null. The index of `frame` is
    written unless it is unnamed integers. `draw()` is called only for --plot, and returns a
    matplotlib Axes or an array of them.
    """
    from tsboot.files.writing import Writer, jsonable, write_csv, write_files

    table_to_stdout = output.csv == Path("-")
    writers: dict[Path, Writer] = {}
    if output.csv and frame is not None and not table_to_stdout:
        writers[output.csv] = functools.partial(write_csv, frame)
    if output.plot and draw is not None:
        writers[output.plot] = functools.partial(_write_plot, draw, output.plot.suffix[1:].lower())
    write_files(writers)

    if table_to_stdout and frame is not None:
        with click.open_file("-", "wb") as stream:
            write_csv(frame, stream)  # type: ignore[arg-type]
            stream.flush()
    elif output.json:
        click.echo(json.dumps(jsonable(data), allow_nan=False))
    else:
        click.echo(printable_lines(report))


def _write_plot(draw: Callable[[], Any], file_format: str, stream: BinaryIO) -> None:
    import matplotlib
    import numpy as np

    matplotlib.use("Agg")
    import matplotlib.pyplot as plt

    figure = np.ravel(draw())[0].figure
    try:
        figure.savefig(stream, format=file_format, dpi=PLOT_DPI, bbox_inches="tight")
    finally:
        plt.close(figure)
