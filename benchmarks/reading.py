"""Time `tsboot.read_series` against `pandas.read_csv` on a long CSV file.

Times are process CPU seconds, the best of three. `read_csv` runs on its defaults, so it leaves dates and
grouped digits as text, while `read_series` parses them and checks their spacing.
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import click
import numpy as np
import pandas as pd
from study import publish, table

from tsboot import read_series

CHUNK = 1_000_000


def stamps(ticks: np.ndarray) -> list[str]:
    """From a 13th, so that the order of day and month is plain in a file of any length."""
    return (np.datetime64("2020-01-13T00:00:00") + ticks.astype("m8[s]")).astype(str).tolist()


def day_first(ticks: np.ndarray) -> list[str]:
    return [f"{s[8:10]}/{s[5:7]}/{s[:4]} {s[11:]}" for s in stamps(ticks)]


def month_first(ticks: np.ndarray) -> list[str]:
    return [f"{int(s[5:7])}/{int(s[8:10])}/{s[:4]} {int(s[11:13])}:{s[14:16]}" for s in stamps(60 * ticks)]


#: How the times are written, if there are any, and how a value is.
LAYOUTS: dict[str, tuple[Callable[[np.ndarray], list[str]] | None, str]] = {
    "values alone": (None, "{:.2f}"),
    "seconds and values": (lambda ticks: [f"{t:.3f}" for t in (ticks / 1000).tolist()], "{:.2f}"),
    "ISO dates and values": (stamps, "{:.2f}"),
    "day-first dates and values": (day_first, "{:.2f}"),
    'dates such as "1/13/2020 9:05" and values': (month_first, "{:.2f}"),
    'values such as "12,345.67"': (None, '"{:,.2f}"'),
    "day-first dates and such values": (day_first, '"{:,.2f}"'),
}


def write(path: Path, rows: int, layout: str) -> None:
    rng, (times, value) = np.random.default_rng(0), LAYOUTS[layout]
    with path.open("w") as file:
        file.write("time,value\n" if times else "value\n")
        for start in range(0, rows, CHUNK):
            ticks = np.arange(start, min(start + CHUNK, rows))
            cells = list(map(value.format, rng.normal(0, 1e4, len(ticks)).tolist()))
            lines = map(",".join, zip(times(ticks), cells, strict=True)) if times else cells
            file.write("\n".join(lines) + "\n")


def cpu_seconds(read: Callable[[Path], object], path: Path) -> float:
    start = time.process_time()
    read(path)
    return time.process_time() - start


def row(layout: str, rows: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "long.csv"), rows, layout)
        runs = [(cpu_seconds(pd.read_csv, path), cpu_seconds(read_series, path)) for _ in range(3)]
    theirs, ours = np.min(runs, axis=0)
    return [layout, f"{ours:.2f} s", f"{ours / theirs:.2f}×"]


@click.command(help=__doc__)
@click.option("--rows", default=10_000_000)
@click.option("--write", "to_docs", is_flag=True, help="Replace the table in docs/performance.md.")
def main(rows: int, to_docs: bool) -> None:
    text = table(
        [f"{rows:,} rows", "`read_series`", "Over `pandas.read_csv`"], [row(k, rows) for k in LAYOUTS]
    )
    click.echo(text)
    if to_docs:
        publish("performance.md", "reading", text)


if __name__ == "__main__":
    main()
