"""Interval methods on plain arrays, one to a file."""

from .basic import from_roots
from .confidence import (
    Clipped,
    Confidence,
    Percentiles,
    Spanning,
    critical_value,
    finite_ratio,
    quantile,
    varying,
)
from .digest import Digest
from .normal import Normal, t_stretch
from .scales import OnScale, Scale, Transform
from .simultaneous import pointwise_level
from .t_ratios import mean_errors
from .thinned import Thinned
