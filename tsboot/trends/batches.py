"""Doing at once what is alike."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

Found = TypeVar("Found")


def in_batches(keys: Iterable[Hashable], function: Callable[[list[int]], Sequence[Found]]) -> list[Found]:
    """What ``function`` gives for each key. It is called once with all the places of the same key."""
    places: dict[Hashable, list[int]] = {}
    for place, key in enumerate(keys):
        places.setdefault(key, []).append(place)
    found: dict[int, Found] = {}
    for batch in places.values():
        found.update(zip(batch, function(batch), strict=True))
    return [found[place] for place in range(len(found))]
