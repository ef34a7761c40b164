"""Figures of estimates and tests."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Array
from ..text import plot_text
from .style import ALERT, INK, MID, MUTED, PALE, axes

_NAMED_TICKS = 12


def histogram(
    ax: Any,
    draws: Array,
    name: str,
    value: Any,
    label: str,
    interval: Any = None,
    kind: str = "replicates",
    level: float = 0.95,
) -> Any:
    """Draws of one number, with a line at ``value``."""
    ax, draws = axes(ax), draws[np.isfinite(draws)]
    if interval is not None:
        ax.axvspan(*np.ravel(interval), color=PALE, label=f"{100 * level:g}% interval")
    spread = np.ptp(draws) > 1e-12 * np.abs(draws).max()
    ax.hist(draws, bins=int(np.clip(np.sqrt(len(draws)), 5, 60)) if spread else 1, color=MID, label=kind)
    ax.axvline(np.ravel(value)[0], color=INK, label=label)
    ax.set(xlabel=plot_text(name), ylabel="count")
    ax.legend(frameon=False)
    return ax


def _name_ticks(ax: Any, labels: Sequence[str]) -> None:
    shown = range(0, len(labels), -(-len(labels) // _NAMED_TICKS))
    slanted = {"rotation": 30, "ha": "right"} if sum(len(labels[j]) for j in shown) > 70 else {}
    ax.set_xticks(shown, [plot_text(labels[j]) for j in shown], **slanted)


def entries(
    ax: Any, name: str, labels: Sequence[str], estimate: Array, interval: Any, band: Any, level: float = 0.95
) -> Any:
    """Each entry of a vector with its own interval, inside the band for them all."""
    ax, places = axes(ax), np.arange(len(estimate))
    width = float(np.clip(200 / len(places), 1.5, 9))
    ax.vlines(places, *band, color=PALE, linewidth=width, label=f"{100 * level:g}% simultaneous band")
    ax.vlines(places, *interval, color=MID, linewidth=width, label=f"{100 * level:g}% pointwise interval")
    ax.plot(places, estimate, "o", color=INK, markersize=width / 2 + 0.5, label="estimate")
    if np.min(band) < 0 < np.max(band):
        ax.axhline(0, color=MUTED, linewidth=0.6)
    _name_ticks(ax, labels)
    ax.set(ylabel=plot_text(name), xlim=(-0.6, len(places) - 0.4))
    # Above the axes, since the bars may fill them.
    ax.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize="small")
    return ax


def pvalues(ax: Any, values: Array, labels: Sequence[str] | None) -> Any:
    ax = axes(ax)
    ax.semilogy(values, "o", color=INK)
    ax.axhline(0.05, color=ALERT, linewidth=0.8, label="0.05")
    _name_ticks(ax, labels or [str(j) for j in range(len(values))])
    ax.set(ylabel="p-value", xlim=(-0.6, len(values) - 0.4))
    ax.legend(frameon=False)
    return ax


def traces(ax: Any, original: Array, copies: Array, name: str) -> Any:
    """A series above a few of its resamples."""
    ax, gap = axes(ax), 1.1 * max(np.ptp(original), np.ptp(copies))
    rows = [original, *copies]
    for j, row in enumerate(rows):
        ax.plot(row - original.mean() - j * gap, color=MUTED if j else INK, linewidth=0.8)
    ax.set_yticks(
        -gap * np.arange(len(rows)), [plot_text(name), *(f"resample {j}" for j in range(1, len(rows)))]
    )
    ax.set_xlabel("Row")
    return ax
