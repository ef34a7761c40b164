"""Time `tsboot.read_series` against `pandas.read_csv` on a long CSV file.

    python benchmarks/reading.py [--rows 10000000] [--layout seconds]

Times are process CPU seconds, the best of --repeats. `read_csv` runs on its defaults, so it leaves
dates as text, while `read_series` parses them and checks their spacing.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from tsboot import read_series

LAYOUTS = ("values", "seconds", "dates")
CHUNK = 1_000_000


def write(path: Path, rows: int, layout: str) -> None:
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        file.write("value\n" if layout == "values" else "time,value\n")
        for start in range(0, rows, CHUNK):
            ticks = np.arange(start, min(start + CHUNK, rows))
            cells = [map("{:.6f}".format, rng.normal(size=len(ticks)).tolist())]
            if layout == "seconds":
                cells.insert(0, map("{:.3f}".format, (ticks / 1000).tolist()))
            elif layout == "dates":
                cells.insert(
                    0, (np.datetime64("2020-01-01T00:00:00") + ticks.astype("m8[s]")).astype(str).tolist()
                )
            file.write("\n".join(map(",".join, zip(*cells, strict=True))) + "\n")


def cpu_seconds(read: Callable[[Path], object], path: Path) -> float:
    start = time.process_time()
    read(path)
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--layout", choices=LAYOUTS, action="append")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    print(f"{'layout':<10}{'read_csv':>10}{'read_series':>13}{'ratio':>7}")
    for layout in args.layout or LAYOUTS:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "long.csv")
            write(path, args.rows, layout)
            runs = [
                (cpu_seconds(pd.read_csv, path), cpu_seconds(read_series, path)) for _ in range(args.repeats)
            ]
        theirs, ours = np.min(runs, axis=0)
        print(f"{layout:<10}{theirs:>9.2f}s{ours:>12.2f}s{ours / theirs:>7.2f}")


if __name__ == "__main__":
    main()
