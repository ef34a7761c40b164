"""Any callable as a statistic."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..engine import Task
from ..errors import InputError, InputTypeError
from ..inputs import Data
from ..schemes.plan import Plan
from .base import Estimator


def takes(function: Callable[..., Any], parameter: str) -> bool:
    try:
        return parameter in inspect.signature(function).parameters
    except (TypeError, ValueError):
        return False


class FunctionEstimator(Estimator):
    python = True

    def __init__(self, data: Data, function: Callable[..., Any], vectorized: bool = False) -> None:
        self.data, self.function, self.vectorized = data, function, vectorized
        self.options = {"axis": 1} if vectorized and takes(function, "axis") else {}
        self.name = getattr(function, "__name__", "statistic").replace("<lambda>", "statistic")
        rows = data.values.copy()
        with np.errstate(all="ignore"):
            value = self._together(rows[None], data)[0] if vectorized else data.call(function, rows)
        estimate = self._numbers(value)
        self.estimate, self.shape = estimate.ravel().copy(), estimate.shape
        if hasattr(value, "_fields"):
            self.labels = tuple(value._fields) if estimate.ndim == 1 else None
        elif hasattr(value, "axes") and hasattr(value, "index"):
            rest = [f", {column}" for column in getattr(value, "columns", [])] or [""]
            self.labels = tuple(f"{row}{column}" for row in value.index for column in rest)

    def _numbers(self, value: Any) -> Array:
        try:
            array = np.asarray(value)
            if array.dtype.kind not in "biuf" or not array.size:
                raise TypeError
        except (TypeError, ValueError):
            raise InputTypeError(
                f"{self.name} returned {value!r:.80}. It must return a real number, or a tuple or "
                "array of them."
            ) from None
        return array.astype(float, copy=False)

    def _together(self, batch: Array, data: Data) -> Array:
        parts = zip(data.containers, data.split(batch), strict=True)
        values = self.function(*(container.wrap_batch(rows) for container, rows in parts), **self.options)
        values = self._numbers(np.stack(values, axis=-1) if isinstance(values, tuple) else values)
        if values.shape[:1] != (len(batch),):
            raise InputError(
                f"With vectorized=True, {self.name} got {len(batch)} resamples along axis 0 and returned "
                f"shape {values.shape}. Reduce over axis 1, which is time."
            )
        return values

    def evaluate(self, batch: Array, data: Data | None = None, first: int | None = None) -> Array:
        """``first`` is the number of the first replicate, for the note on an error."""
        data, values = data or self.data, list[Any]()
        with np.errstate(all="ignore"), _located(first, values, len(batch) if self.vectorized else 1):
            if self.vectorized:
                return self._together(batch, data).reshape(len(batch), -1)
            for rows in batch:
                values.append(data.call(self.function, rows))
        try:
            return np.array(values, dtype=float).reshape(len(batch), len(self.estimate))
        except (TypeError, ValueError):
            raise InputError(
                f"{self.name} returned shape {self.shape} for the data but something else for a resample. "
                "It must always return numbers of one shape; NaN marks an undefined value."
            ) from None

    def task(self, plan: Plan) -> Task:
        usual = self.series_task(plan)
        return Task(
            lambda i, j: self.evaluate(plan.series(i, j), first=i), usual.cost, usual.cells, python=True
        )

    @cached_property
    def depends_on_order(self) -> bool:
        """Shuffling the rows moves it by more than a sliver of what redrawing them does."""
        generator, change = np.random.default_rng(0), np.zeros((2, len(self.estimate)))
        for redraw in (0, 1) * 3:
            rows = np.arange(self.data.n)
            for part in self.data.parts:
                rows[part] = generator.choice(rows[part], len(rows[part]), replace=bool(redraw))
            try:
                change[redraw] = np.fmax(change[redraw], np.abs(self.on_rows(rows) - self.estimate))
            except Exception:  # the replicates will raise it again, with their number
                return False
        rounding = 1e-12 * np.abs(self.estimate) + 1e-14 * np.abs(self.estimate).max()
        return bool(np.any(change[0] > 1e-3 * change[1] + rounding))


@contextmanager
def _located(first: int | None, done: list[Any], count: int) -> Iterator[None]:
    """An error in the user's code goes on as itself, with a note of where it arose."""
    try:
        yield
    except Exception as error:
        if first is not None:
            number = first + len(done)
            error.add_note(f"Raised in replicate {number}" + f" to {number + count - 1}" * (count > 1) + ".")
        raise
