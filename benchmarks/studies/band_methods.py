"""Coverage of every method with one window for all frequencies, at n = 512, with and without prewhitening."""

from functools import partial

from study import Spread, table

from tsboot.spectral.bands import methods

from .bands import MODELS, coverage

SERIES = 300
METHODS = [name for name in methods.METHODS if name != "local"]


def row(name: str, prewhiten: bool, series: int) -> list[str]:
    found = [coverage(name, MODELS[name], 512, series, method=m, prewhiten=prewhiten) for m in METHODS]
    return [name, *(f"{band:.2f} / {pointwise:.2f}" for band, _, pointwise in found)]


def report(series: int, spread: Spread = map) -> str:
    parts = []
    for prewhiten in (True, False):
        rows = spread(partial(row, prewhiten=prewhiten, series=series), MODELS)
        parts.append(table([f"`prewhiten={prewhiten}`", *METHODS], rows, series))
    return "\n\n".join(parts)
