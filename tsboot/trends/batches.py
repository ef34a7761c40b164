"""Doing at once what is alike."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from ..data.tiles import alike

Found = TypeVar("Found")


def in_batches(keys: Iterable[Hashable], function: Callable[[list[int]], Sequence[Found]]) -> list[Found]:
    """What ``function`` gives for each key. It is called with the places of the same key, together."""
    found: dict[int, Found] = {}
    for batch in alike(keys):
        found.update(zip(batch, function(batch), strict=True))
    return [found[place] for place in range(len(found))]
