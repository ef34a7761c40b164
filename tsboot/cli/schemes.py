"""The options that choose a scheme."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any

import click

from tsboot.errors import InputError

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


def scheme_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add --scheme and its settings, and hand the command one `scheme`, which is None on defaults."""

    @click.option(
        "--scheme",
        type=click.Choice(list(SCHEMES)),
        default="auto",
        metavar="NAME",
        help=", ".join(SCHEMES) + ".",
    )
    @click.option("--length", type=float, metavar="L", help="Of a block.  [default: from the data]")
    @click.option("--order", type=int, metavar="P", help="For ar_residual.  [default: from the data]")
    @click.option("--period", type=int, metavar="P", help="For seasonal: the rows in a cycle.")
    @functools.wraps(command)
    def with_scheme(
        *, scheme: str, length: float | None, order: int | None, period: int | None, **others: Any
    ) -> Any:
        return command(scheme=_scheme(scheme, length=length, order=order, period=period), **others)

    return with_scheme
