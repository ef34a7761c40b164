"""The seasons and other strict cycles that are fitted together with the line.

A part of a cycle tilts a line, and a cycle that is left in the residuals is taken for noise.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..core import Array, Integers
from ..data.ranks import medians
from ..data.tiles import in_batches
from ..lines import line_search
from ..lines.sinusoids import Sinusoids
from ..spectral.density.filters import bic_rule
from ..spectral.features.removal import separated
from . import harmonics
from .design import Design, columns, sinusoids

# Judgements. The study `trends` measures the coverage and the widths that result.
_HARMONICS = 12  # of a period, at most; they give any pattern of months or of hours
_STEPS_A_CYCLE = 4  # each takes two numbers to describe, which leaves half of the times for the noise
_FALSE_SEASON = 0.004  # about the chance that a period of the calendar is fitted to a series that lacks it
_FALSE_HARMONIC = 0.05  # and each further harmonic of a period that is fitted
_FEWEST_PERIODS = 1.25  # in the record; a season must be seen to repeat, or it cannot be told from the trend
_SHORTEST_SEARCH = 24  # steps; a search of fewer finds nothing
_MOST_FOUND = 20  # the strongest cycles of a search
_BESIDE = 0.05  # cycles in the record; so close, two sinusoids are one whose phase and amplitude drift
_CELLS_A_TIME = 2  # the grid of a search is at least half as fine as the times
_ON_GRID = 0.01  # of a step; times that stray further call for Newton steps on the frequencies
_NEWTON_STEPS = 3
# A search across gaps is dear. Where at most this share is missing, a line must first show with them bridged.
_MOST_BRIDGED = 0.1


@dataclass(frozen=True, eq=False)
class Cycles:
    """Series with the same cycles share one of these."""

    periods: tuple[float, ...]
    frequencies: Array  # of those and of their harmonics


def cycles(
    times: Array, values: Array, named: Sequence[float] | None, seasons: Sequence[float]
) -> list[Cycles]:
    """Of each row: the ``named`` periods. If None, the ``seasons`` that show, and any that a search finds."""
    found = [Cycles((), np.empty(0))] * len(values)
    span = times[-1] - times[0]
    step = _usual_step(times)

    def with_period(period: float, rows: list[int]) -> list[Cycles]:
        return _with_period(found[rows[0]], times, values[rows], period, step, certain=named is not None)

    for period in seasons if named is None else named:
        if named is not None or (span >= _FEWEST_PERIODS * period and _is_visible(1 / period, step)):
            found = in_batches(found, partial(with_period, period))
    if named is not None:
        return found
    residuals = in_batches(
        found, lambda rows: list(Design.at(times, found[rows[0]].frequencies).residuals(values[rows]))
    )
    for i, lines in _search(times, np.array(residuals), values.std(axis=1), step).items():
        found[i] = _with_lines(found[i], times, values[i], lines, step)
    return found


def _with_lines(found: Cycles, times: Array, values: Array, lines: Array, step: float) -> Cycles:
    """With the frequencies that a search of one series gave, and their harmonics."""
    span = times[-1] - times[0]
    places = _places(times, step)[0]
    if np.abs(places - np.rint(places)).max() > _ON_GRID:
        for _ in range(_NEWTON_STEPS):
            lines = _refined(times, values, found.frequencies, lines)
    for frequency in lines:
        if _is_new(np.array([frequency]), found, span)[0]:
            others = Cycles(found.periods, np.append(found.frequencies, lines[lines != frequency]))
            [added] = _with_period(others, times, values[None], 1 / frequency, step, certain=True)
            fresh = added.frequencies[len(others.frequencies) :]
            periods = found.periods if _is_harmonic(frequency, lines, found, span) else added.periods
            found = Cycles(periods, np.append(found.frequencies, fresh))
    # A frequency that was sought has an error, which a second sinusoid close beside it takes up.
    room = most_cycles(times) - len(found.frequencies)
    return Cycles(found.periods, np.append(found.frequencies, lines[: max(room, 0)] + _BESIDE / span))


def most_cycles(times: Array) -> int:
    return int(np.count_nonzero(np.diff(times))) // _STEPS_A_CYCLE


def _usual_step(times: Array) -> float:
    steps = np.diff(times)
    return float(medians(steps[steps > 0]))


def _is_visible(frequencies: Array | float, step: float) -> np.ndarray:
    return np.asarray(frequencies * step <= 0.5 + _ON_GRID)


def _is_new(frequencies: Array, found: Cycles, span: float) -> np.ndarray:
    """Which are over half a cycle in the record from all that are fitted."""
    return np.all(np.abs(frequencies[:, None] - found.frequencies) * span > 0.5, axis=1)


def _is_harmonic(frequency: float, lines: Array, found: Cycles, span: float) -> bool:
    bases = np.append(lines, found.frequencies)
    multiples = np.maximum(np.rint(frequency / bases), 2)
    return bool(np.any(np.abs(frequency - multiples * bases) * span < 0.5))


def _with_period(
    found: Cycles, times: Array, values: Array, period: float, step: float, certain: bool
) -> list[Cycles]:
    """With the harmonics that each row shows. Unless the period is ``certain``, it needs strong evidence."""
    span = times[-1] - times[0]
    trial = np.arange(1, _HARMONICS + 1) / period
    visible = _is_visible(trial, step)
    visible[0] |= certain
    room = most_cycles(times) - len(found.frequencies)
    trial = trial[visible & _is_new(trial, found, span)][: max(room, certain)]
    if not len(trial):
        return [found] * len(values)
    known = Design.at(times, found.frequencies)
    pvalues, joint = harmonics.pvalues(Design.at(times, np.append(found.frequencies, trial)), known, values)
    if not certain and (weak := joint > _FALSE_SEASON / 2).any():
        # A plain sinusoid shows better alone, above all in a short record.
        first = Design.at(times, np.append(found.frequencies, trial[0]))
        joint[weak] = harmonics.pvalues(first, known, values[weak])[1]
    shown = pvalues < _FALSE_HARMONIC
    shown[:, 0] = True
    shown[joint > (np.inf if certain else _FALSE_SEASON / 2)] = False

    def of_rows(rows: list[int]) -> list[Cycles]:
        added = trial[shown[rows[0]]]
        return [
            Cycles((*found.periods, period), np.append(found.frequencies, added)) if len(added) else found
        ] * len(rows)

    return in_batches(map(bytes, shown), of_rows)


def _places(times: Array, step: float) -> tuple[Array, float]:
    """Of the times on the grid of a search, and the step of that grid."""
    step = max(step, (times[-1] - times[0]) / (_CELLS_A_TIME * len(times)))
    return (times - times[0]) / step, step


def _search(times: Array, residuals: Array, spreads: Array, step: float) -> dict[int, Array]:
    """The frequencies of the spectral lines, strongest first, for the rows that have any."""
    places, step = _places(times, step)
    cells = np.rint(places).astype(np.int64)
    first = np.flatnonzero(np.diff(cells, prepend=-1))
    if len(first) < _SHORTEST_SEARCH:
        return {}
    if len(first) < len(times):
        residuals = np.add.reduceat(residuals, first, axis=1) / np.diff(first, append=len(times))
    residuals = residuals - residuals.mean(axis=1, keepdims=True)
    units = np.sqrt(np.vecdot(residuals, residuals) / len(first))
    rows = np.flatnonzero(units > harmonics.ROUNDING * spreads)
    found = _lines(residuals[rows] / units[rows, None], cells[first])
    return {
        i: lines.frequencies[np.argsort(-np.abs(lines.amplitudes))[:_MOST_FOUND]] / step
        for i, lines in zip(rows.tolist(), found, strict=True)
        if len(lines)
    }


def _lines(rows: Array, cells: Integers) -> list[Sinusoids]:
    """Of standardised rows, which are observed in these cells of an even grid."""
    if cells[-1] < len(cells):
        return [lines for lines, _ in line_search.search_each(rows)]
    spaced = np.full((len(rows), cells[-1] + 1), np.nan)
    spaced[:, cells] = rows
    likely = [True] * len(rows)
    if len(cells) >= (1 - _MOST_BRIDGED) * spaced.shape[1]:
        likely = [bool(first.suspects()) for first in line_search.first_rounds(_bridged(spaced, cells))]
    return [
        separated(series, None, bic_rule, "linear").lines if sought else Sinusoids.none()
        for series, sought in zip(spaced, likely, strict=True)
    ]


def _bridged(spaced: Array, cells: Integers) -> Array:
    """With each gap filled by what an AR(1) expects there, from the observed cells on either side."""
    filled = np.nan_to_num(spaced)
    a = np.vecdot(filled[:, 1:], filled[:, :-1]) / np.vecdot(filled, filled)
    gaps = np.setdiff1d(np.arange(cells[-1]), cells, assume_unique=True)
    after = np.searchsorted(cells, gaps)
    left, right = cells[after - 1], cells[after]
    u, v = a[:, None] ** (gaps - left), a[:, None] ** (right - gaps)
    filled[:, gaps] = (u * (1 - v**2) * filled[:, left] + v * (1 - u**2) * filled[:, right]) / (
        1 - (u * v) ** 2
    )
    return filled


def _refined(times: Array, values: Array, known: Array, frequencies: Array) -> Array:
    """By a step of Gauss and Newton, of at most a quarter of a cycle in the record."""
    count = len(frequencies)
    regressors = columns(times, np.append(known, frequencies))
    amplitudes = Design.of(times, regressors).coefficients(values)[-2 * count :].view(complex)
    turned = sinusoids(times, frequencies).view(complex) * np.exp(-1j * np.angle(amplitudes))
    slopes = -regressors[:, 1:2] * turned.imag
    phases = Design.of(times, np.hstack([regressors, slopes])).coefficients(values)[-count:] / np.abs(
        amplitudes
    )
    return frequencies + np.clip(phases / (2 * np.pi), -0.25, 0.25) / (times[-1] - times[0])
