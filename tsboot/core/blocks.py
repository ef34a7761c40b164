"""Drawing blocks, and what can be computed from the draws without building a series."""

from typing import NamedTuple

import numpy as np

from . import random
from .arrays import Array, Integers
from .jit import kernel

FEW = 256  # blocks in a resample
_LANES = 256  # replicates that go side by side
_BATCH = 32  # geometric lengths are drawn this many at a time


class Layout(NamedTuple):
    """Which blocks may be drawn. Blocks wrap around the end of the rows."""

    rows: int  # rows to draw from
    size: int  # rows in a resample
    length: float  # of each block, or their mean if geometric
    last: int  # the last row that can start a block
    step: int  # a block starts at a multiple of this
    geometric: bool
    seasonal: bool = False  # or else at a row that equals its place in the resample, modulo the step


@kernel
def workspace(layout: Layout) -> tuple[Integers, Integers]:
    """Room for `draw`. Block j copies from row ``starts[j]`` to ``edges[j]:edges[j + 1]``."""
    if layout.geometric:
        return np.empty(layout.size + _BATCH, np.uint32), np.empty(layout.size + _BATCH + 1, np.uint32)
    length = int(layout.length)
    count = (layout.size + length - 1) // length
    edges = np.empty(count + 1, np.uint32)
    for j in range(count + 1):
        edges[j] = min(j * length, layout.size)
    return np.empty(count, np.uint32), edges


@kernel
def _draw_edges(state: np.uint64, layout: Layout, lengths: Integers, edges: Integers) -> int:
    """Cut the resample into pieces of geometric length; return how many."""
    scale = 1.0 / np.log1p(-1.0 / layout.length)
    batch = min(int(layout.size / layout.length) // _BATCH * _BATCH + _BATCH, lengths.size)
    count = filled = 0
    edges[0] = 0
    while True:
        for j in range(batch):
            u = random.uniform(random.draw(state, count + j))
            lengths[j] = np.uint32(min(scale * random.log(u) + 1.0, float(layout.size)))
        for j in range(batch):
            filled += lengths[j]
            count += 1
            edges[np.uint64(count)] = min(filled, layout.size)
            if filled >= layout.size:
                return count
        batch = _BATCH


@kernel
def draw(state: np.uint64, layout: Layout, starts: Integers, edges: Integers) -> int:
    """Draw the blocks of one replicate into the workspace; return how many there are."""
    count = _draw_edges(~state, layout, starts, edges) if layout.geometric else starts.size
    step = layout.step
    if layout.seasonal and int(layout.length) % step:
        for j in range(count):
            phase = edges[j] % step
            choices = (layout.last - phase) // step + 1
            starts[j] = phase + step * int(random.index(random.draw(state, j), choices))
    else:
        random.fill_indices(state, layout.last // step + 1, starts[:count])
        if step > 1:
            for j in range(count):
                starts[j] *= step
    return count


@kernel
def series(seed: int, start: int, stop: int, layout: Layout, values: Array) -> Array:
    """The resampled rows, shaped (replicate, time, column)."""
    columns = values.shape[1]
    out = np.empty((stop - start, layout.size * columns))
    flat = values.reshape(values.size)
    starts, edges = workspace(layout)
    for i in range(stop - start):
        count = draw(random.key(seed, start + i), layout, starts, edges)
        row = out[i]
        if count == row.size:
            for j in range(count):
                row[j] = flat[starts[j]]
            continue
        for j in range(count):
            source = starts[j] * columns
            target = edges[j] * columns
            end = edges[j + 1] * columns
            while target < end:
                run = min(end - target, flat.size - source)
                for t in range(run):
                    row[np.uint64(target + t)] = flat[np.uint64(source + t)]
                source = 0
                target = target + run
    return out.reshape(stop - start, layout.size, columns)


@kernel
def prefix_sums(values: Array, centre: Array) -> Array:
    """Row t is the sum of ``values[:t] - centre``.

    With the mean as centre no digits go to an offset, and the sums return to 0 at the end, so a
    block that wraps around is still one difference.
    """
    rows, columns = values.shape
    out = np.empty((rows + 1, columns))
    for c in range(columns):
        out[0, c] = total = 0.0
        for t in range(rows):
            total += values[t, c] - centre[c]
            out[t + 1, c] = total
    return out


@kernel
def _end(first: int, length: int, rows: int) -> np.uint32:
    end = np.uint32(first + length)
    return np.uint32(end - rows) if end > np.uint32(rows) else end


@kernel
def sums(seed: int, start: int, stop: int, layout: Layout, prefix: Array) -> Array:
    """Column sums of each resample, in one step per block."""
    columns = prefix.shape[1]
    out = np.zeros((stop - start, columns))
    flat = prefix.reshape(prefix.size)
    starts, edges = workspace(layout)
    for i in range(stop - start):
        count = draw(random.key(seed, start + i), layout, starts, edges)
        if columns == 1:
            total = 0.0
            for j in range(count):
                total += flat[_end(starts[j], edges[j + 1] - edges[j], layout.rows)] - flat[starts[j]]
            out[i, 0] = total
            continue
        for j in range(count):
            first = starts[j]
            end = _end(starts[j], edges[j + 1] - edges[j], layout.rows)
            for c in range(columns):
                out[i, c] += prefix[end, c] - prefix[first, c]
    return out


@kernel
def block_sums(prefix: Array, length: int) -> Array:
    """For one column, the sum of the block that starts at each row."""
    out = np.empty(prefix.size - 1)
    for t in range(out.size):
        out[t] = prefix[_end(t, length, out.size)] - prefix[t]
    return out


@kernel
def tabled_sums(seed: int, start: int, stop: int, layout: Layout, prefix: Array, table: Array) -> Array:
    """`sums` for one column and a fixed length, in one look-up for each whole block."""
    out = np.empty((stop - start, 1))
    starts, edges = workspace(layout)
    last = starts.size - 1
    cut = edges[-1] - edges[-2]
    for i in range(stop - start):
        state = random.key(seed, start + i)
        if layout.step == 1:  # all that `draw` would do, without its overhead
            random.fill_indices(state, layout.last + 1, starts)
        else:
            draw(state, layout, starts, edges)
        total = prefix[_end(starts[last], cut, layout.rows)] - prefix[starts[last]]
        for j in range(last):
            total += table[starts[j]]
        out[i, 0] = total
    return out


@kernel
def few_tabled_sums(seed: int, start: int, stop: int, layout: Layout, whole: Array, cut: Array) -> Array:
    """`tabled_sums` for up to `FEW` blocks, from the sums of a whole block and of the last at each start.

    A loop over so few would be mostly overhead, so the inner one is over the replicates.
    """
    out = np.zeros((stop - start, 1))
    count = (layout.size + int(layout.length) - 1) // int(layout.length)
    states = np.empty(_LANES, np.uint64)
    lows, highs = np.empty(_LANES, np.uint32), np.empty(_LANES, np.uint32)
    for first in range(0, stop - start, _LANES):
        lanes = min(_LANES, stop - start - first)
        for i in range(lanes):
            states[i] = random.key(seed, start + first + i)
        for j in range(0, count, 2):
            one = cut if j == count - 1 else whole
            other = whole if j < count - 2 else cut
            weight = 1.0 if j < count - 1 else 0.0
            for i in range(lanes):  # apart from the look-ups, which are quicker one at a time
                lows[i], highs[i] = random.two_indices(random.draw(states[i], j // 2), whole.size)
            for i in range(lanes):
                out[np.uint64(first + i), 0] += one[lows[i]] + weight * other[highs[i]]
    return out


@kernel
def weighted_sums(seed: int, start: int, stop: int, layout: Layout, values: Array, weights: Array) -> Array:
    """Σ weights[t] · resample[t] for one column resampled row by row."""
    out = np.empty(stop - start)
    starts = np.empty(layout.size, np.uint32)
    for i in range(stop - start):
        random.fill_indices(random.key(seed, start + i), layout.rows, starts)
        total = 0.0
        for t in range(layout.size):
            total += weights[t] * values[starts[t]]
        out[i] = total
    return out


@kernel
def linear_variances(
    seed: int, start: int, stop: int, layout: Layout, prefix: Array, gradients: Array
) -> Array:
    """The variance of gradient · means that each resample's own blocks imply (Götze and Künsch, 1996).

    ``gradients`` is shaped (replicate, entry, column), and the result (replicate, entry).
    """
    out = np.empty(gradients.shape[:2])
    starts, edges = workspace(layout)
    parts = np.empty(starts.size)
    for i in range(stop - start):
        count = draw(random.key(seed, start + i), layout, starts, edges)
        for entry in range(gradients.shape[1]):
            total = 0.0
            for j in range(count):
                first = starts[j]
                end = _end(starts[j], edges[j + 1] - edges[j], layout.rows)
                part = 0.0
                for c in range(prefix.shape[1]):
                    part += gradients[i, entry, c] * (prefix[end, c] - prefix[first, c])
                parts[j] = part
                total += part
            mean = total / layout.size
            squares = 0.0
            for j in range(count):
                squares += (parts[j] - mean * (edges[j + 1] - edges[j])) ** 2
            out[i, entry] = squares / layout.size**2
    return out
