"""Many series a few at a time, so that they share each call and the work on them stays small."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

import numpy as np

from ..core import Array

Found = TypeVar("Found")

_CELLS = 1 << 17  # numbers in a tile, about; so many stay in the cache


def tiles(count: int, each: int) -> list[slice]:
    """Of ``count`` series, where the work on one takes about ``each`` numbers."""
    size = max(_CELLS // max(each, 1), 1)
    return [slice(first, first + size) for first in range(0, count, size)]


def centred_tiles(table: Array) -> Iterator[Array]:
    """The columns less their means, in tiles shaped (series, time)."""
    for tile in tiles(table.shape[1], len(table)):
        rows = np.array(table[:, tile].T, float, order="C")
        rows -= rows.sum(axis=1, keepdims=True) / len(table)
        yield rows


def alike(keys: Iterable[Hashable], each: int = 0) -> list[list[int]]:
    """The places of equal keys, in tiles."""
    groups: dict[Hashable, list[int]] = {}
    for place, key in enumerate(keys):
        groups.setdefault(key, []).append(place)
    return [group[tile] for group in groups.values() for tile in tiles(len(group), each)]


def in_batches(
    keys: Iterable[Hashable], function: Callable[[list[int]], Iterable[Found]], each: int = 0
) -> list[Found]:
    """What ``function`` gives for each key. It is called with the places that are `alike`, together."""
    found: dict[int, Found] = {}
    for batch in alike(keys, each):
        found.update(zip(batch, function(batch), strict=True))
    return [found[place] for place in range(len(found))]


def taken(rows: Array, places: list[int]) -> Array:
    """The rows at these rising places. If that is all of them, as of one long record, they are not copied."""
    return rows if len(places) == len(rows) else rows[places]
