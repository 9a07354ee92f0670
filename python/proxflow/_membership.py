"""Reads the forms that groups come in: lists, matrices and SPAMS's graphs."""
from typing import Any, Iterable, Mapping, NamedTuple, Optional

import numpy as np
import numpy.typing as npt

from . import _library
from ._library import Error

Indices = npt.NDArray[np.intp]


class IndexLists(NamedTuple):
    """List i is indices[starts[i]:starts[i + 1]]."""
    starts: Indices
    indices: Indices

    def as_struct(self) -> _library.IndexLists:
        return _library.IndexLists(self.starts.ctypes.data,
                                   self.indices.ctypes.data)


class Graph(NamedTuple):
    variables: int
    members: IndexLists
    subgroups: Optional[IndexLists] = None
    weights: Optional[Iterable[float]] = None


def is_sparse(matrix: Any) -> bool:
    """Recognise SciPy's matrices and arrays without importing it."""
    return hasattr(matrix, "tocsr")


def _array(values: Iterable[Any]) -> npt.NDArray[Any]:
    return np.asarray(values if isinstance(values, np.ndarray)
                      else list(values))


def indices(values: Iterable[int]) -> Indices:
    """The library reads a negative one as too large, and refuses it."""
    array = _array(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError("indices must be a flat list of whole numbers")
    return array.astype(np.intp)


def _columns(matrix: Any, name: str) -> IndexLists:
    """List the rows at which each column is 1."""
    if is_sparse(matrix):
        matrix = matrix.tocsc(copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        values, starts, rows = matrix.data, matrix.indptr, matrix.indices
    else:
        matrix = np.asarray(matrix)
        columns, rows = np.nonzero(matrix.T)
        values = matrix[rows, columns]
        starts = np.searchsorted(columns, np.arange(matrix.shape[1] + 1))
    if np.any(values != 1):
        raise Error(f"{name} must hold only 0 and 1; weights are given apart")
    return IndexLists(starts.astype(np.intp), rows.astype(np.intp))


def _read_spams_graph(graph: Mapping[str, Any]) -> Graph:
    matrix, nesting = graph.get("groups_var", ()), graph.get("groups")
    if (np.ndim(matrix) != 2
            or set(graph) - {"groups_var", "groups", "eta_g"}):
        raise Error("a graph is a dict of the matrix groups_var and, if need "
                    f"be, groups and eta_g; this one has {list(graph)}")
    variables, count = np.shape(matrix)
    if nesting is not None and np.shape(nesting) != (count, count):
        raise Error(f"the graph's groups has the shape {np.shape(nesting)}, "
                    f"but groups_var has {count} groups")
    weights = graph.get("eta_g")
    return Graph(variables, _columns(matrix, "groups_var"),
                 None if nesting is None else _columns(nesting, "groups"),
                 None if weights is None else np.ravel(weights))


def _read_dense(matrix: npt.NDArray[Any]) -> Graph:
    members = _columns(matrix, "a membership matrix")
    if matrix.shape[0] == matrix.shape[1] and np.any(matrix != matrix.T):
        raise Error("a square membership matrix could have its groups in rows "
                    "or in columns; pass {'groups_var': matrix}, with a "
                    "column for each group")
    return Graph(len(matrix), members)


def read(groups: Any) -> "Graph | list[Indices]":
    """Return a graph for any kind of matrix, and otherwise the lists."""
    if isinstance(groups, Graph):
        return groups
    if isinstance(groups, Mapping):
        return _read_spams_graph(groups)
    if is_sparse(groups):
        return Graph(groups.shape[0], _columns(groups, "a membership matrix"))
    if hasattr(groups, "__array__"):
        groups = np.asarray(groups)
    rows = list(groups)
    if not all(map(np.iterable, rows)):
        raise TypeError("each group must be a list of indices; for a label "
                        "on each variable, pass labels[:, None] == "
                        "np.unique(labels)")
    arrays = [_array(row) for row in rows]
    if (_is_binary_matrix(arrays)
            and all(row.dtype.kind in "bf" for row in arrays)):
        return _read_dense(np.array(arrays))
    return [indices(row) for row in arrays]


def _is_binary_matrix(rows: list[npt.NDArray[Any]]) -> bool:
    return bool(rows) and all(
        row.ndim == 1 and 0 < row.size == rows[0].size
        and np.all((row == 0) | (row == 1)) for row in rows)


def refuse_disguised_matrix(lists: list[Indices], variables: int) -> None:
    """Tell a membership matrix of integers from lists of indices 0 and 1.

    It has a side as long as the variables, and as lists it would repeat an
    index or a group.
    """
    if (variables < 2 or not _is_binary_matrix(lists)
            or variables not in (len(lists), lists[0].size)):
        return
    sets = [frozenset(row.tolist()) for row in lists]
    if len(set(sets)) < len(sets) or min(map(len, sets)) < lists[0].size:
        raise Error("these lists of indices look like a 0/1 membership "
                    "matrix; pass that as booleans or as a sparse matrix, "
                    "with a row for each variable and a column for each group")
