"""The bootstrap's interval methods: what each needs, and which one an argument asks for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from ...errors import InputError
from ...intervals import Confidence, OnScale, Scale, basic, bca, normal, percentile
from ...intervals.calibrated import calibrated
from ...intervals.stretch import Stretch, Stretched
from ...intervals.studentized import studentized
from ...schemes import Population, require
from . import events, spells, spread
from .inputs import Inputs, Scaled
from .run import Run


@dataclass(frozen=True)
class Method:
    build: Callable[[Inputs], Confidence]
    needs: Population = Population.ANY
    symmetric: str | None = "symmetric basic"  # what serves a symmetric test in its place; None for itself
    invariant: bool = False  # it is the same on every scale
    on_scale: str | None = None  # what serves on a given scale in its place


def _on_scale(inputs: Inputs, method: Method, scale: Scale, stretches: dict[int, Stretch]) -> Confidence:
    inner = (METHODS[method.on_scale] if method.on_scale else method).build(Scaled(inputs, scale))
    return OnScale.of(Stretched.of(inner, stretches), scale, inputs.standard_error)


def _stabilized(inputs: Inputs) -> Confidence:
    return _on_scale(inputs, METHODS["expanded basic"], inputs.stabilizing, {})


# Weights build no series to studentise, and their replicates are twice as skewed as BCa allows for.
_SERIES = Population.SERIES
_NAMED = {
    "percentile": Method(percentile.percentile, invariant=True),
    "basic": Method(basic.basic),
    "normal": Method(normal.normal, symmetric=None),
    "bc": Method(partial(bca.corrected, "bc"), _SERIES, invariant=True),
    "bca": Method(lambda x: bca.corrected("bca", x, x.acceleration), _SERIES, invariant=True),
    "studentized": Method(lambda x: studentized(x, *x.errors, symmetric=False), _SERIES, "symmetric"),
    "symmetric": Method(lambda x: studentized(x, *x.errors, symmetric=True), _SERIES, None),
    "calibrated": Method(
        lambda x: calibrated(x, x.ranks), Population.ROWS | Population.MODEL, invariant=True
    ),
    "sieve": Method(lambda x: x.sieve, Population.EMPIRICAL, None),
}
NAMES = tuple(_NAMED)
_expanded = partial(Method, symmetric=None, on_scale="expanded basic")  # these allow for having few blocks
METHODS = _NAMED | {
    "symmetric basic": Method(partial(basic.basic, symmetric=True)),
    "expanded basic": _expanded(basic.expanded),
    "stabilized basic": _expanded(_stabilized),
    "expanded percentile": _expanded(bca.expanded_percentile),
    "expanded bca": _expanded(lambda x: bca.corrected("expanded bca", x, x.acceleration, x.dof)),
    "t": _expanded(normal.student),
}


def _default(run: Run, symmetric: bool | None) -> str:
    """The scheme's choice, unless the caller has said how to studentise."""
    if (intervals := run.plan.scheme.intervals) is None:
        raise InputError(
            f"{run.plan.scheme!r} draws series under a null hypothesis, which gives no confidence interval. "
            'Compare the estimate with the replicates, or pass method="percentile" for their range.'
        )
    name = "symmetric" if run.errors else intervals.smooth if run.estimator.smooth else intervals.other
    return "studentized" if name == "symmetric" and symmetric is False else name


def build(inputs: Inputs, asked: str, symmetric: bool | None, scale: Scale | None = None) -> Confidence:
    """``symmetric`` asks for one form of a method, and None leaves that open."""
    run = inputs.run
    name = _default(run, symmetric) if asked == "auto" else asked
    found = _from_replicates(inputs, asked, name, symmetric, scale)
    if (
        scale is not None
        or asked not in ("auto", "sieve")
        or run.plan.scheme.population is not Population.ROWS
    ):
        return found
    # These also allow for what the record may lack, and so no resample can show.
    if name == "sieve":
        found = spells.widened(spread.widened(found, inputs), inputs)
    return events.widened(found, run)


def _from_replicates(
    inputs: Inputs, asked: str, name: str, symmetric: bool | None, scale: Scale | None
) -> Confidence:
    if inputs.run.digest.size > 1 and not inputs.run.digest.varying.any():
        return percentile.point(inputs)
    method = METHODS[(symmetric and METHODS[name].symmetric) or name]
    require(inputs.run.plan.scheme, method.needs, f"method={name!r}")
    usual = cache(partial(method.build, inputs))
    stretches = inputs.allowance.stretches(asked, name == "sieve", usual)
    if scale is None or method.invariant:
        return Stretched.of(usual(), stretches)
    return _on_scale(inputs, method, scale, stretches)
