"""Statistics: what to compute. One family to a file."""

from .base import Estimator, Pick
from .builtin import Mean, Sharpe
from .distances import Comparison, code_counts
from .function import FunctionEstimator
from .lookup import StatisticLike, bind, is_by_column
from .moments import MomentEstimator
