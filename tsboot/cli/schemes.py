"""The options that choose a scheme."""

import dataclasses
import functools
from collections.abc import Collection
from typing import Any

import click

from ..errors import InputError
from .flags import Command, Decorator, choice_option

SCHEMES: dict[str, tuple[str, dict[str, str]]] = {
    "auto": ("SieveBlocks", {}),
    "iid": ("IID", {}),
    "circular": ("CircularBlocks", {}),
    "moving": ("MovingBlocks", {}),
    "non_overlapping": ("NonOverlappingBlocks", {}),
    "stationary": ("StationaryBlocks", {}),
    "tapered": ("TaperedBlocks", {}),
    "seasonal": ("SeasonalBlocks", {}),
    "wild": ("Wild", {}),
    "dependent_wild": ("DependentWild", {}),
    "ar_residual": ("ARResidual", {}),
    "norgaard": ("Norgaard", {}),
    "norgaard_simple": ("Norgaard", {"variant": "simple"}),
    "phase": ("Surrogates", {}),
    "amplitude_adjusted": ("Surrogates", {"variant": "amplitude_adjusted"}),
}
SURROGATES = ("phase", "amplitude_adjusted")  # they obey a null hypothesis, and so give no interval


def _scheme(name: str, **settings: Any) -> Any:
    import tsboot

    given = {key: value for key, value in settings.items() if value is not None}
    if name == "auto" and not given:
        return None
    kind = getattr(tsboot, SCHEMES[name][0])
    for key in given.keys() - {field.name for field in dataclasses.fields(kind) if field.init}:
        raise InputError(
            f"--{key} does not apply to --scheme {name}. Leave it out, or choose another scheme."
        )
    if name == "seasonal" and "period" not in given:
        raise InputError("--scheme seasonal needs --period, the number of rows in a cycle.")
    return kind(**given, **SCHEMES[name][1])


def scheme_options(without: Collection[str] = ()) -> Decorator:
    """Add --scheme and its settings, and hand the command one `scheme`, which is None on defaults."""
    return functools.partial(_with_options, [name for name in SCHEMES if name not in without])


def _with_options(names: list[str], command: Command) -> Command:
    @choice_option("--scheme", "How to resample", names)
    @click.option("--length", type=float, metavar="L", help="Of a block.  [default: from the data]")
    @click.option("--order", type=int, metavar="P", help="For ar_residual.  [default: from the data]")
    @click.option("--period", type=int, metavar="P", help="For seasonal: the rows in a cycle.")
    @functools.wraps(command)
    def with_scheme(
        *, scheme: str, length: float | None, order: int | None, period: int | None, **others: Any
    ) -> Any:
        return command(scheme=_scheme(scheme, length=length, order=order, period=period), **others)

    return with_scheme
