"""Tail areas and quantiles of mixtures of Student's t on several scales.

Mixture i has the parts ``edges[i]:edges[i + 1]`` of the ``scales`` and ``shares``, and ``dof[i]`` for all.
"""

import math

import numpy as np

from .arrays import Array, Integers
from .jit import kernel

_CONVERGED = 1e-15  # the relative change at which a continued fraction ends
_SETTLED = 1e-4  # in the log of a quantile: a step of Halley's that leaves an error of about its cube
_STEPS = 100  # at most; two or three are usual


@kernel
def _tail(scales: Array, shares: Array, dof: float, distance: float) -> tuple[float, float, float]:
    """The chance beyond a distance, its fall with the log of the distance, and the rise of that fall.

    It is an incomplete beta function, by the continued fraction of DLMF 8.17.22.
    """
    log_beta = math.lgamma(dof / 2) + math.lgamma(0.5) - math.lgamma(dof / 2 + 0.5)
    chance = fall = turn = 0.0
    for j in range(len(scales)):
        t = distance / scales[j]
        odds = t * t / dof
        x = 1 / (1 + odds)
        y = 1 / (1 + 1 / odds)
        height = math.exp(-dof / 2 * math.log1p(odds) - log_beta) * math.sqrt(y)  # t times its density
        far = t * t > 3 * dof / (dof + 2)  # nearer, the fraction for the rest converges sooner
        a, b, z = (dof / 2, 0.5, x) if far else (0.5, dof / 2, y)
        top = 1 - (a + b) * z / (a + 1)
        last_top = bottom = last_bottom = change = m = 1.0
        while abs(change) > _CONVERGED * abs(top * last_bottom):
            common = z / ((a + 2 * m - 1) * (a + 2 * m) * (a + 2 * m + 1))
            even = m * (b - m) * (a + 2 * m + 1) * common
            odd = -(a + m) * (a + b + m) * (a + 2 * m - 1) * common
            last_top, last_bottom = top + even * last_top, bottom + even * last_bottom
            top, bottom = last_top + odd * top, last_bottom + odd * bottom
            change *= even * odd
            m += 1
        area = height * bottom / top / (2 * a)
        chance += shares[j] * (area if far else 0.5 - area)
        fall += shares[j] * height
        turn += shares[j] * height * (x - dof * y)
    return chance, fall, turn


@kernel
def beyond(edges: Integers, scales: Array, shares: Array, dof: Array, distances: Array) -> Array:
    """The chance that each is over its distance, which is not negative."""
    out = np.empty(len(dof))
    for i in range(len(dof)):
        start, end = edges[i], edges[i + 1]
        out[i] = _tail(scales[start:end], shares[start:end], dof[i], distances[i])[0]
    return out


@kernel
def reaches(edges: Integers, scales: Array, shares: Array, dof: Array, tail: float, plain: Array) -> Array:
    """The distance with this chance beyond it, by Halley's method on the logs of both.

    ``plain`` has those of t on a scale of 1.
    """
    out = np.empty(len(dof))
    for i in range(len(dof)):
        start, end = edges[i], edges[i + 1]
        low, high, guess = np.inf, 0.0, 0.0
        for j in range(start, end):  # it lies between those of the parts
            own = plain[i] * scales[j]
            low, high, guess = min(low, own), max(high, own), guess + shares[j] * own
        for _ in range(_STEPS):
            chance, fall, turn = _tail(scales[start:end], shares[start:end], dof[i], guess)
            excess = math.log(chance / tail)
            low, high = (guess, high) if excess > 0 else (low, guess)
            step = excess * chance / (fall + excess * (turn * chance / fall + fall) / 2)
            guess *= math.exp(step)
            if abs(step) + abs(excess) < _SETTLED:
                break
            if not low < guess < high:
                guess = math.sqrt(low) * math.sqrt(high)
        out[i] = guess
    return out
