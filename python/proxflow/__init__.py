"""Background subtraction and structured sparsity by exact network flows."""
from ._library import Error, version
from .sparse import Groups, Solution, dual_norm, fista, norm, prox
from .subtractor import BackgroundSubtractor, Object

__version__ = version()
__all__ = ["BackgroundSubtractor", "Error", "Groups", "Object", "Solution",
           "dual_norm", "fista", "norm", "prox"]
