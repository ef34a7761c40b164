"""The look that all figures share."""

from typing import Any

INK, PALE, MID, ALERT, MUTED = "#12355b", "#cfe0f0", "#8fb4d9", "#c1401f", "#666666"


def axes(ax: Any, size: tuple[float, float] = (7.0, 4.2)) -> Any:
    """The caller's axes as they are, or plain ones on a new figure."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=size, layout="constrained")[1]
        ax.spines[["top", "right"]].set_visible(False)
    return ax
