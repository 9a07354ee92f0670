"""The norm that sums each group's weight times its largest |w_j|."""
import math
from ctypes import byref, c_double
from typing import Any, Optional, Union

import numpy as np
import numpy.typing as npt

from . import _membership
from ._library import Error, check
from .groups import Groups, groups_over
from .regression import Array, Solution, fista, reals

__all__ = ["Groups", "Solution", "dual_norm", "fista", "norm", "prox"]

# Values for each call of the library. Ctrl-C is seen between calls.
_BATCH = 1 << 16


def _find_axis(shape: tuple[int, ...], groups: Any) -> Optional[int]:
    """Decide whether an array is one image, or a vector in each column."""
    if math.prod(shape) == max(shape):
        return None
    if not isinstance(groups, list):
        return 0 if groups.variables == shape[0] else None
    reach = max((row.max(initial=0) for row in groups), default=0)
    if reach < max(shape[0], shape[-1]):
        raise Error(f"the array's shape is {shape}, but the groups reach only "
                    f"index {reach}: give axis=0 to take each column, axis=-1 "
                    "for each row, or ravel() it to take it whole")
    return None


def _vectors(values: npt.ArrayLike, groups: Any,
             axis: Optional[int]) -> tuple[Array, Groups, Optional[int]]:
    """Return the values with any axis moved last, the groups, and the axis."""
    array = reals(values)
    if not isinstance(groups, Groups):
        groups = _membership.read(groups)
    if axis is None:
        axis = _find_axis(array.shape, groups)
    if axis is None:
        return array, groups_over(groups, *array.shape), None
    array = reals(np.moveaxis(array, axis, -1))
    return array, groups_over(groups, array.shape[-1]), axis


def _measure(name: str, values: npt.ArrayLike, groups: Any,
             axis: Optional[int]) -> Union[float, Array]:
    array, groups, axis = _vectors(values, groups, axis)
    result, results = c_double(), []
    for vector in array.reshape(-1, groups.variables):
        check(groups._call(name, vector.ctypes.data, byref(result)),
              "find the norm")
        results.append(result.value)
    if axis is None or array.ndim == 1:
        return result.value
    return np.reshape(results, array.shape[:-1])


def norm(w: npt.ArrayLike, groups: Any, axis: Optional[int] = None) -> Any:
    """Return the sum of each group's weight times its largest |w_j|.

    `groups` and `axis` are as for prox(). The result is a float, or an array
    with one for each vector.
    """
    return _measure("pf_norm", w, groups, axis)


def dual_norm(k: npt.ArrayLike, groups: Any,
              axis: Optional[int] = None) -> Any:
    """Return the largest k . w with norm(w) <= 1.

    `groups` and `axis` are as for prox(). The result is a float, or an array
    with one for each vector.
    """
    return _measure("pf_dual_norm", k, groups, axis)


def prox(u: npt.ArrayLike, groups: Any, lambda_: float,
         axis: Optional[int] = None, *, positive: bool = False) -> Array:
    """Minimise |u - w|^2 / 2 + lambda_ norm(w). Zeros are exact.

    `groups` is a Groups, or anything that Groups() takes. With axis=0 each
    column of u is solved by itself, and likewise for any other axis. Without
    one, u is taken whole if the groups are over all its entries, and by
    columns if they are over its rows; where lists of indices leave that in
    doubt, Error is raised. `positive` adds the constraint w >= 0.
    """
    if lambda_ < 0:
        raise Error(f"lambda_ must not be negative, but is {lambda_}")
    array, groups, axis = _vectors(u, groups, axis)
    vectors = array.reshape(-1, groups.variables)
    w = np.empty_like(vectors)
    step = max(_BATCH // groups.variables, 1)
    for first in range(0, len(vectors), step):
        batch = vectors[first:first + step]
        check(groups._call("pf_prox_each", batch.ctypes.data, len(batch),
                           lambda_, bool(positive), w[first].ctypes.data),
              f"find the prox at lambda {lambda_}")
    w = w.reshape(array.shape)
    return w if axis is None else np.moveaxis(w, -1, axis)
