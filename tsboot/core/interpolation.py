"""Straight lines between a few nodes, at very many places."""

import numpy as np

from .arrays import Array
from .jit import kernel

_MANY = 2048  # places; with fewer, the kernel would not repay its compilation


def interpolate(places: Array, nodes: Array, values: Array) -> Array:
    """`numpy.interp`, for finite values. It is over twice as quick if the places are in order."""
    if places.size < _MANY:
        return np.interp(places, nodes.ravel(), values.ravel())
    out = np.empty(places.shape)
    _fill(places.ravel(), nodes.ravel(), values.ravel(), out.ravel())
    return out


@kernel
def _fill(places: Array, nodes: Array, values: Array, out: Array) -> None:
    """The nodes around a place are found by bisection, and serve until a place lies outside them."""
    last = nodes.size - 1
    t = above = 0
    while t < places.size:
        below = min(above, last)  # rising places lie between the next two nodes, as a rule
        above = below + 1
        if not (below < last and nodes[below] <= places[t] < nodes[above]):
            below = -1
            above = last + 1
        while above - below > 1:
            middle = (below + above) >> 1
            if nodes[middle] <= places[t]:
                below = middle
            else:
                above = middle
        low = nodes[below] if below >= 0 else -np.inf
        high = nodes[above] if above <= last else np.inf
        origin = nodes[max(below, 0)]
        value = values[max(below, 0)]
        slope = (values[min(above, last)] - value) / (high - low)
        while True:
            out[np.uint64(t)] = value + slope * (places[np.uint64(t)] - origin)
            t += 1
            if t == places.size or not low <= places[np.uint64(t)] < high:
                break
