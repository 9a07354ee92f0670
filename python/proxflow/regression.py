"""Regression and classification under the groups' norm, by FISTA."""
import ctypes
import warnings
from typing import Any, NamedTuple, Optional

import numpy as np
import numpy.typing as npt

from . import _library
from ._interrupt import run_interruptibly
from ._library import CONSTANTS, Error, check, lib
from ._membership import IndexLists, is_sparse
from .groups import groups_over

Array = npt.NDArray[np.float64]

_LOSSES = {"square": CONSTANTS["PF_LOSS_SQUARE"],
           "logistic": CONSTANTS["PF_LOSS_LOGISTIC"]}
# Work is counted in entries of X, and a row, column or group counts as many.
# A call with less than this ends too soon to be worth a thread for Ctrl-C.
_NODE_WORK, _BRIEF_WORK = 100, 1e8


class _Fields(NamedTuple):
    w: Array
    objective: Any
    gap: Any
    iterations: Any


class Solution(_Fields):
    """The tuple (w, objective, gap, iterations), with `intercept` beside it.

    The predictions are X @ w + intercept. `gap` bounds the objective's excess
    over the optimum, as a share of the objective. With several right-hand
    sides, w has a column for each and the others are arrays.
    """
    intercept: Any = 0.0


class NotConverged(Error):
    """fista() ran out of iterations. `solution` is the best that it found."""
    solution: Solution

    @property
    def w(self) -> Array:
        """That of `solution`."""
        return self.solution.w

    @property
    def gap(self) -> Any:
        """That of `solution`."""
        return self.solution.gap


def reals(values: npt.ArrayLike) -> Array:
    if is_sparse(values):
        raise TypeError("only X may be sparse; call toarray() on the rest")
    if np.iscomplexobj(values):
        raise TypeError("values must be real")
    return np.ascontiguousarray(values, np.float64)


def _read_design(X: Any) -> tuple[Array, Optional[IndexLists],
                                  tuple[int, ...]]:
    """Return X's stored values, their columns if it is sparse, its shape."""
    if not is_sparse(X):
        values = reals(X)
        return values, None, values.shape
    rows = X.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    columns = IndexLists(rows.indptr.astype(np.intp),
                         rows.indices.astype(np.intp))
    return reals(rows.data), columns, rows.shape


def _read_targets(y: Array, loss: str) -> Array:
    """Return a row for each right-hand side."""
    if loss not in _LOSSES:
        raise Error(f"loss must be one of {tuple(_LOSSES)}, not {loss!r}")
    if loss == "logistic" and np.isin(y, (0, 1)).all():
        y = 2 * y - 1
    if loss == "logistic" and not np.isin(y, (-1, 1)).all():
        raise Error("the logistic loss needs labels of -1 and 1, or 0 and 1")
    return reals(y.reshape(len(y), -1).T)


def _read_start(start: Any, columns: int, targets: int) -> Array:
    """Return a row for each right-hand side, with its intercept last."""
    w = np.zeros((targets, columns + 1))
    if isinstance(start, Solution):
        start, intercept = start.w, start.intercept
    else:
        intercept = 0
    if start is not None:
        given = reals(start)
        if given.shape != (columns, targets) and given.size != columns:
            raise Error(f"start has {given.size} values in the shape "
                        f"{given.shape}, for {columns} columns of X and "
                        f"{targets} of y")
        w[:, :-1], w[:, -1] = given.reshape(columns, -1).T, intercept
    return w


def _solution(w: Array, columns: int, states: Any) -> Solution:
    intercepts = w[:, columns] if w.shape[1] > columns else np.zeros(len(w))
    if len(w) == 1:
        state = states[0]
        solution = Solution(w[0, :columns], state.objective, state.gap,
                            state.iterations)
        solution.intercept = float(intercepts[0])
        return solution
    solution = Solution(w[:, :columns].T,
                        np.array([state.objective for state in states]),
                        np.array([state.gap for state in states]),
                        np.array([state.iterations for state in states]))
    solution.intercept = intercepts
    return solution


def solve(X: Any, y: npt.ArrayLike, groups: Any, lambda_: float,
          options: dict[str, Any]) -> tuple[Solution, bool]:
    """Return the best solution, and whether it converged.

    `options` has fista()'s loss, positive, intercept, start, tolerance and
    max_iterations.
    """
    (values, sparse, shape), given = _read_design(X), reals(y)
    if (len(shape) != 2 or given.ndim > 2 or len(given) != shape[0]
            or not given.size):
        raise Error(f"X of shape {shape} does not fit y of shape "
                    f"{given.shape}")
    if not 0 < lambda_ < np.inf:
        raise Error(f"lambda_ must be positive and finite, not {lambda_}")
    _library.require("tolerance", options["tolerance"], 0, np.inf)
    _library.require("max_iterations", options["max_iterations"], 1, np.inf)
    rows, columns = shape
    targets = _read_targets(given, options["loss"])
    groups = groups_over(groups, columns)
    w = _read_start(options["start"], columns, len(targets))
    w = w if options["intercept"] else w[:, :-1].copy()

    stopped = ctypes.c_int()
    settings = _library.FistaSettings()
    lib.pf_fista_defaults(settings)
    settings.tolerance = options["tolerance"]
    settings.max_iterations = int(min(options["max_iterations"], 2**31 - 1))
    settings.positive = bool(options["positive"])
    settings.intercept = bool(options["intercept"])
    settings.progress = ctypes.cast(lib.pf_python_is_stopped, ctypes.c_void_p)
    states = (_library.FistaState * len(targets))()

    def call() -> int:
        # Pointers are taken here, so that this function owns their arrays.
        settings.user = ctypes.addressof(stopped)
        data = _library.Regression(
            rows, values.ctypes.data,
            sparse.as_struct() if sparse else _library.IndexLists(),
            targets.ctypes.data, len(targets), _LOSSES[options["loss"]])
        return int(groups._call("pf_fista_regression", lambda_, data, settings,
                                w.ctypes.data, states))

    work = values.size + _NODE_WORK * (rows + columns + len(groups))
    is_brief = work * settings.max_iterations * len(targets) < _BRIEF_WORK
    status = call() if is_brief else run_interruptibly(
        call, lambda: lib.pf_python_stop(ctypes.byref(stopped)))
    if status and status != CONSTANTS["PF_ERR_NOT_CONVERGED"]:
        for name, array in ("X", values), ("y", given), ("start", w):
            if not np.isfinite(array).all():
                check(status, f"solve with this {name}")
        check(status, "solve")
    return _solution(w, columns, states), not status


def _ends_in_ones(X: Any) -> bool:
    if np.ndim(X) != 2 or min(np.shape(X)) < 2:
        return False
    last = (X.tocsr()[:, -1:].toarray() if is_sparse(X)
            else np.asarray(X)[:, -1])
    return bool(np.all(last == 1))


def fista(X: Any, y: npt.ArrayLike, groups: Any, lambda_: float, *,
          loss: str = "square", positive: bool = False,
          intercept: bool = False, start: Any = None, tolerance: float = 1e-6,
          max_iterations: int = 10000, must_converge: bool = True) -> Solution:
    """Minimise loss(Xw + b) + lambda_ norm(w), to a relative duality gap.

    X               An array or a SciPy sparse matrix. Its columns may have
                    any scales.
    y               A vector, or a matrix with a right-hand side in each
                    column. One column counts as a vector.
    groups          A Groups, or anything that Groups() takes.
    loss            "square" is |y - z|^2 / 2. "logistic" is the mean of
                    log(1 + exp(-y z)), for labels of -1 and 1, or 0 and 1.
    positive        Adds the constraint w >= 0.
    intercept       Fits b, unpenalised; otherwise it is 0. X needs no column
                    of ones.
    start           A w or an earlier Solution to start from; otherwise 0.
    tolerance       The gap to stop at, as a share of the objective.
    max_iterations  For each right-hand side.
    must_converge   Out of iterations, raise NotConverged, which holds the
                    best solution. If false, warn and return that solution.

    Ctrl-C stops it.
    """
    if intercept and _ends_in_ones(X):
        raise Error("X ends in a column of ones, but intercept=True adds its "
                    "own: drop that column, and read the solution's intercept")
    solution, converged = solve(X, y, groups, lambda_, {
        "loss": loss, "positive": positive, "intercept": intercept,
        "start": start, "tolerance": tolerance,
        "max_iterations": max_iterations})
    if converged:
        return solution
    message = (f"cannot get below a gap of {np.max(solution.gap):.2g} in "
               f"{max_iterations} iterations")
    if not must_converge:
        warnings.warn(message, RuntimeWarning, stacklevel=2)
        return solution
    error = NotConverged(f"{message}; this error's `solution` is the best "
                         "found", CONSTANTS["PF_ERR_NOT_CONVERGED"])
    error.solution = solution
    raise error
