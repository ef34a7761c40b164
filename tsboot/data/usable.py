"""Which columns of a table can be analysed, and how to leave out the others: a grid's land, say."""

from typing import NamedTuple

import numpy as np

from ..core import Array, Booleans, Integers
from ..errors import InputError
from ..text import counted
from .containers import Container
from .inputs import LARGEST

_PIECE = 1 << 16  # values that are looked at together, which then stay near the processor


class Extent(NamedTuple):
    """Of the values that were observed in each column."""

    observed: Integers
    low: Array
    high: Array

    @classmethod
    def of(cls, columns: Array) -> "Extent":
        """A piece at a time, since they may be on disk."""
        n, width = columns.shape
        count, low, high = np.full(width, n), np.full(width, np.nan), np.full(width, np.nan)
        step = max(_PIECE // width, 1)
        for first in range(0, n, step):
            rows = np.ascontiguousarray(columns[first : first + step].T)
            least, most = rows.min(axis=1), rows.max(axis=1)
            if np.isnan(least).any():
                count -= np.isnan(rows).sum(axis=1)
                least, most = np.fmin.reduce(rows, axis=1), np.fmax.reduce(rows, axis=1)
            low, high = np.fmin(low, least), np.fmax(high, most)
        return cls(count, low, high)

    def unusable(self, minimum: int) -> Booleans:
        return (self.observed < minimum) | (self.low == self.high)

    def ordinary(self, least: int) -> Booleans:
        """Columns that have at least so many values, of which no check could complain."""
        size = np.maximum(np.abs(self.low), np.abs(self.high))
        return (self.observed >= least) & (self.low != self.high) & (size >= 1 / LARGEST) & (size <= LARGEST)


def check_usable(extent: Extent, minimum: int, container: Container, lazy: bool) -> None:
    """Counts the columns that are empty or constant, unless there is no other."""
    unusable = extent.unusable(minimum)
    if unusable.all() or not unusable.any():
        return
    first = int(unusable.argmax())
    short = extent.observed < minimum
    fault = (
        f"has too few points ({extent.observed[first]}, of {minimum} needed)"
        if short[first]
        else "is constant"
    )
    message = f"Column {container.names[first] if container.names else first!r} of x {fault}."
    if (count := int(unusable.sum())) > 1:
        kinds = {f"with fewer than {minimum} values": int(short.sum()), "constant": count - int(short.sum())}
        listed = " and ".join(f"{number:,} {kind}" for kind, number in kinds.items() if number)
        message += f" In all, {count:,} of {counted(len(short), 'column')} cannot be analysed: {listed}."
    raise InputError(
        f"{message} Leave {'them' if count > 1 else 'it'} out: {_remedy(container, minimum, lazy)}"
    )


def _remedy(container: Container, minimum: int, lazy: bool) -> str:
    """Code that leaves the usable columns in x, for the same call to be made again."""
    axis = container.axis
    if container.library == "pandas":
        keep = f"(x.count(axis={axis}) >= {minimum}) & (x.nunique(axis={axis}) > 1)"
        return f"x = x.loc[{keep}]" if axis else f"x = x.loc[:, {keep}]"
    if container.library == "polars":
        keep = f"len(v := c.drop_nulls().drop_nans()) >= {minimum} and v.n_unique() > 1"
        return f"x = x.select(c for c in x if {keep})"
    if container.library == "xarray":
        time, *others = container.dims
        cell = others[0] if len(others) == 1 else "_".join(map(str, others))
        steps = ["x = x.to_dataarray()"] * container.is_dataset
        steps += [f"x = x.stack({{{cell!r}: {others}}})"] * (len(others) > 1)
        steps += [f"keep = (x.count({time!r}) >= {minimum}) & (x.max({time!r}) > x.min({time!r}))"]
        return "; ".join([*steps, f"x = x.isel({{{cell!r}: keep.values}})"])
    if lazy:
        keep = (
            f"(((x == x).sum({axis}) >= {minimum}) & (np.nanmax(x, {axis}) > np.nanmin(x, {axis}))).compute()"
        )
        steps = [f"keep = {keep}"]
    else:
        steps = ["x = np.ma.masked_invalid(x)"]
        steps += [f"keep = (x.count({axis}) >= {minimum}) & (x.max({axis}) > x.min({axis})).filled(False)"]
    if not container.grid:
        return "; ".join([*steps, "x = x[keep]" if axis else "x = x[:, keep]"])
    table = f"np.moveaxis(x, {axis}, 0).reshape(x.shape[{axis}], -1)" if axis else "x.reshape(len(x), -1)"
    return "; ".join([*steps, f"x = {table}[:, keep.ravel()]"]) + "  # and pass axis=0" * bool(axis)
