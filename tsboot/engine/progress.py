"""A bar on the terminal for a long job."""

import math
import sys
import time
from typing import Any, Self

_PATIENCE = 2.0  # seconds before a progress bar appears by itself


class Progress:
    """Shown when asked for, or when a terminal has waited."""

    def __init__(self, count: int, unit: str, wanted: bool | None) -> None:
        self.count = count
        self.unit = unit
        self.done = 0
        self.bar: Any = None
        watched = wanted is None and sys.stderr is not None and sys.stderr.isatty()
        self.show_at = 0.0 if wanted else time.monotonic() + _PATIENCE if watched else math.inf

    def advance(self, count: int) -> None:
        self.done += count
        if self.bar is not None:
            self.bar.update(count)
        elif time.monotonic() >= self.show_at:
            from tqdm import tqdm

            self.bar = tqdm(total=self.count, initial=self.done, unit=f" {self.unit}", leave=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.show_at = math.inf
        if self.bar is not None:
            self.bar.close()
