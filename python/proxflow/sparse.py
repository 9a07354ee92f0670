"""The norm that sums each group's weight times its largest |w_j|."""
import threading
from ctypes import byref, c_double
from typing import Any, Iterable, NamedTuple, Optional, Union

import numpy as np
import numpy.typing as npt

from . import _library
from ._library import Error, check, create, lib

Array = npt.NDArray[np.float64]


def _indices(values: Iterable[int]) -> npt.NDArray[np.intp]:
    """The library reads a negative one as too large, and refuses it."""
    array = np.asarray(list(values))
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError("indices must be a flat list of whole numbers")
    return array.astype(np.intp)


def _reals(values: npt.ArrayLike) -> Array:
    if np.iscomplexobj(values):
        raise TypeError("values must be real")
    return np.ascontiguousarray(values, np.float64)


class Groups:
    """Overlapping groups over some variables, numbered from 0.

    It keeps its flows, so a series of like prox() calls is faster than the
    first. The calls that add groups return it, and so can be chained.
    """

    def __init__(self, variables: int, groups: Iterable[Iterable[int]] = (),
                 weights: Optional[Iterable[float]] = None) -> None:
        self._variables = variables
        self._lock = threading.Lock()
        self._handle = create("groups", f"make {variables} variables",
                              max(variables, 0))
        groups = list(groups)
        weights = [1.0] * len(groups) if weights is None else list(weights)
        if len(weights) != len(groups):
            raise Error(f"{len(weights)} weights for {len(groups)} groups")
        for members, weight in zip(groups, weights):
            self.add(members, weight)

    @property
    def variables(self) -> int:
        return self._variables

    def __len__(self) -> int:
        return int(lib.pf_groups_count(self._handle))

    def _call(self, name: str, *arguments: Any) -> int:
        with self._lock:
            return int(getattr(lib, name)(self._handle, *arguments))

    def add(self, members: Iterable[int], weight: float = 1,
            subgroups: Iterable[int] = ()) -> "Groups":
        """Add the union of some variables and some earlier groups."""
        own, nested = _indices(members), _indices(subgroups)
        check(self._call("pf_groups_add_nested", weight, own.ctypes.data,
                         own.size, nested.ctypes.data, nested.size),
              f"add group {len(self)}")
        return self

    def add_runs(self, length: int, weight: float = 1) -> "Groups":
        """Add every run of consecutive variables. Length 1 is the l1 norm."""
        check(self._call("pf_groups_add_runs", weight, length),
              f"add runs of {length}")
        return self

    def add_squares(self, width: int, height: int, side: int = 3,
                    channels: int = 1, weight: float = 1) -> "Groups":
        """Add every square of an image, with all its channels."""
        check(self._call("pf_groups_add_squares", weight, width, height,
                         channels, side),
              f"add squares of {side} on {width}x{height}x{channels}")
        return self

    def add_tree(self, parents: Iterable[int], weight: float = 1,
                 first: int = 0) -> "Groups":
        """Add each node with its descendants. A root's parent is -1.

        Node i is variable first + i, and comes after its parent.
        """
        array = _indices(parents)
        check(self._call("pf_groups_add_tree", weight, first,
                         array.ctypes.data, array.size), "add the tree")
        return self


AnyGroups = Union[Groups, Iterable[Iterable[int]]]


class Solution(NamedTuple):
    w: Array
    objective: float
    gap: float
    iterations: int


def _over(groups: AnyGroups, variables: int) -> Groups:
    if not isinstance(groups, Groups):
        return Groups(variables, groups)
    if groups.variables != variables:
        raise Error(f"the groups are over {groups.variables} variables, "
                    f"not {variables}")
    return groups


def _measure(name: str, values: npt.ArrayLike, groups: AnyGroups) -> float:
    array, result = _reals(values), c_double()
    check(_over(groups, array.size)._call(name, array.ctypes.data,
                                          byref(result)), "find the norm")
    return result.value


def norm(w: npt.ArrayLike, groups: AnyGroups) -> float:
    return _measure("pf_norm", w, groups)


def dual_norm(k: npt.ArrayLike, groups: AnyGroups) -> float:
    """Return the largest k . w with norm(w) <= 1."""
    return _measure("pf_dual_norm", k, groups)


def prox(u: npt.ArrayLike, groups: AnyGroups, lambda_: float) -> Array:
    """Minimise |u - w|^2 / 2 + lambda_ norm(w). Zeros are exact."""
    array = _reals(u)
    w = np.empty_like(array)
    check(_over(groups, array.size)._call("pf_prox", array.ctypes.data,
                                          lambda_, w.ctypes.data),
          f"find the prox at lambda {lambda_}")
    return w


def fista(X: npt.ArrayLike, y: npt.ArrayLike, groups: AnyGroups,
          lambda_: float, *, start: Optional[npt.ArrayLike] = None,
          tolerance: float = 1e-6, max_iterations: int = 10000) -> Solution:
    """Minimise |y - Xw|^2 / 2 + lambda_ norm(w), to a relative duality gap."""
    matrix, target = _reals(X), _reals(y)
    if matrix.ndim != 2 or target.shape not in (matrix.shape[:1],
                                                (len(matrix), 1)):
        raise Error(f"X of shape {matrix.shape} does not fit y of shape "
                    f"{target.shape}")
    rows, columns = matrix.shape
    w = np.zeros(columns) if start is None else _reals(start).flatten()
    if w.size != columns:
        raise Error(f"start has {w.size} values for {columns} columns")
    settings, state = _library.FistaSettings(), _library.FistaState()
    lib.pf_fista_defaults(byref(settings))
    settings.tolerance = tolerance
    settings.max_iterations = min(max_iterations, 2**31 - 1)
    status = _over(groups, columns)._call(
        "pf_fista_least_squares", lambda_, matrix.ctypes.data, rows,
        target.ctypes.data, byref(settings), w.ctypes.data, byref(state))
    check(status, f"get below a gap of {state.gap:.2g}"
          if status == _library.NOT_CONVERGED else "solve")
    return Solution(w, state.objective, state.gap, state.iterations)
