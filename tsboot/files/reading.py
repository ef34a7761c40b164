"""Read a file."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from tsboot.files.options import ReadOptions


@dataclass(frozen=True)
class Reading:
    frame: pd.DataFrame
    units: list[str | None]
    notes: list[str]


def read(path: str, columns: Sequence[str | int], options: ReadOptions) -> Reading:
    frame = pd.read_csv(path, index_col=0).astype(float)
    frame = frame[list(columns)] if columns else frame
    return Reading(frame, [None] * frame.shape[1], [])
