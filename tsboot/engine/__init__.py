"""Ranges of replicates and groups of columns, on threads or an executor, with progress and interruption."""

from .columns import map_columns
from .runner import Executor, Runner, run_options
from .task import Task
