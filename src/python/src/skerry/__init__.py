"""Bayesian clustering of tables: which groups there are, which variables make them, and how sure that is.

>>> fit = skerry.cluster(expression)
>>> fit.labels, fit.stability, fit.markers
"""

from typing import TYPE_CHECKING

from skerry import tl
from skerry._command import InputError, SkerryError, SkerryWarning
from skerry._fit import bclass, bclust, bcvs, cluster, fit, gaussian, sparse
from skerry._pages import Figure, Report
from skerry._result import Result, load

if TYPE_CHECKING:
    from skerry._estimator import Skerry as Skerry

__version__ = "0.1.0"

# Skerry is left out, so that "from skerry import *" works without scikit-learn.
__all__ = [
    "Figure",
    "InputError",
    "Report",
    "Result",
    "SkerryError",
    "SkerryWarning",
    "bclass",
    "bclust",
    "bcvs",
    "cluster",
    "fit",
    "gaussian",
    "load",
    "sparse",
    "tl",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> type:
        """Load the estimator when it is first asked for, since only it needs scikit-learn."""
        if name != "Skerry":
            raise AttributeError(f"module 'skerry' has no attribute {name!r}")
        from skerry._estimator import Skerry

        return Skerry
