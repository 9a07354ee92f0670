"""Background subtraction and structured sparsity by exact network flows.

For video, createBackgroundSubtractor() takes the arguments of OpenCV's MOG2,
and BackgroundSubtractor has proxflow's own settings, objects and events.

For sparsity, prox(), norm(), dual_norm() and fista() work with the norm that
sums, over overlapping Groups, each group's weight times its largest |w_j|.
StructuredRegressor and StructuredClassifier need scikit-learn.

What is refused raises Error, which is a ValueError, or a TypeError.
"""
from typing import Any

from ._library import Error, version
from .groups import Groups
from .mog2 import BackgroundSubtractorMOG2, createBackgroundSubtractor
from .regression import NotConverged, Solution, fista
from .sparse import dual_norm, norm, prox
from .subtractor import BackgroundSubtractor
from .tracking import Event, Object

__version__ = version()
__all__ = ["BackgroundSubtractor", "BackgroundSubtractorMOG2", "Error",
           "Event", "Groups", "NotConverged", "Object", "Solution",
           "createBackgroundSubtractor", "dual_norm", "fista", "norm", "prox"]


def __getattr__(name: str) -> Any:
    """Import scikit-learn only for those who ask for an estimator."""
    if name in ("StructuredClassifier", "StructuredRegressor"):
        from . import estimators
        return getattr(estimators, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
