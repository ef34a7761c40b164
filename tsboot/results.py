"""What all results share: they cannot be changed, they pickle, and they print as a short table."""

import inspect
import pickle
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, NewType, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import NDArray

from . import notebook
from .data import documented
from .errors import held_warnings
from .text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
else:  # stand-ins for annotations, since both libraries are slow to import
    Axes = NewType("Axes", object)
    DataFrame = NewType("DataFrame", object)

_SHOWN_ROWS = 24

Framed = tuple[dict[str, Any], Any, str]  # the arguments of `frame`


Bound = TypeVar("Bound")


class _Bounds(NamedTuple, Generic[Bound]):
    low: Bound
    high: Bound


class Interval(_Bounds[Bound]):
    """A confidence or prediction interval, or a band. It unpacks as ``low, high``.

    Attributes
    ----------
    low, high
        The bounds: numbers, or arrays in the shape of the estimate.
    method
        The construction that was used, after any automatic choice.
    confidence_level
        The probability with which the bounds hold.
    """

    method: str
    confidence_level: float

    @classmethod
    def of(cls, low: Bound, high: Bound, method: str, confidence_level: float) -> "Interval[Bound]":
        interval = cls(low, high)
        vars(interval).update(method=method, confidence_level=confidence_level)
        return interval

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("An Interval cannot be changed.")

    def __repr__(self) -> str:
        return f"Interval(low={self.low!s}, high={self.high!s}, method={vars(self).get('method')!r})"


class Bounded(NamedTuple):
    """A number and its confidence interval. It unpacks as ``estimate, low, high``.

    Attributes
    ----------
    estimate
        The number.
    low, high
        Its bounds.
    """

    estimate: float
    low: float
    high: float


@dataclass_transform()
class Result(ABC):
    """Base of the results. Each is a frozen dataclass, and its methods describe the shared options."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        dataclass(cls, frozen=True, eq=False, repr=False)  # type: ignore[call-overload]
        for name, member in vars(cls).items():
            if inspect.isfunction(member) and not name.startswith("_"):
                documented(member)

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        """By cloudpickle, since a result may hold the user's lambda."""
        import cloudpickle

        return _restore, (type(self), cloudpickle.dumps(vars(self)))

    def _release(self) -> None:  # noqa: B027 (most have nothing to let go)
        """Let go of what can be computed again, so that many results fit in memory."""

    @abstractmethod
    def __repr__(self) -> str: ...

    def _repr_html_(self) -> str:
        return notebook.html(self.__repr__)

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The result as plain Python values."""

    @abstractmethod
    def to_frame(self) -> DataFrame:
        """The result as a pandas table."""

    @abstractmethod
    def plot(self, ax: "Axes | None" = None) -> "Axes | NDArray[np.object_]":
        """Draw the result on ``ax``, or on a new figure, and return the axes."""


class Bounding(Result):
    """A result with bounds, all of whose reports take the level."""

    @abstractmethod
    def summary(self, confidence_level: float = 0.95) -> str:
        """The report that printing shows, at any level."""

    def __repr__(self) -> str:
        """Printing must not raise, even where warnings are errors, so it shows any warnings instead."""
        with held_warnings() as warnings:
            return "\n".join([self.summary(), *dict.fromkeys(warnings)])


def _restore(kind: type[Result], state: bytes) -> Result:
    result = object.__new__(kind)
    vars(result).update(pickle.loads(state))
    Result.__post_init__(result)
    return result


def plain(**values: Any) -> dict[str, Any]:
    """NumPy values as Python numbers and lists."""
    return {key: v.tolist() if isinstance(v, np.ndarray | np.generic) else v for key, v in values.items()}


def frame(columns: dict[str, Any], index: Any = None, name: str | None = None) -> DataFrame:
    """``name`` is that of the index."""
    import pandas as pd

    return pd.DataFrame(columns, index=index if name is None else pd.Index(index, name=name))


def stacked(parts: dict[Any, Framed], name: str) -> DataFrame:
    """Their frames one after another, under an index level of that name. None is built by itself."""
    import pandas as pd

    tables, indexes, (inner, *_) = zip(*parts.values(), strict=True)
    sizes = [len(index) for index in indexes]
    columns = {key: [table[key] for table in tables] for key in tables[0]}
    joined = {key: np.concatenate(v) if np.ndim(v[0]) else np.repeat(v, sizes) for key, v in columns.items()}
    codes, labels = pd.factorize(np.concatenate(indexes), sort=True)
    keys = pd.Index(list(parts), tupleize_cols=False)  # a grid's are tuples, and still one level
    index = pd.MultiIndex([keys, labels], [np.repeat(range(len(parts)), sizes), codes], names=[name, inner])
    return frame(joined, index)


def ends(rows: list[Any]) -> list[Any]:
    """Enough of them for `table` to show the same."""
    return rows[:_SHOWN_ROWS] + rows[_SHOWN_ROWS:][-_SHOWN_ROWS:]


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Aligned text. The first column holds names, and a long table loses its middle."""
    cells = [
        [f"{cell:.4g}" if isinstance(cell, float) else printable(str(cell)) for cell in row] for row in rows
    ]
    if len(cells) > _SHOWN_ROWS:
        cells[_SHOWN_ROWS // 2 : -_SHOWN_ROWS // 2 + 1] = [["..."] * len(header)]
    cells.insert(0, list(header))
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    text = "\n".join("  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in cells)
    notebook.note_table(text, cells)
    return text


def settings(**choices: Any) -> str:
    """The last line of a report. A choice of None does not apply."""
    return "Settings: " + ", ".join(f"{key}={value}" for key, value in choices.items() if value is not None)


def resolved_digits(values: Sequence[float], error: float) -> list[str]:
    """Numbers with enough digits to show differences the size of ``error``."""
    largest = max((abs(value) for value in values if np.isfinite(value)), default=0.0)
    extra = int(np.log10(largest / error)) if 0 < error < largest else 0
    return [f"{value:.{min(max(4, 3 + extra), 15)}g}" for value in values]
